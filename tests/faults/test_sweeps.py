"""Real workers reach the calendar's outcome, however many they are, however late, and whatever fails."""

import json

import pytest
from django.db import connection, transaction

from fcp import clock
from fcp.audit.models import Entry
from fcp.deadlines.models import Deadline
from fcp.deadlines.settling import RETRY_AFTER
from fcp.notices.models import Notice
from reviews.expiry.models import Rebuttal
from reviews.findings.models import Finding
from reviews.policies.models import Policy, ReviewClock
from tests.faults.installation import holding, table_lock, waiting
from tests.market import Market, moment


def settled(when):
    return lambda: not Deadline.objects.filter(due_at__lte=moment(when), retry_at=None).exists()


def execute(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)


def test_four_workers_share_one_sweep(live):
    market = Market()
    policies = [market.submit(market.unit(seller=f"Seller {n}")) for n in range(8)]
    market.sweep("2026-03-16")
    with holding(table_lock(Finding)):
        live.at("2026-04-30")
        live.run("worker", "worker 2", "worker 3", "worker 4", "beat")
        live.until(lambda: waiting() == 4)  # a worker runs one sweep at a time, so each has claimed a seller
    live.until(settled("2026-04-30"))

    for policy in policies:
        assert sorted(policy.findings.values_list("kind", flat=True)) == ["mmu_overdue", "pjm_overdue"]
        assert len(market.told(market.owner(policy), "overdue")) == 2
    assert not Deadline.objects.exclude(retry_at=None).exists()
    live.deliver()
    assert len({message["Message-ID"] for message in live.mail.messages}) == len(live.mail.messages)
    live.assert_sound()


# Django's foreign keys are all checked at the commit, when the handler has long returned.
@pytest.mark.parametrize("when", ["IMMEDIATE", "DEFERRED"])
def test_a_deadline_that_always_raises_holds_up_no_other(live, client, when):
    market = Market()
    ending = market.approved(expires_on=moment("2026-03-19").date())
    broken, sound = market.submit(), market.submit(market.unit(seller="Birch"))
    execute(f"""
        CREATE FUNCTION broken() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN RAISE 'Broken for this test'; END $$;
        CREATE CONSTRAINT TRIGGER broken AFTER INSERT ON {Finding._meta.db_table} DEFERRABLE INITIALLY {when}
        FOR EACH ROW WHEN (NEW.policy_id = {broken.pk}) EXECUTE FUNCTION broken()""")
    now = moment("2026-03-20")
    live.at(now)
    live.run("worker", "beat")
    live.until(settled(now))
    assert (broken.findings.count(), market.told(market.seller(), "overdue"), sound.findings.count()) == (0, [], 1)
    assert Policy.objects.get(pk=ending.pk).state == "expired"  # a later deadline of the same seller
    assert json.loads(client.get("/health/").content)["failing_deadlines"] == 1

    live.at(now + RETRY_AFTER)
    live.until(Deadline.objects.filter(retry_at=now + 2 * RETRY_AFTER).exists)
    execute("DROP FUNCTION broken CASCADE")
    live.at(now + 2 * RETRY_AFTER)
    live.until(lambda: not Deadline.objects.filter(due_at__lte=now).exists())
    assert market.days_told(market.seller(), "overdue") == ["2026-03-17"]
    assert broken.open_clock("pjm").due_on == sound.open_clock("pjm").due_on
    live.assert_sound()


def outcome():
    """All but the reminders, which a late sweep leaves out once their day has passed."""
    entries = Entry.objects.exclude(action__endswith="reminder")
    notices = Notice.objects.exclude(subject__iregex="reminder|is due by|review due by|due soon|today is the last day")
    tables = [
        Policy.objects.values_list("pk", "state", "expires_on"),
        ReviewClock.objects.values_list("policy", "party", "due_on", "closed_on"),
        Rebuttal.objects.values_list("policy", "state"),
        Finding.objects.values_list("kind", "policy", "unit", "due_on", "detail"),
        entries.values_list("at", "seller", "action", "summary"),
        notices.values_list("at", "organisation", "subject", "body"),
    ]
    return [sorted(rows, key=str) for rows in tables]


def test_a_sweep_after_sixty_days_gives_what_daily_sweeps_would_have(live):
    market = Market()
    end = market.now + 60 * clock.DAY
    market.submit()
    market.approved(expires_on=market.today + 45 * clock.DAY)
    cut_short = market.approved(market.unit(seller="Birch"))
    market.at("2026-03-04").expire_now(cut_short)
    with transaction.atomic():
        market.sweep_daily(end)
        daily = outcome()
        transaction.set_rollback(True)
    assert not Finding.objects.exists()

    live.at(end)
    live.run("worker", "beat")
    live.until(settled(end))
    assert outcome() == daily
    happened = set(Entry.objects.values_list("action", flat=True))
    assert {"finding.pjm_overdue", "finding.fuel_review_missed", "policy.expired", "rebuttal.lapsed"} <= happened
    live.deliver()
    live.assert_sound()
