"""Tells weekly, monthly and annual averages from daily settles."""

import re
from collections.abc import Collection, Iterable
from datetime import date
from itertools import pairwise

from fcp.tabular.cells import plain
from fcp.tabular.dates import LONGEST, MONTHS, readings
from fcp.tabular.sheets import Column
from units.prices.headings import AVERAGED_DATES, squeezed
from units.prices.layouts import Layout
from units.prices.surroundings import STATED_FREQUENCY

GAPS = {"weekly": range(6, 9), "monthly": range(26, 36), "quarterly": range(87, 96), "annual": range(361, 371)}
STATED_AVERAGE = re.compile(rf"{STATED_FREQUENCY.pattern} (?:average|avg|mean)")
MONTH = rf"(?:0?[1-9]|1[0-2]|{'|'.join(MONTHS)})"
YEAR = r"(?:19|20)\d\d"
PERIODS = {
    "weekly": rf"{YEAR}-?w\d\d?|.*\d to .*\d",
    "monthly": rf"{YEAR}[-/ m]?{MONTH}|{MONTH}[-/ ]{YEAR}|(?:{'|'.join(MONTHS)})-\d\d",
    "quarterly": rf"{YEAR}[- ]?q[1-4]|q[1-4][- ]?{YEAR}",
    "annual": YEAR,
}
ENOUGH_FOR_A_PATTERN = 6


def written_as_periods(column: Column) -> str | None:
    """The frequency of a date column that holds "Jul 2024", "2024" or the like."""
    cells = [spelled for row in column.table.rows[:50] if (spelled := plain(column.cell(row))[:LONGEST])]
    for frequency, pattern in PERIODS.items():
        if sum(bool(re.fullmatch(pattern, cell)) for cell in cells) > len(cells) / 2:
            return frequency
    return None


def is_hourly(column: Column) -> bool:
    """Whether the column gives many times within each day."""
    moments = {cell for row in column.table.rows[:500] if ":" in (cell := column.text(row)) and readings(cell)}
    return len(moments) > 3 * len({min(readings(moment).values()) for moment in moments})


def averaged(days: Collection[date], label: str, layout: Layout, table_is_daily: bool) -> str | None:
    """How often a series that is not daily has a price, going by its words or the spacing of its dates."""
    if stated := STATED_AVERAGE.search(plain(label)):
        return stated[1]
    if is_daily(days):
        return None
    if frequency := AVERAGED_DATES.get(squeezed(layout.day.name)):
        return frequency
    if stated := STATED_FREQUENCY.search(plain(label)):
        return stated[1]
    # A thinly traded hub in a daily file can fall into step by chance, and so can a few days typed by hand.
    if len(days) >= ENOUGH_FOR_A_PATTERN or (len(days) > 2 and not table_is_daily and _in_step(days)):
        gaps = _gaps(days)
        for frequency, usual in GAPS.items():
            if sum(gap in usual for gap in gaps) >= 0.75 * len(gaps):
                return frequency
    return None if table_is_daily else layout.surroundings.frequency


def is_daily(days: Iterable[date]) -> bool:
    gaps = _gaps(days)
    return bool(gaps) and sum(gap <= 4 for gap in gaps) >= len(gaps) / 2


def _in_step(days: Collection[date]) -> bool:
    return (
        len({day.weekday() for day in days}) == 1
        or len({day.day for day in days}) == 1
        or all(date.fromordinal(day.toordinal() + 1).day == 1 for day in days)
    )


def _gaps(days: Iterable[date]) -> list[int]:
    return [(later - earlier).days for earlier, later in pairwise(sorted(set(days)))]
