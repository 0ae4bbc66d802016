from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fcp.calendar.business_days import Calendar, CalendarError, anniversary, month_end

D = date.fromisoformat
DAYS = st.dates(date(2001, 1, 1), date(2400, 1, 1))
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)


@pytest.mark.parametrize(
    ("day", "is_open", "eve", "next_day"),
    [
        ("2027-06-18", True, "2027-06-17", "2027-06-18"),
        ("2027-12-31", True, "2027-12-30", "2027-12-31"),
        ("2026-06-19", False, "2026-06-18", "2026-06-22"),
        ("2027-07-05", False, "2027-07-02", "2027-07-06"),
        ("2026-04-03", True, "2026-04-02", "2026-04-03"),
        ("2026-11-27", False, "2026-11-25", "2026-11-30"),
    ],
)
def test_holidays_are_observed_as_the_fed_observes_them(day, is_open, eve, next_day):
    assert Calendar().is_business_day(D(day)) is is_open
    assert Calendar().add(D(eve), 1) == D(next_day)


def test_pjm_adds_and_removes_its_own_holidays_only():
    calendar = Calendar({D("2026-04-03"): "Good Friday"}, [D("2026-11-26"), D("2026-11-27")])
    assert calendar.holiday(D("2026-04-03")) == "Good Friday"
    assert calendar.fed_holiday(D("2026-04-03")) is None
    assert calendar.is_business_day(D("2026-11-27"))
    assert calendar.holiday(D("2026-11-26")) == "Thanksgiving Day"
    assert calendar.holiday(D("2027-11-26")) == "Day after Thanksgiving"


@pytest.mark.parametrize(
    ("start", "n", "words"),
    [
        ("2026-11-20", 10, "plus 10 Business Days, skipping 26 and 27 Nov"),
        ("2026-12-08", 20, "plus 20 Business Days, skipping 25 Dec and 1 Jan"),
        ("2026-11-10", 12, "plus 12 Business Days, skipping 11, 26 and 27 Nov"),
        ("2026-03-07", 1, "plus 1 Business Day"),
        ("2026-11-30", -2, "minus 2 Business Days, skipping 26 and 27 Nov"),
    ],
)
def test_explanation(start, n, words):
    assert Calendar().explain(D(start), n) == words


def test_unknown_years_are_refused():
    with pytest.raises(CalendarError, match="1998"):
        Calendar().add(D("1998-06-01"), 1)
    with pytest.raises(CalendarError, match="9999"):
        Calendar().add(date.max, 1)


def closed_by_rule(day):
    """Rule T2, written out apart from the holidays package."""
    fixed = {(1, 1), (7, 4), (11, 11), (12, 25)} | ({(6, 19)} if day.year > 2020 else set())
    eve = day - timedelta(days=1)
    week = (day.day + 6) // 7
    if day.weekday() > 4 or (day.month, day.day) in fixed:
        return True
    if day.weekday() == 0:
        last_of_may = day.month == 5 and day.day > 24
        return last_of_may or (eve.month, eve.day) in fixed or (day.month, week) in {(1, 3), (2, 3), (9, 1), (10, 2)}
    return any(d.month == 11 and d.weekday() == 3 and 22 <= d.day <= 28 for d in (day, eve))


@pytest.mark.parametrize("year", [*range(2019, 2048), 2100, 2101, 2200, 2400, 9998])
def test_every_day_follows_the_rule(year):
    days = [date(year, 1, 1) + timedelta(days=n) for n in range(366)]
    assert [day for day in days if Calendar().is_business_day(day) == closed_by_rule(day)] == []


@seeded
@given(DAYS, st.integers(1, 300), st.sets(st.integers(-30, 60), max_size=8))
def test_adding_and_counting_agree(start, n, offsets):
    calendar = Calendar({start + timedelta(days=offset): "Closed" for offset in offsets})
    due = calendar.add(start, n)
    assert calendar.is_business_day(due)
    assert calendar.between(start, due) == n == -calendar.between(due, start)
    assert calendar.add(calendar.add(due, -n), n) == due


@seeded
@given(DAYS, st.integers(0, 400))
def test_counting_matches_a_walk(start, length):
    days = [start + timedelta(days=n + 1) for n in range(length)]
    end = start + timedelta(days=length)
    assert Calendar().between(start, end) == sum(not closed_by_rule(day) for day in days)
    assert Calendar().skipped(start, end) == [day for day in days if day.weekday() < 5 and closed_by_rule(day)]


def test_anniversaries_and_month_ends():
    assert anniversary(D("2028-02-29"), 1) == D("2029-03-01")
    assert anniversary(D("2028-02-29"), 4) == D("2032-02-29")
    assert anniversary(D("2027-02-28"), 1) == D("2028-02-28")
    assert month_end(D("2028-02-01")) == D("2028-02-29")
    assert month_end(D("2026-12-31")) == D("2026-12-31")
