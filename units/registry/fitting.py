"""A curve fitted to test points, as a unit would store it, and how well it fits them."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from fcp import words
from fcp.refusal import Refusal
from units.costs.errors import CalculationError, parse
from units.costs.heat_curve import NAMES, HeatCurve, HeatCurveInput, heat_curve
from units.costs.working import rounded
from units.registry.heat_points import Point

STORED_PLACES, STORED_BELOW = 10, 10**9
WANTED_DIGITS = 6
SHOWN_PLACES = 3


class Residual(NamedTuple):
    mw: Decimal
    measured: Decimal
    fitted: Decimal
    residual: Decimal
    heat_rate: Decimal | None  # measured, in Btu/kWh


@dataclass(frozen=True)
class Fit:
    points: list[Point]
    curve: HeatCurve
    stored: dict[str, Decimal]  # a, b and c

    def at(self, mw: Decimal) -> Fraction:
        return _heat([Fraction(value) for value in self.stored.values()], mw)

    def residuals(self) -> list[Residual]:
        return [
            Residual(
                mw,
                heat,
                rounded(self.at(mw), SHOWN_PLACES),
                rounded(Fraction(heat) - self.at(mw), SHOWN_PLACES),
                rounded(heat * 1000 / mw, 0) if mw else None,
            )
            for mw, heat in self.points
        ]

    def cautions(self, min_mw: Decimal, max_mw: Decimal) -> list[str]:
        """What a seller should know before it saves this for a unit with these limits."""
        a, b, c = self.stored.values()
        low, high = self.points[0].mw, self.points[-1].mw
        found = []
        if min_mw < low or high < max_mw:
            found.append(
                f"The points run from {words.number(low)} to {words.number(high)} MW, but the unit from "
                f"{words.number(min_mw)} to {words.number(max_mw)} MW. Beyond the points the curve is untested."
            )
        if a < 0:
            found.append("a is negative, so a stepped offer's no-load cost would be too.")
        if c < 0:
            found.append("c is negative, so prices would fall as output rises. PJM takes no offer that falls.")
        if any(b + 2 * c * mw <= 0 for mw in (min_mw, max_mw)):
            found.append("Heat input does not rise with output everywhere within the unit's limits.")
        return found + self._lost_digits(max_mw)

    def _lost_digits(self, max_mw: Decimal) -> list[str]:
        lost = [
            f"{name} = {getattr(self.curve, name):f}"
            for (name, stored), exact in zip(self.stored.items(), self.curve.exact, strict=True)
            if stored != exact and (not stored or stored.adjusted() + 1 + STORED_PLACES < WANTED_DIGITS)
        ]
        if not lost:
            return []
        shift = rounded(abs(self.at(max_mw) - _heat(self.curve.exact, max_mw)), STORED_PLACES)
        return [
            f"A unit stores {STORED_PLACES} decimals, which keep fewer than {WANTED_DIGITS} significant digits of "
            f"{words.listed(lost)}. At {words.number(max_mw)} MW that moves heat input by "
            f"{words.number(shift)} MMBtu/h."
        ]


def fit(points: Sequence[Point]) -> Fit:
    try:
        curve = heat_curve(parse(HeatCurveInput, {"points": [list(point) for point in points]}))
    except CalculationError as error:
        raise Refusal(f"These points cannot be fitted: {error}", field="points") from None
    stored = {name: rounded(value, STORED_PLACES) for name, value in zip(NAMES, curve.exact, strict=True)}
    if any(abs(value) >= STORED_BELOW for value in stored.values()):
        message = "These points give a coefficient of a billion or more. Check them, or test outputs further apart."
        raise Refusal(message, field="points")
    return Fit(sorted(points), curve, stored)


def _heat(coefficients: Sequence[Fraction], mw: Decimal) -> Fraction:
    return sum((value * Fraction(mw) ** power for power, value in enumerate(coefficients)), Fraction(0))
