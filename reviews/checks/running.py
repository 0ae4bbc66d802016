"""Working through checks. Progress is saved with each batch, so a check carries on from where a dead worker left it."""

from collections.abc import Iterable
from itertools import islice

from django.db import transaction

from fcp.jobs import update, work_off
from reviews.checks.judging import Judge
from reviews.checks.models import CheckedOffer, OfferCheck
from reviews.checks.offers import Offered, Unreadable
from reviews.checks.reader import OfferFile

BATCH = 1000
QUEUE_LOCK = 0x46435010


def work_through(check: OfferCheck, offers: Iterable[Offered | Unreadable]) -> None:
    # The check is the company's that it was made for, which need not be an agent's home company.
    checker = check.by.seated(check.organisation, check.by.role)
    judge, left = Judge(checker, check.at), islice(offers, check.done, None)
    while batch := list(islice(left, BATCH)):
        results = judge.results(batch)
        for position, result in enumerate(results, check.done + 1):
            result.offer_check, result.position = check, position
        with transaction.atomic():
            CheckedOffer.objects.bulk_create(results)
            update(check, done=check.done + len(results), attempts=0)
    update(check, total=check.done, finished=True)


def run_waiting() -> None:
    work_off(QUEUE_LOCK, OfferCheck.objects.filter(finished=False), _run, _fail)


def _run(check: OfferCheck) -> None:
    assert check.document
    with check.document.file.open("rb") as stored:
        offers = OfferFile(stored.read(), check.date_order, check.decimal_mark)
    update(check, total=len(offers), notes=offers.notes)
    work_through(check, offers)


def _fail(check: OfferCheck, failure: str) -> None:
    update(check, finished=True, failure=failure)
