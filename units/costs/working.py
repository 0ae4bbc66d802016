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
    top, bottom = value.as_integer_ratio()
    whole = (2 * abs(top) * 10**places + bottom) // (2 * bottom)
    return Decimal(f"{-whole if top < 0 else whole}E-{places}")


def shown(value: Fraction | Decimal) -> str:
    """A figure inside a formula: an input in full, or a value on the way, with "…" where digits are left off."""
    if isinstance(value, Decimal):
        return format(value, "f")
    top, bottom = value.as_integer_ratio()
    cut, rest = divmod(abs(top) * 10**SHOWN_PLACES, bottom)
    digits = format(Decimal(f"{-cut if top < 0 else cut}E-{SHOWN_PLACES}"), "f")
    return f"{digits}…" if rest else digits.rstrip("0").removesuffix(".")
