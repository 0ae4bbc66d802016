from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from units.costs.errors import CalculationError
from units.costs.heat_curve import HeatCurveInput, heat_curve
from units.costs.registry import calculate


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.lists(st.tuples(st.integers(1, 1300), st.integers(0, 15000)), min_size=1, max_size=12))
def test_no_change_to_a_fitted_coefficient_would_lower_the_squared_error(points):
    a, b, c = heat_curve(HeatCurveInput(points=points)).exact
    for power in range(min(3, len({mw for mw, _ in points}))):
        assert sum((heat - a - b * mw - c * mw**2) * Fraction(mw) ** power for mw, heat in points) == 0


def test_close_outputs_lose_nothing_and_a_small_coefficient_is_written_out():
    points = [[1000, "9100.01"], [1001, "9109.01002001"], [1002, "9118.01004004"]]
    result = calculate("heat-curve", {"points": points})
    assert [result[name] for name in "abc"] == ["100", "9", "0.00000001"]


@pytest.mark.parametrize(
    "points", [None, [[0, 5], [0, 6]], [[-1, 5]], [[1, -5]], [[1]], [[1, 2, 3]], [[True, 2]], ["12"], [[1, 9]] * 1001]
)
def test_bad_points_are_named(points):
    with pytest.raises(CalculationError, match=r"^points"):
        calculate("heat-curve", {"points": points})
