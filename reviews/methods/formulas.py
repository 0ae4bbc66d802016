"""Spreadsheet formulas that know their own value, so that a workbook can carry both."""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from units.costs.working import rounded

SUM, PRODUCT, ATOM = range(3)  # how tightly a formula binds
GUARD_PLACES = 6


@dataclass(frozen=True)
class Formula:
    text: str
    value: Fraction
    binding: int = ATOM

    def __add__(self, other: "Formula") -> "Formula":
        return self._join("+", other, operator.add, SUM)

    def __sub__(self, other: "Formula") -> "Formula":
        return self._join("-", other, operator.sub, SUM)

    def __mul__(self, other: "Formula") -> "Formula":
        return self._join("*", other, operator.mul, PRODUCT)

    def __truediv__(self, other: "Formula") -> "Formula":
        return self._join("/", other, operator.truediv, PRODUCT)

    def _join(
        self, sign: str, other: "Formula", apply: Callable[[Fraction, Fraction], Fraction], binding: int
    ) -> "Formula":
        left = self.text if self.binding >= binding else f"({self.text})"
        right = other.text if other.binding > binding else f"({other.text})"
        return Formula(f"{left}{sign}{right}", apply(self.value, other.value), binding)


def number(value: int) -> Formula:
    return Formula(str(value), Fraction(value))


def least(*terms: Formula) -> Formula:
    return Formula(f"MIN({','.join(term.text for term in terms)})", min(term.value for term in terms))


def at_least_zero(term: Formula) -> Formula:
    return Formula(f"MAX(0,{term.text})", max(term.value, Fraction(0)))


def total(terms: Sequence[Formula]) -> Formula:
    return sum(terms[1:], terms[0]) if terms else number(0)


def weighted_average(values: Sequence[Formula], weights: Sequence[Formula]) -> Formula:
    """Each argument is a run of cells down one column."""
    value_range, weight_range = (f"{cells[0].text}:{cells[-1].text}" for cells in (values, weights))
    products = total([value * weight for value, weight in zip(values, weights, strict=True)])
    mean = products.value / total(weights).value
    return Formula(f"SUMPRODUCT({value_range},{weight_range})/SUM({weight_range})", mean, PRODUCT)


def round_to(term: Formula, places: int) -> Formula:
    """The inner ROUND clears the binary error that would tip an exact half cent the wrong way."""
    text = f"ROUND(ROUND({term.text},{places + GUARD_PLACES}),{places})"
    return Formula(text, Fraction(rounded(term.value, places)))
