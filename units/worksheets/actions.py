"""Keeping worksheets. Any organisation's staff may, and only that organisation sees them."""

from collections.abc import Mapping
from datetime import date, datetime

from django.core.files import File
from django.db.models import QuerySet

from fcp import clock, words
from fcp.accounts.models import User
from fcp.audit.log import log
from fcp.deadlines.settling import acting
from fcp.documents.storing import store
from fcp.refusal import Refusal
from units.registry.models import Unit
from units.worksheets.computing import checked_form, compute
from units.worksheets.forms import Given, WorksheetForm
from units.worksheets.models import Worksheet


def units_for(user: User, today: date) -> QuerySet[Unit]:
    if user.sees_market:
        return Unit.objects.visible_to(user).in_service(today)
    return Unit.objects.fileable_by(user.organisation_id, today)


def blank(user: User, key: str, unit: Unit | None = None) -> Worksheet:
    return Worksheet(organisation=user.organisation, key=key, unit=unit)


def save_given(
    actor: User, now: datetime, worksheet: Worksheet, given: Given, files: Mapping[str, File] | None = None
) -> Worksheet:
    """As `save`, from plain values: `{"title": …, "mw": "70", "units": [{…}]}`."""
    return save(actor, now, worksheet, checked_form(worksheet, actor, clock.day_of(now), given, files))


def save(actor: User, now: datetime, worksheet: Worksheet, form: WorksheetForm, seen: int | None = None) -> Worksheet:
    """`form` is valid. `seen`, if given, is the version that its author began from."""
    _require_keeper(actor, worksheet)
    kind, unit, new = worksheet.kind, worksheet.unit, worksheet.pk is None
    if new and kind.filed_as and not (unit and units_for(actor, form.today).filter(pk=unit.pk).exists()):
        raise Refusal("Choose a unit in service that your company owns or is buying.", field="unit")
    try:
        compute(worksheet, form)
    except Refusal as refusal:
        if refusal.field:
            raise
    with acting(actor, now, actor.organisation_id) as act:
        stored = Worksheet() if new else Worksheet.objects.filter(pk=worksheet.pk).first()
        if stored is None:
            raise Refusal("This worksheet has been deleted.")
        if not new and seen not in (None, stored.version):
            when = f"{stored.saved_by} saved this worksheet at {words.cell(stored.saved_at)}"
            raise Refusal(f"{when}, after you opened it. Save again to replace that version with yours.")
        title = words.one_line(form.cleaned_data["title"])
        worksheet.title = title or (f"{kind.title} for {unit}" if unit else kind.title)
        worksheet.given, worksheet.version = form.given(), stored.version + 1
        worksheet.saved_by, worksheet.saved_at = actor, now
        worksheet.save()
        uploads = form.uploads()
        worksheet.sources.filter(field__in={*form.dropped, *uploads}).delete()
        for field, upload in uploads.items():
            worksheet.sources.create(field=field, document=store(act, upload))
        log(act, "worksheet.saved", f"Saved “{worksheet}”", private_to=actor.organisation, about=[worksheet])
    return worksheet


def restore(
    actor: User, now: datetime, worksheet: Worksheet, title: str, given: Given, sources: Mapping[str, int]
) -> Worksheet:
    """Make a blank worksheet what an earlier one was. `sources` holds its documents' ids."""
    _require_keeper(actor, worksheet)
    with acting(actor, now, actor.organisation_id) as act:
        worksheet.title, worksheet.given, worksheet.version = title, given, 1
        worksheet.saved_by, worksheet.saved_at = actor, now
        worksheet.save()
        for field, document in sources.items():
            worksheet.sources.create(field=field, document_id=document)
        log(act, "worksheet.saved", f"Restored “{worksheet}”", private_to=actor.organisation, about=[worksheet])
    return worksheet


def delete(actor: User, now: datetime, worksheet: Worksheet) -> None:
    _require_keeper(actor, worksheet)
    with acting(actor, now, actor.organisation_id) as act:
        if Worksheet.objects.filter(pk=worksheet.pk).delete()[0]:
            log(act, "worksheet.deleted", f"Deleted “{worksheet}”", private_to=actor.organisation, about=[worksheet])


def _require_keeper(actor: User, worksheet: Worksheet) -> None:
    if actor.is_compliance or not actor.is_active:
        raise Refusal("Compliance staff read, and change nothing.", "rule V3")
    if worksheet.organisation_id != actor.organisation_id:
        raise Refusal("Only its own organisation can change a worksheet.", "rule V1")
