from datetime import date, timedelta

from hypothesis import example, given
from hypothesis import strategies as st

from fcp.notices.models import Mail
from reviews.monthly.clocks import due_after
from reviews.monthly.models import FuelReviewClock


@given(st.dates(date(2020, 1, 1), date(2040, 1, 1)))
@example(date(2028, 1, 20))
@example(date(2026, 12, 31))
def test_the_due_day_is_the_latest_that_keeps_within_forty_days_and_skips_no_month(reviewed):
    later = [reviewed + timedelta(days=n) for n in range(1, 41)]
    assert due_after(reviewed) == max(day for day in later if (day.month - reviewed.month) % 12 <= 1)


def test_forty_units_give_one_message_for_each_event(market):
    units = [market.unit(priced=False) for _ in range(40)]
    market.approved(*units, expires_on=date(2026, 4, 20))
    market.sweep("2026-04-05")
    market.sweep("2026-04-21")
    market.review_fuel(*units)
    assert market.days_told(market.seller(), "reviews are due by 12 Apr 2026") == ["2026-04-05"]
    for words in ("reviews are due", "missed their", "have no policy", "Fuel costs reviewed"):
        mail = Mail.objects.get(user=market.seller(), subject__contains=words)
        assert "40" in mail.subject
        assert all(unit.name in mail.body for unit in units)


def test_a_review_moves_the_reminder(market):
    unit = market.unit()
    market.approved(unit)
    market.at("2026-03-10").review_fuel(unit)
    market.sweep("2026-04-11")
    market.sweep("2026-04-19")
    assert market.days_told(market.seller(), "review due by") == ["2026-04-12"]


def test_a_unit_has_no_clock_while_it_is_exempt(market):
    unit = market.unit()
    market.approved(unit)
    market.at("2026-03-10").change_unit(unit, regulation_only=True)
    market.sweep("2026-06-01")
    assert not unit.findings.exists()
    market.change_unit(unit, regulation_only=False)
    assert FuelReviewClock.objects.get(unit=unit).due_on == date(2026, 7, 11)
