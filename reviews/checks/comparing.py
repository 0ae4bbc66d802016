"""An offer beside a limit, component by component, to the cent."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from typing import Any, NamedTuple, Self

from fcp import words
from reviews.checks.offers import hours_ending

NO_LOAD, PRICE, START = "No-load", "Price", "Start"
CENT = Decimal("0.01")


class Line(NamedTuple):
    component: str
    mw: Decimal | None
    offered: Decimal
    allowed: Decimal | None

    @property
    def label(self) -> str:
        return self.component if self.mw is None else f"{self.component} at {words.number(self.mw)} MW"

    @property
    def unit(self) -> str:
        return {NO_LOAD: "$/h", PRICE: "$/MWh", START: "$"}[self.component]

    @property
    def excess(self) -> Decimal | None:
        """None if it cannot be told. No limit is below zero, so zero is within even an unknown one."""
        if self.allowed is None and self.offered > 0:
            return None
        return max(0 * CENT, self.offered - (self.allowed or 0))


@dataclass(frozen=True)
class Comparison:
    """For one run of hours ending."""

    first: int
    last: int
    source: str
    lines: list[Line]

    @property
    def hours(self) -> str:
        return hours_ending(self.first, self.last)

    @property
    def over(self) -> list[Line]:
        return [line for line in self.lines if line.excess]

    @property
    def unknown(self) -> bool:
        return any(line.excess is None for line in self.lines)

    def stored(self) -> list[Any]:
        lines = [[name, *(None if n is None else f"{n:f}" for n in figures)] for name, *figures in self.lines]
        return [self.first, self.last, self.source, lines]

    @classmethod
    def restore(cls, stored: list[Any]) -> Self:
        first, last, source, lines = stored
        restored = [Line._make([name, *(n and Decimal(n) for n in figures)]) for name, *figures in lines]
        return cls(first, last, source, restored)


def cents(amount: Decimal) -> Decimal:
    return amount.quantize(CENT, ROUND_HALF_UP) + 0
