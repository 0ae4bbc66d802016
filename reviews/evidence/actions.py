"""A seller keeps the records behind its costs, and discloses them when a reviewer asks (§2.2.7, §2.2.8)."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime

from django.core.files import File

from fcp import words
from fcp.accounts.models import Party, User
from fcp.accounts.permissions import require_party, require_seller
from fcp.acts import Act
from fcp.audit.log import log
from fcp.deadlines.settling import acting
from fcp.documents.models import Document
from fcp.notices.outbox import Item, notify
from fcp.refusal import Refusal, require_text
from reviews.evidence.files import keep_all
from reviews.evidence.models import Answer, Disclosure, Evidence, EvidenceRequest, Kind
from reviews.policies.events import labelled, sentences
from reviews.requests.models import Status
from units.registry.models import Unit


def keep(
    actor: User, now: datetime, unit: Unit, *, day: date, kind: str, description: str, files: Sequence[File] = ()
) -> Evidence:
    require_party(actor, Party.SELLER, "keep evidence", "§2.2.8")
    seller = actor.organisation
    with acting(actor, now, seller.pk) as act:
        if not unit.owners.filter(seller=seller, first_day__lte=day, last_day__gte=day).exists():
            raise Refusal(f"Your company does not own that unit on {words.day(day)}.", "rule X5", field="day")
        if kind not in Kind.values:
            raise Refusal("Choose a kind from the list.", field="kind")
        description = require_text(description, "Say what it shows.", field="description")
        documents = keep_all(act, files)
        evidence = Evidence.objects.create(
            seller=seller, unit=unit, day=day, kind=kind, description=description, by=actor, at=now
        )
        evidence.documents.set(documents)
        details = _contents(evidence)
        log(act, "evidence.kept", f"Kept: {evidence}", private_to=seller, about=[evidence, unit], details=details)
        return evidence


def remove(actor: User, now: datetime, evidence: Evidence) -> None:
    require_seller(actor, evidence.seller_id, "remove evidence")
    with acting(actor, now, evidence.seller_id) as act:
        stored = Evidence.objects.filter(pk=evidence.pk)
        if not stored.exists():
            raise Refusal("It has already been removed.")
        if evidence.disclosures.exists():
            raise Refusal("It has been disclosed to the reviewers, so it stays on record.")
        about = [evidence, evidence.unit]
        log(act, "evidence.removed", f"Removed: {evidence}", private_to=evidence.seller, about=about)
        stored.delete()


def request_evidence(
    actor: User, now: datetime, unit: Unit, *, first_day: date, last_day: date, reason: str, due_on: date | None = None
) -> list[EvidenceRequest]:
    """One request for each owner that the unit had on those days, for its own days only (X5)."""
    if not (actor.is_pjm or actor.is_mmu):
        raise Refusal("Only PJM or the MMU can request evidence.", "§2.2.8")
    with acting(actor, now, *unit.owners.values_list("seller", flat=True)) as act:
        if last_day < first_day:
            raise Refusal("The last day cannot be before the first.", field="last_day")
        if last_day > act.day:
            raise Refusal("Evidence can be requested for days up to today.", field="last_day")
        if due_on and due_on < act.day:
            raise Refusal("That day has passed. Choose today or later.", field="due_on")
        reason = require_text(reason, "Say what you need to see.", field="reason")
        requests = []
        for owner in unit.owners.filter(first_day__lte=last_day, last_day__gte=first_day).select_related("seller"):
            request = EvidenceRequest.objects.create(
                seller=owner.seller,
                unit=unit,
                first_day=max(first_day, owner.first_day),
                last_day=min(last_day, owner.last_day),
                reason=reason,
                due_on=due_on,
                requester=actor.organisation,
                by=actor,
                at=now,
            )
            text = sentences(labelled("Wanted", reason), f"Answer by {words.day(due_on)}." if due_on else "")
            _announce(act, request, "requested", f"{actor.organisation} asks", text)
            requests.append(request)
        return requests


def answer(
    actor: User,
    now: datetime,
    request: EvidenceRequest,
    *,
    evidence: Iterable[Evidence] = (),
    files: Sequence[File] = (),
    note: str = "",
) -> None:
    require_seller(actor, request.seller_id, "answer a request for evidence", "§2.2.8")
    wanted = {record.pk for record in evidence}
    with acting(actor, now, request.seller_id) as act:
        _require_open(request, "answered")
        own = Evidence.objects.visible_to(actor).filter(unit=request.unit_id, pk__in=wanted)
        chosen = list(own.order_by("day", "pk").prefetch_related("documents"))
        if len(chosen) != len(wanted):
            raise Refusal("Choose only evidence that you still keep for this unit.", field="evidence")
        if not (chosen or files or note.strip()):
            raise Refusal("Choose evidence, add a file, or say in the note why there is none.", field="note")
        documents = keep_all(act, files)
        given = Answer.objects.create(request=request, note=note.strip(), by=actor, at=now)
        given.documents.set(documents)
        Disclosure.objects.bulk_create(Disclosure(answer=given, evidence=record) for record in chosen)
        request.status = Status.ANSWERED
        request.save()
        disclosed = f"Disclosed {words.count(len(chosen), 'record')} and {words.count(len(documents), 'further file')}."
        details = {"evidence": [_contents(record) for record in chosen], "files": _checksums(documents)}
        _announce(act, request, "disclosed", "Answered", sentences(disclosed, labelled("Note", note)), details)


def call_off(actor: User, now: datetime, request: EvidenceRequest, *, note: str = "") -> None:
    if not request.is_author(actor):
        raise Refusal("Only the party that made it can call it off.")
    with acting(actor, now, request.seller_id) as act:
        _require_open(request, "called off")
        request.status = Status.CALLED_OFF
        request.save()
        _announce(act, request, "called_off", "Called off", sentences("No answer is needed.", labelled("Note", note)))


def _require_open(request: EvidenceRequest, deed: str) -> None:
    request.refresh_from_db()
    if request.status != Status.OPEN:
        raise Refusal(f"It cannot be {deed}: it is already {request.get_status_display().lower()}.")


def _checksums(documents: Iterable[Document]) -> list[list[str]]:
    return [[document.name, document.sha256] for document in documents]


def _contents(evidence: Evidence) -> dict[str, object]:
    """Goes into the log, which thereby vouches for the record."""
    files = _checksums(evidence.documents.all())
    return {"day": evidence.day, "kind": evidence.kind, "description": evidence.description, "files": files}


def _announce(
    act: Act,
    request: EvidenceRequest,
    action: str,
    headline: str,
    text: str,
    details: Mapping[str, object] | None = None,
) -> None:
    item = Item(f"{headline}. {request}", f"{request.seller}\n{text}", request.get_absolute_url())
    notify(act, [request.seller_id, Party.MMU, Party.PJM], item)
    summary, about = f"{request}. {headline}. {text}", [request, request.unit]
    log(act, f"evidence.{action}", summary, seller=request.seller_id, about=about, details=details)
