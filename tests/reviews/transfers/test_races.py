"""The transfer day concerns two sellers, so it must come out the same whoever gets there first."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date

from django.db import connection

from fcp.audit.chain import verify
from fcp.audit.models import Entry
from fcp.deadlines.models import Deadline
from fcp.deadlines.settling import sweep
from fcp.refusal import Refusal
from reviews.transfers.actions import record_transfer
from tests.market import Market


def test_seller_buyer_and_two_sweeps_race_to_a_passed_transfer_day(transactional_db):
    market = Market()
    unit, alder, birch = market.unit(), market.seller("Alder"), market.seller("Birch")
    market.approved(unit)
    record_transfer(market.pjm, market.now, [unit], buyer=birch.organisation, day=date(2026, 4, 20))
    market.at("2026-04-21")

    def attempt(job):
        try:
            job()
        except Refusal:
            return "refused"
        finally:
            connection.close()
        return "done"

    jobs = [lambda by=by: market.review_fuel(unit, by=by) for by in (alder, birch)] + [lambda: sweep(market.now)] * 2
    with ThreadPoolExecutor(len(jobs)) as pool:
        assert list(pool.map(attempt, jobs)) == ["refused", "done", "done", "done"]
    assert Entry.objects.filter(action="unit.bought").count() == 1
    assert [finding.seller for finding in unit.findings.all()] == [alder.organisation]
    assert not Deadline.objects.filter(due_at__lte=market.now).exists()
    assert verify().fault == ""
