"""An offer as it was typed or read, before anything is known of its unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import pairwise

from fcp import words
from units.costs.offer import MOST_OUTPUTS

ALL_DAY = (1, 24)
HOURS = re.compile(r"(?:he ?)?(\d\d?)(?:\.0+)?(?: ?(?:[-‐-—−]|to|through) ?(?:he ?)?(\d\d?))?", re.ASCII)

Point = tuple[Decimal, Decimal]  # MW, and $/MWh


@dataclass(frozen=True)
class Offered:
    unit: str  # its ID or name
    day: date
    points: Sequence[Point] = ()
    no_load: Decimal | None = None
    start: Decimal | None = None
    fuel: str = ""  # a `Fuel`, or blank for the unit's only one
    hours: tuple[int, int] = ALL_DAY  # first and last hour ending
    shape: str = ""  # a `Shape`, or blank for the unit's own
    stage: str = ""  # a `Stage`, or blank for the offer in force in those hours
    place: str = ""  # where it is in its file

    @property
    def outputs(self) -> tuple[Decimal, ...]:
        return tuple(mw for mw, _ in self.points)

    @property
    def flaw(self) -> str:
        """Why this is not an offer at all."""
        if not self.points and self.no_load is None and self.start is None:
            return "There is no price, no-load or start cost to check."
        if len(self.points) > MOST_OUTPUTS:
            return f"An offer has at most {MOST_OUTPUTS} points, and this has {len(self.points)}."
        if any(mw < 0 for mw in self.outputs):
            return "An output cannot be negative."
        for low, high in pairwise(self.outputs):
            if low >= high:
                return f"Outputs must rise, but {words.number(high)} MW follows {words.number(low)} MW."
        return ""


@dataclass(frozen=True)
class Unreadable:
    place: str
    unit: str
    why: str


def read_hours(spelled: str) -> tuple[int, int] | None:
    """From "11", "1-10", or a blank for the whole day. None if it is anything else."""
    spelled = words.one_line(spelled).lower()
    if spelled in ("", "all", "all day", "all hours"):
        return ALL_DAY
    if not (parts := HOURS.fullmatch(spelled)):
        return None
    first, last = int(parts[1]), int(parts[2] or parts[1])
    return (first, last) if ALL_DAY[0] <= first <= last <= ALL_DAY[1] else None


def hours_ending(first: int, last: int) -> str:
    return f"hour ending {first}" if first == last else f"hours ending {first} to {last}"
