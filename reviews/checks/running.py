"""Working through checks. Progress is saved with each batch, so a check carries on from where a dead worker left it."""

import logging
from collections.abc import Iterable
from itertools import islice

from django.db import InterfaceError, OperationalError, connection, transaction

from fcp.tabular.errors import TableError
from reviews.checks.judging import Judge
from reviews.checks.models import CheckedOffer, OfferCheck
from reviews.checks.offers import Offered, Unreadable
from reviews.checks.reader import OfferFile

logger = logging.getLogger(__name__)
BATCH = 1000
MOST_ATTEMPTS = 3
QUEUE_LOCK = 0x46435010


def work_through(check: OfferCheck, offers: Iterable[Offered | Unreadable]) -> None:
    judge, left = Judge(check.by, check.at), islice(offers, check.done, None)
    while batch := list(islice(left, BATCH)):
        results = judge.results(batch)
        for position, result in enumerate(results, check.done + 1):
            result.offer_check, result.position = check, position
        with transaction.atomic():
            CheckedOffer.objects.bulk_create(results)
            _update(check, done=check.done + len(results), attempts=0)
    _update(check, total=check.done, finished=True)


def run_waiting() -> None:
    """Oldest first and one at a time, which leaves the worker free for deadlines and mail.

    The lock belongs to the connection, so it is free again the moment that a worker dies.
    """
    if not _lock("pg_try_advisory_lock"):
        return
    try:
        while check := OfferCheck.objects.filter(finished=False).order_by("pk").first():
            if failure := _run(check):
                _update(check, finished=True, failure=failure)
    finally:
        _lock("pg_advisory_unlock")


def _run(check: OfferCheck) -> str:
    """Returns why it failed, if it did."""
    assert check.document
    if check.attempts >= MOST_ATTEMPTS:
        return f"The worker stopped {MOST_ATTEMPTS} times on this file, perhaps for lack of memory. Split the file."
    _update(check, attempts=check.attempts + 1)
    try:
        with check.document.file.open("rb") as stored:
            offers = OfferFile(stored.read(), check.date_order, check.decimal_mark)
        _update(check, total=len(offers), notes=offers.notes)
        work_through(check, offers)
    except TableError as error:
        return str(error)
    except (InterfaceError, OperationalError):
        raise  # the database is away, and the next run carries on
    except Exception as error:
        logger.exception("Offer check %s failed", check.pk)
        cause = "could not open the stored file" if isinstance(error, OSError) else f"met a {type(error).__name__}"
        return f"The server {cause}. Its operator will find the details in its log, under offer check {check.pk}."
    return ""


def _update(check: OfferCheck, **changes: object) -> None:
    OfferCheck.objects.filter(pk=check.pk).update(**changes)
    vars(check).update(changes)


def _lock(function: str) -> bool:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s)", [QUEUE_LOCK])
        return bool(cursor.fetchone()[0])
