"""Tier 2's monthly check: whether a month's mean flow holds the assigned MW for 16 hours."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from units.blackstart.capability import Station
from units.blackstart.flows import Flows

PLANNING_MONTHS = (6, 7, 8, 9, 10, 11, 12, 1, 2, 3, 4, 5)
UPGRADE_HOURS = 16


@dataclass(frozen=True)
class Month:
    month: int
    year: int | None  # None for that month of every year in the record
    days: int
    mean_cfs: Fraction | None
    mw: Fraction | None
    met: bool


def monthly_check(flows: Flows, station: Station, mw: Decimal, planning_year: int | None) -> list[Month]:
    """June to May, of one planning year or of the whole record. A month with no flow on record is not met."""
    daily: dict[int, list[Decimal]] = {month: [] for month in PLANNING_MONTHS}
    for day, flow in flows.cfs.items():
        if planning_year in (None, day.year - (day.month < 6)):
            daily[day.month].append(flow)
    months = []
    for month, values in daily.items():
        mean = sum(map(Fraction, values), Fraction(0)) / len(values) if values else None
        held = None if mean is None else station.holds(mean, UPGRADE_HOURS)
        year = planning_year and planning_year + (month < 6)
        months.append(Month(month, year, len(values), mean, held, held is not None and held >= mw))
    return months
