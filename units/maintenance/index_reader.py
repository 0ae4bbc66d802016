"""Reading an escalation index: a value for each year, or finer values that are averaged by calendar year."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from math import gcd
from typing import NamedTuple

from fcp import words
from fcp.tabular import dates, numbers
from fcp.tabular.cells import Cell, plain
from fcp.tabular.errors import TableError
from fcp.tabular.matching import Match, match
from fcp.tabular.records import Field, Record, Records
from fcp.tabular.sheets import HEADER_SEARCH_ROWS, Column, Sheet, is_named
from units.costs.working import rounded
from units.maintenance.periods import month_in, year_and_month_in, year_in

PLACES = 6
MOST_VALUES = 40_000  # a century of days
WHEN = Field("when", "text", ("Year or date", "Date", "Observation date", "Year", "Period", "Month", "Quarter"))
PART = Field("part", "text", ("Month or quarter", "Month", "Quarter", "Period"), required=False)
VALUE = Field("value", "number", ("Index", "Index value", "Escalation index", "Value"), required=False, large=True)
FIELDS = (WHEN, PART, VALUE)
WHOLE_YEAR = ("m13", "annual")  # BLS lists a year's average as a thirteenth month
PARTS = {12: "months", 4: "quarters", 2: "half-years"}
SLACK_DAYS = 7  # daily and weekly series skip the holidays at each end of a year


class Observation(NamedTuple):
    day: date
    value: Decimal
    whole_year: bool


@dataclass(frozen=True)
class IndexYear:
    year: int
    value: Decimal
    count: int
    partial: str  # how much of the year its values cover, if not all


def match_index(sheets: list[Sheet]) -> Match:
    """FRED heads the values with the series' own code, so a lone other column of numbers is taken for them."""
    shown = [sheet for sheet in sheets if not sheet.hidden]
    headed = [table for sheet in shown if (table := _from_header(sheet))]
    if len(headed) > 1:
        raise TableError("More than one sheet holds dated values. Save the one to import as a file of its own.")
    found = match(headed or sheets, FIELDS)
    places = found.places
    if "when" in places and not is_named(found.table.columns[places["when"]].name, ["Year", WHEN.headings[0]]):
        places.pop("part", None)
    others = [column for column in found.table.columns if column.name and column.index not in places.values()]
    if len(others) > 1:
        others = [column for column in others if any(numbers.readings(column.cell(row)) for row in found.table.rows)]
    if "value" not in places and "when" in places and len(others) == 1:
        places["value"] = others[0].index
    return found


def _from_header(sheet: Sheet) -> Sheet | None:
    for at, row in enumerate(sheet.rows[:HEADER_SEARCH_ROWS]):
        if len(row.filled()) > 1 and any(is_named(cell, WHEN.headings) for cell in row.cells):
            return replace(sheet, rows=sheet.rows[at:])
    return None


def years_in(records: Records, date_order: str | None = None) -> list[IndexYear]:
    """Each problem with a row is added to `records`."""
    if "value" not in records.columns:
        raise TableError('No column is headed "Index". Head the values so, or match a column to it.')
    column = records.columns["when"]
    days = dates.Dates(column, date_order or _order_of_firsts(column))
    seen: dict[date, int] = {}
    by_year: dict[int, list[Observation]] = defaultdict(list)
    blanks = sum(record.values["value"] is None for record in records.records)
    for record in records.records:
        if not (found := _observation(records, record, days)):
            continue
        year = by_year[found.day.year]
        if year and (found.whole_year or year[0].whole_year):
            records.fault(record.row, "when", f"gives {found.day.year} again, which has a value for the whole year.")
        elif seen.setdefault(found.day, record.row.number) != record.row.number:
            records.fault(record.row, "when", f"is also in row {seen[found.day]}.")
        else:
            year.append(found)
    if blanks:
        records.notes.append(f"Left out, with no value: {words.count(blanks, 'row')}.")
    if not by_year and not records.faults:
        raise TableError("The file has no index values.")
    months = [one.day.month for year in by_year.values() for one in year if not one.whole_year]
    per_year = 12 // gcd(12, *(month - months[0] for month in months))
    return [_averaged(year, found, per_year) for year, found in sorted(by_year.items())]


def _order_of_firsts(column: Column) -> str | None:
    """1/1/2024, 2/1/2024 and 1/1/2025 are firsts of months, not the first days of two Januaries."""
    found = [both for row in column.table.rows if (both := dates.readings(column.cell(row)))]
    firsts = [order for order in dates.ORDERS if all(order in both and both[order].day == 1 for both in found)]
    return firsts[0] if firsts and len({both[firsts[0]].year for both in found}) > 1 else None


def _observation(records: Records, record: Record, days: dates.Dates) -> Observation | None:
    row, value, part = record.row, record.values["value"], record.values["part"]
    if value is None:
        return None
    cell, year = records.columns["when"].cell(row), year_in(record.values["when"])
    if rounded(value, PLACES) <= 0:
        records.fault(row, "value", "is not above zero, as an index must be.")
    elif year and part is None:
        return Observation(date(year, 1, 1), value, whole_year=True)
    elif year and plain(part) in WHOLE_YEAR:
        records.notes.append(f"{records.table.where(row)} is left out as the year's own average.")
    elif year:
        if month := month_in(_as_named(records.columns["part"], part)):
            return Observation(date(year, month, 1), value, whole_year=False)
        records.fault(row, "part", "is not a month or a quarter.")
    elif named := year_and_month_in(cell):
        return Observation(date(*named, 1), value, whole_year=False)
    else:
        try:
            return Observation(day, value, whole_year=False) if (day := days.read(row)) else None
        except TableError as error:
            records.faults.append((row.number, f"{error} A year, month or quarter is like 2024, 2024-03 or 2024 Q1."))
    return None


def _as_named(column: Column, part: Cell) -> Cell:
    return f"q{part}" if is_named(column.name, ["Quarter"]) and str(part).isdigit() else part


def _averaged(year: int, found: list[Observation], per_year: int) -> IndexYear:
    mean = sum((Fraction(one.value) for one in found), Fraction(0)) / len(found)
    first, last = min(one.day for one in found), max(one.day for one in found)
    months, partial = len({one.day.month for one in found}), ""
    if months < per_year and not found[0].whole_year:
        partial = f"{months} of {per_year} {PARTS.get(per_year, 'periods')}"
    elif len(found) > months and max(first - date(year, 1, 1), date(year, 12, 31) - last).days > SLACK_DAYS:
        partial = f"{words.day(first)} to {words.day(last)}"
    return IndexYear(year, Decimal(f"{rounded(mean, PLACES).normalize():f}"), len(found), partial)
