from datetime import date
from decimal import Decimal

import pytest

from units.costs.errors import CalculationError, parse
from units.costs.temporary import TemporaryOfferInput, temporary_offer

GIVEN = {
    "operating_day": date(2026, 1, 21),
    "fuel": "gas",
    "intraday": True,
    "settles": {date(2026, 1, 12): Decimal(9), date(2026, 1, 20): Decimal(3), date(2026, 1, 21): Decimal(1)},
    "heat_input": {"a": 100, "b": 9, "c": 0},
    "mw": [50, 100],
}


def offer(**changes):
    return temporary_offer(parse(TemporaryOfferInput, GIVEN | changes))


def test_only_a_settle_in_use_can_be_stale():
    gas, oil = offer(), offer(fuel="oil")
    assert (gas.stale, [period.fuel_price for period in gas.periods]) == (True, [9, 3])
    assert (oil.stale, [period.trade_date for period in oil.periods]) == (False, [date(2026, 1, 20)])


def test_an_equal_settle_makes_one_period_and_null_is_no_settle():
    (period,) = offer(settles={"2026-01-18": "3", "2026-01-19": None, "2026-01-20": "3.00"}).periods
    assert period.trade_date == date(2026, 1, 18)


def test_a_repeating_fuel_price_is_not_rounded_on_the_way():
    # 1 ÷ 3 × 3.015 is exactly 1.005, which any number of threes falls short of.
    curve = {"a": "3.015", "b": 9, "c": 0}
    (period,) = offer(settles={"2026-01-19": 1}, heat_content=3, heat_input=curve).periods
    assert period.no_load == Decimal("1.01")


def test_negative_figures_are_shown_as_zero():
    curve = {"a": -100, "b": -1, "c": "-0.1"}
    for settle in (2, -2):
        (period,) = offer(settles={"2026-01-19": settle}, heat_input=curve).periods
        assert (period.fuel_price, period.no_load, period.prices, period.monotonic) == (settle, 0, [0, 0], True)


def test_the_long_day_lengthens_the_first_period():
    result = offer(operating_day="2026-11-01", settles={"2026-10-30": 4, "2026-10-31": 3})
    assert [period.hours for period in result.periods] == [11, 14]


@pytest.mark.parametrize(
    ("field", "value"),
    [("heat_content", 0), ("settles", {}), ("settles", {"1/2/2026": 3}), ("intraday", None), ("fuel", "wood")],
)
def test_refusals_name_the_field(field, value):
    with pytest.raises(CalculationError, match=field):
        offer(**{field: value})
