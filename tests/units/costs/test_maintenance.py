from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from units.costs.errors import CalculationError
from units.costs.registry import calculate

YEAR = {"year": 2025, "cost": 1000, "hours": 100}
figures = st.fixed_dictionaries({"cost": st.integers(0, 10**7), "hours": st.integers(1, 8760)})
histories = st.dictionaries(st.integers(2016, 2025), figures, min_size=1).map(
    lambda years: [{"year": year} | row for year, row in years.items()]
)


def result(history, **more):
    return calculate("maintenance", {"year": 2026, "basis": "hours", "history": history} | more)


@given(histories, st.integers(0, 500), st.integers(1, 8760), st.integers(0, 60_000))
def test_a_blend_lies_between_history_and_forecast_and_ends_at_maturity(history, rate, hours, prior):
    alone = result(history)
    blend = result(history, prior_hours=prior, forecast={"rate": rate, "hours_per_year": hours})
    low, high = sorted([Decimal(alone["adder"]), rate])
    assert low <= Decimal(blend["adder"]) <= high
    assert blend["blended"] == (len(history) < 10 and prior + sum(row["hours"] for row in history) < 50_000)
    assert (blend["total_cost"], blend["quantity"]) == (alone["total_cost"], alone["quantity"])


@given(histories)
def test_order_a_flat_index_and_years_outside_the_period_change_nothing(history):
    outside = [{"year": 2015, "cost": 5}, {"year": 2026, "cost": 5}]
    flat = {str(year): "7.3" for year in range(2016, 2027)}
    assert result(outside + history[::-1], index=flat)["adder"] == result(history)["adder"]


def test_hours_before_the_period_count_towards_maturity_and_a_new_unit_takes_the_forecast():
    forecast = {"rate": 20, "hours_per_year": 1000}
    assert result([YEAR, {"year": 2000, "cost": 0, "hours": 49_800}], forecast=forecast)["adder"] == "15.0000"
    assert result([], forecast=forecast)["adder"] == "20.0000"


@pytest.mark.parametrize(
    ("history", "more", "named"),
    [
        ([YEAR, YEAR], {}, "year 2025 more than once"),
        ([YEAR | {"hours": 0}], {}, "no hours"),
        ([YEAR | {"start_cost": 5}], {}, "no starts"),
        ([YEAR | {"starts": "3"}], {}, "starts"),
        ([YEAR], {"basis": "esh"}, "turbine or starting_factor"),
        ([YEAR], {"period_years": 15}, "period_years"),
        ([YEAR], {"index": {"2025": 1}}, "index has no value for 2026"),
        ([YEAR], {"index": {"2025": 0, "2026": 1}}, "index"),
        ([YEAR], {"index": {"soon": 1}}, "index"),
        ([YEAR], {"forecast": {"rate": 1, "hours_per_year": 0}}, "hours_per_year"),
    ],
)
def test_bad_input_names_its_field(history, more, named):
    with pytest.raises(CalculationError, match=named):
        result(history, **more)
