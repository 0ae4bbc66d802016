"""A heat input curve, H(MW) = a + b·MW + c·MW², fitted to test points by exact least squares."""

from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from typing import Annotated

from pydantic import BaseModel, Field, PlainSerializer, field_validator

from units.costs.fields import Amount, Input
from units.costs.working import Step, shown

MOST_POINTS = 1000
SIGNIFICANT = Context(prec=8, rounding=ROUND_HALF_UP)
SOURCE = "Least squares"
NAMES = "abc"
LABELS = ("a, MMBtu/h", "b, MMBtu/MWh", "c, MMBtu/h per MW²")
TERMS = ("1", "MW", "MW²")

Coefficient = Annotated[Decimal, PlainSerializer(lambda value: f"{value:f}", when_used="json")]


class HeatCurveInput(Input):
    points: list[Annotated[list[Amount], Field(min_length=2, max_length=2)]] = Field(
        min_length=1, max_length=MOST_POINTS
    )

    @field_validator("points")
    @classmethod
    def _some_output(cls, points: list[list[Decimal]]) -> list[list[Decimal]]:
        if not any(mw for mw, _ in points):
            raise ValueError("needs an output above 0 MW")
        return points


class HeatCurve(BaseModel):
    a: Coefficient
    b: Coefficient
    c: Coefficient
    working: list[Step]
    exact: list[Fraction] = Field(exclude=True)  # a, b and c, unrounded


def heat_curve(given: HeatCurveInput) -> HeatCurve:
    points = [(Fraction(mw), Fraction(heat)) for mw, heat in given.points]
    outputs = len({mw for mw, _ in points})
    powers, form = {1: ([1], "b·MW"), 2: ([0, 1], "a + b·MW")}.get(outputs, ([0, 1, 2], "a + b·MW + c·MW²"))
    working = [Step("Distinct outputs", f"so H = {form}", str(outputs), SOURCE)]
    equations = []
    for power in powers:
        left = [sum((mw ** (power + other) for mw, _ in points), Fraction(0)) for other in powers]
        right = sum((heat * mw**power for mw, heat in points), Fraction(0))
        equations.append([*left, right])
        formula = " + ".join(f"{shown(total)}·{NAMES[other]}" for total, other in zip(left, powers, strict=True))
        working.append(Step(f"Normal equation for Σ H × {TERMS[power]}", formula, shown(right), SOURCE))
    solved = dict(zip(powers, _solve(equations), strict=True))
    exact = [solved.get(power, Fraction(0)) for power in range(len(NAMES))]
    a, b, c = (SIGNIFICANT.divide(value.numerator, value.denominator).normalize() for value in exact)
    for power, value in enumerate((a, b, c)):
        how = "solves the normal equations" if power in solved else "too few outputs to fit it"
        working.append(Step(LABELS[power], how, shown(value), SOURCE))
    return HeatCurve(a=a, b=b, c=c, working=working, exact=exact)


def _solve(rows: list[list[Fraction]]) -> list[Fraction]:
    """Gauss-Jordan. With as many distinct outputs as unknowns the matrix is positive definite, so no pivot is zero."""
    for i in range(len(rows)):
        pivot = [value / rows[i][i] for value in rows[i]]
        rows = [[value - row[i] * scaled for value, scaled in zip(row, pivot, strict=True)] for row in rows]
        rows[i] = pivot
    return [row[-1] for row in rows]
