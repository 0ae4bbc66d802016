"""The days of a river gauge's record, which may reach further back than other tables' dates do."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import date
from itertools import pairwise

from fcp.tabular.cells import Cell, plain
from fcp.tabular.dates import NUMERIC, Dates
from fcp.tabular.errors import TableError
from fcp.tabular.sheets import Column, Row
from units.blackstart.columns import over

ISO_DAY = re.compile(r"(1[89]|20)\d\d-\d\d-\d\d", re.ASCII)
# `Dates` reads 1901 to 2100. Two centuries on, these earlier years have the same leap days.
EARLY_YEAR, SHIFT = re.compile(r"\b(18(?!00)\d\d|1900)\b", re.ASCII), 200


def days_in(column: Column) -> list[date]:
    """Each row's day. Raises `TableError`."""
    cells = [column.cell(row) for row in column.table.rows]
    known: dict[Cell, date] = {}
    for cell in cells:
        if isinstance(cell, str) and ISO_DAY.fullmatch(cell):  # as downloaded, which is quick to read
            with suppress(ValueError):
                known[cell] = date.fromisoformat(cell)
        elif type(cell) is date:
            known[cell] = cell
    rest = set(cells) - known.keys()
    if not rest:
        return [known[cell] for cell in cells]
    known |= _respelt(over(column, column.table.rows), rest)
    short = set(filter(_has_short_year, rest))
    return _with_centuries([known[cell] for cell in cells], [cell in short for cell in cells])


def _respelt(column: Column, wanted: set[Cell]) -> dict[Cell, date]:
    moved = [Row(row.number, [""] * column.index + [_later(column.cell(row))]) for row in column.table.rows]
    dates = Dates(replace(column, table=replace(column.table, rows=moved)))
    found = {}
    for row, twin in zip(column.table.rows, moved, strict=True):
        if (cell := column.cell(row)) not in wanted:
            continue
        is_early = column.cell(twin) != cell
        try:
            day = dates.read(twin)
        except TableError:
            if not is_early:
                raise
            day = None  # its message would quote the shifted year
        if not day:
            raise TableError(column.fault(row, "should be a date."))
        found[cell] = day.replace(year=day.year - SHIFT * is_early)
    return found


def _later(cell: Cell) -> Cell:
    return EARLY_YEAR.sub(lambda year: str(int(year[0]) + SHIFT), cell) if isinstance(cell, str) else cell


def _has_short_year(cell: Cell) -> bool:
    spelled = plain(cell).partition(" ")[0]
    return not re.search(r"\d{4}", plain(cell)) and bool(NUMERIC.fullmatch(spelled) or re.search("[a-z]", spelled))


def _with_centuries(days: list[date], short: list[bool]) -> list[date]:
    """A spreadsheet writes 1943 as 43. From the newest row back, each such year is the nearest to its neighbour."""
    rising = sum((one < two) - (one > two) for one, two in pairwise(days) if abs(one.year - two.year) < 50) >= 0
    order = range(len(days))[:: -1 if rising else 1]
    for later, earlier in pairwise(order):
        centuries = round((days[earlier].year - days[later].year) / 100)
        if short[earlier] and centuries > 0:
            with suppress(ValueError):
                days[earlier] = days[earlier].replace(year=days[earlier].year - 100 * centuries)
    return days
