from datetime import date, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fcp.accounts.models import Party
from fcp.calendar.business_days import Calendar
from reviews.policies.clocks import replay

START = date(2026, 11, 2)


@given(
    holidays=st.sets(st.integers(0, 90), max_size=6),
    later=st.lists(st.tuples(st.integers(0, 30), st.none() | st.integers(1, 30)), max_size=6),
)
def test_a_replay_is_the_rules_counted_one_day_at_a_time(holidays, later):
    calendar = Calendar({START + timedelta(days=n): "Closed" for n in holidays})

    def count(day, n):
        following = (day + timedelta(days=step) for step in range(1, 60))
        return list(filter(calendar.is_business_day, following))[n - 1]

    day, due = START, count(START, 20)
    events = [{"kind": "start", "day": str(day), "cause": "Began", "days": 20}]
    for wait, agreed in later:
        day += timedelta(days=wait)
        due = day + timedelta(days=agreed) if agreed else count(max(due, day), 5)
        facts = {"kind": "agreed", "due": str(due)} if agreed else {"kind": "revision", "days": 5}
        events.append({"day": str(day), "cause": "Then", **facts})
    found, why = replay(events, calendar)
    assert (found, len(why)) == (due, len(events))


@pytest.mark.parametrize(
    ("submitted", "due"),
    [
        ("2027-06-11", "2027-06-25"),  # Friday 18 June is open, though Juneteenth is that Saturday
        ("2027-12-27", "2028-01-10"),  # and so is Friday 31 December
        ("2026-06-12", "2026-06-29"),  # Juneteenth on a Friday
        ("2027-06-28", "2027-07-13"),  # Monday 5 July, after a Sunday holiday
    ],
)
def test_a_deadline_spanning_an_awkward_holiday(market, submitted, due):
    assert str(market.at(submitted).submit().open_clock(Party.MMU).due_on) == due


def test_a_clock_explains_its_date(market):
    assert market.at("2026-11-20").submit().open_clock(Party.MMU).why == [
        "Submitted 20 Nov 2026, plus 10 Business Days, skipping 26 and 27 Nov: 8 Dec 2026 (§2.2.1.1)"
    ]


def test_each_reviewer_is_reminded_two_business_days_before_its_own_deadline(market):
    market.submit()
    market.sweep_daily("2026-04-15")
    assert market.days_told(market.mmu, "Your review is due") == ["2026-03-12"]
    assert market.days_told(market.pjm, "Your review is due") == ["2026-04-09"]
    assert market.told(market.seller(), "Your review is due") == []
    for user in (market.seller(), market.mmu, market.pjm):
        assert market.days_told(user, "overdue") == ["2026-03-17", "2026-04-14"]


def test_a_moved_deadline_is_reminded_again_and_a_closed_clock_is_not(market):
    policy = market.submit()
    market.sweep("2026-03-13")
    market.revise(policy)
    market.sweep("2026-03-19")
    market.revise(policy)
    market.determine(policy)
    market.sweep("2026-03-27")
    assert market.days_told(market.mmu, "Your review is due") == ["2026-03-12", "2026-03-19"]


def test_no_reminder_goes_for_a_deadline_that_passed_in_an_outage(market):
    market.submit()
    market.sweep("2026-03-18")
    assert market.told(market.mmu, "Your review is due") == []
    assert len(market.told(market.mmu, "overdue")) == 1
