"""Rounding, and the steps that show how a result came about.

Calculators work in `Fraction`, because a `Decimal` division would round on the way.
"""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

SHOWN_PLACES = 6


@dataclass(frozen=True)
class Step:
    label: str
    formula: str
    value: str
    source: str


def rounded(value: Fraction | Decimal, places: int = 2) -> Decimal:
    """Round half away from zero. A result of zero has no sign."""
    whole = int(abs(Fraction(value)) * 10**places + Fraction(1, 2))
    return Decimal(f"{-whole if value < 0 else whole}E-{places}")


def shown(value: Fraction | Decimal) -> str:
    """A figure inside a formula: an input in full, or a value on the way, with "…" where digits are left off."""
    if isinstance(value, Decimal):
        return format(value, "f")
    cut = Fraction(int(value * 10**SHOWN_PLACES), 10**SHOWN_PLACES)
    digits = format(rounded(cut, SHOWN_PLACES), "f")
    return digits.rstrip("0").removesuffix(".") if cut == value else f"{digits}…"
