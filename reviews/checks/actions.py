"""Starting a check. It is private to the organisation that makes it, and by itself leaves no finding."""

from collections.abc import Iterable
from datetime import datetime

from django.core.files import File
from django.db import transaction

from fcp.accounts.models import User
from fcp.acts import Act
from fcp.audit.log import log
from fcp.deadlines.settling import acting
from fcp.documents.storing import check_size, store
from fcp.refusal import Refusal
from fcp.tabular.errors import AmbiguityError, TableError
from reviews.checks.models import OfferCheck
from reviews.checks.offers import Offered
from reviews.checks.reader import OfferFile
from reviews.checks.running import work_through
from reviews.checks.tasks import wake_worker

# Larger files are left to the worker.
READ_AT_ONCE_BYTES = 64 * 2**10
CHECKED_AT_ONCE = 200


def may_check(user: User) -> bool:
    return user.is_seller or user.is_mmu or user.is_pjm


def check_rows(actor: User, now: datetime, rows: Iterable[Offered]) -> OfferCheck:
    """Check the offers now. The verdicts are the check's `results`."""
    _require_checker(actor)
    with acting(actor, now, actor.organisation_id) as act:
        check = OfferCheck.objects.create(organisation=actor.organisation, by=actor, at=now)
        work_through(check, rows)
        _log(act, check)
    return check


def check_file(actor: User, now: datetime, file: File, date_order: str = "", decimal_mark: str = "") -> OfferCheck:
    _require_checker(actor)
    check_size(file, "file")
    try:
        offers = OfferFile(file.read(), date_order, decimal_mark) if file.size <= READ_AT_ONCE_BYTES else None
    except TableError as error:
        raise Refusal(str(error), field=error.setting if isinstance(error, AmbiguityError) else "file") from error
    with acting(actor, now, actor.organisation_id) as act:
        check = OfferCheck.objects.create(
            organisation=actor.organisation,
            by=actor,
            at=now,
            document=store(act, file),
            date_order=date_order,
            decimal_mark=decimal_mark,
            notes=offers.notes if offers else [],
        )
        if offers and len(offers) <= CHECKED_AT_ONCE:
            work_through(check, offers)
        else:
            transaction.on_commit(wake_worker, robust=True)
        _log(act, check)
    return check


def _require_checker(actor: User) -> None:
    if not may_check(actor):
        raise Refusal("Compliance staff read offer checks, and start none.")


def _log(act: Act, check: OfferCheck) -> None:
    log(act, "offers.checked", f"{check} started.", private_to=check.organisation, about=[check])
