"""Dates in a column, whose order of day and month is decided from all of its cells."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

from fcp.tabular.cells import Cell, is_missing, plain, quoted
from fcp.tabular.errors import AmbiguityError, TableError
from fcp.tabular.sheets import Column, Row

ORDERS = ("mdy", "dmy")
FIRST_YEAR, LAST_YEAR = 1901, 2100
SERIALS = range(20_000, 73_000)  # 1954 to 2099; a smaller number is more likely a year or an amount
LONGEST = 60
EASTERN = ZoneInfo("America/New_York")
MONTH_NAMES = "january february march april may june july august september october november december"
MONTHS = {name[:size]: number for number, name in enumerate(MONTH_NAMES.split(), 1) for size in (3, 4, 9)}
WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* ")
TIME = re.compile(r"(?:t|,? )\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m)? ?(?:e[sd]?t|(z|utc|gmt|[-+]\d\d(?::?\d\d)?))?$")
YEAR_FIRST = re.compile(r"(\d{4})([-/.]?)(\d\d)\2(\d\d)|(\d{4})[-/. ](\d\d?|[a-z]+)[-/. ](\d\d?)", re.ASCII)
NUMERIC = re.compile(r"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)", re.ASCII)
YEAR = r"[-/., ]+(?P<year>\d{4}|\d\d)"
NAMED = (
    re.compile(rf"(?P<day>\d\d?)(?:st|nd|rd|th)?[-/. ]*(?P<month>[a-z]+){YEAR}", re.ASCII),
    re.compile(rf"(?P<month>[a-z]+)[-/. ]*(?P<day>\d\d?)(?:st|nd|rd|th)?{YEAR}", re.ASCII),
)
FIX = "Write the dates as YYYY-MM-DD"


class Dates:
    """Reads a column's dates. `date_order`, "mdy" or "dmy", settles a column that does not settle itself."""

    def __init__(self, column: Column, date_order: str | None = None) -> None:
        if date_order and date_order not in ORDERS:
            raise TableError('The date order must be "mdy" or "dmy".')
        self.column = column
        day_zero = column.table.sheet.day_zero
        self._readings = {row.number: readings(column.cell(row), day_zero) for row in column.table.rows}
        self._order = self._decide(date_order)
        self._refuse_half_converted()
        if not date_order:
            self._refuse_year_first()

    def read(self, row: Row) -> date | None:
        """The row's date, or None where it has none. Anything else raises `TableError`, naming the cell."""
        found, cell = self._readings[row.number], self.column.cell(row)
        if self._order in found:
            return found[self._order]
        if is_missing(cell):
            return None
        if found:
            complaint = f"is not a date with the {'month' if self._order == 'mdy' else 'day'} first."
        elif _serial(plain(cell)):
            complaint = f"may be a spreadsheet's day number, but the file does not say if from 1900 or 1904. {FIX}."
        elif _changes_day_in_new_york(plain(cell)):
            complaint = f"is on another day in New York. {FIX}, with no time."
        else:
            complaint = f"is not a date from {FIRST_YEAR} to {LAST_YEAR}."
        raise TableError(self.column.fault(row, complaint))

    def _decide(self, told: str | None) -> str:
        proof: dict[str, Row] = {}
        unclear = None
        for row in self.column.table.rows:
            found = self._readings[row.number]
            if len(found) == 1:
                proof.setdefault(next(iter(found)), row)
            elif found and found["mdy"] != found["dmy"]:
                unclear = unclear or row
        if len(proof) == 1:
            return next(iter(proof))
        if told:
            return told
        if proof:
            other = f"{quoted(self.column.cell(proof['mdy']))} in row {proof['mdy'].number}"
            complaint = f"has the day first, but {other} has the month first. {FIX}, or say which comes first."
            raise AmbiguityError(self.column.fault(proof["dmy"], complaint), "date_order")
        if unclear:
            one, two = (f"{day.day} {day:%B %Y}" for day in self._readings[unclear.number].values())
            complaint = (
                f"could be {one} or {two}, and nothing else in the column settles it. "
                f"{FIX}, or say whether the month or the day comes first."
            )
            raise AmbiguityError(self.column.fault(unclear, complaint), "date_order")
        return "mdy"

    def _refuse_half_converted(self) -> None:
        """A spreadsheet set to the other order leaves 13/01 as text, and turns 12/01 into the wrong date."""
        rows = self.column.table.rows
        typed = {row.number: cell for row in rows if isinstance(cell := self.column.cell(row), date)}
        left = [row for row in rows if len(self._readings[row.number]) == 1]
        if not typed or not left or any(day.day > 12 for day in typed.values()):
            return
        as_read = {number: found[self._order] for number, found in self._readings.items() if self._order in found}
        swapped = as_read | {number: date(day.year, day.day, day.month) for number, day in typed.items()}
        if _distance(swapped.values()) < _distance(as_read.values()):
            complaint = (
                "is text among date cells whose day and month look swapped, as happens when a file is opened "
                "with other regional settings. Use the file as it was downloaded."
            )
            raise TableError(self.column.fault(left[0], complaint))

    def _refuse_year_first(self) -> None:
        """24/01/15, 24/01/16 and 24/01/17 are more likely three days running than one day in three years."""
        rows = [row for row in self.column.table.rows if self._order in self._readings[row.number]]
        year_first = []
        for row in rows:
            parts = NUMERIC.fullmatch(plain(self.column.cell(row)))
            if not parts or len(parts[1]) != 2 or len(parts[3]) != 2 or not (day := _day(*parts.groups())):
                return
            year_first.append(day)
        if 10 * _distance(year_first) < _distance(self._readings[row.number][self._order] for row in rows):
            raise TableError(self.column.fault(rows[0], f"may have its year first or last. {FIX}."))


def readings(cell: Cell, day_zero: date | None = None) -> dict[str, date]:
    """The cell's day under each order that it fits. Day numbers are read only if `day_zero` is known."""
    spelled = plain(cell)
    if len(spelled) > LONGEST or _changes_day_in_new_york(spelled):
        return {}
    spelled = re.sub("[‐-–−]", "-", TIME.sub("", WEEKDAY.sub("", spelled)))
    day = None
    if parts := NUMERIC.fullmatch(spelled):
        both = {"mdy": _day(parts[3], parts[1], parts[2]), "dmy": _day(parts[3], parts[2], parts[1])}
        return {order: found for order, found in both.items() if found}
    if parts := YEAR_FIRST.fullmatch(spelled):
        day = _day(*(parts.group(1, 3, 4) if parts[1] else parts.group(5, 6, 7)))
    elif parts := NAMED[0].fullmatch(spelled) or NAMED[1].fullmatch(spelled):
        day = _day(*parts.group("year", "month", "day"))
    elif day_zero and (serial := _serial(spelled)):
        day = day_zero + timedelta(days=serial)
    return dict.fromkeys(ORDERS, day) if day else {}


def _day(year: str, month: str, day: str) -> date | None:
    full_year = int(year) if len(year) == 4 else int(year) + (1900 if int(year) >= 69 else 2000)
    with suppress(ValueError):
        if FIRST_YEAR <= full_year <= LAST_YEAR:
            return date(full_year, MONTHS.get(month) or int(month), int(day))
    return None


def _serial(spelled: str) -> int | None:
    parts = re.fullmatch(r"(\d{5})(\.\d+)?", spelled, re.ASCII)
    return int(parts[1]) if parts and int(parts[1]) in SERIALS else None


def _changes_day_in_new_york(spelled: str) -> bool:
    """Midnight in any zone is how programs write a plain date. Another time with a zone is a real moment."""
    stamp = TIME.search(spelled) if ":" in spelled else None
    if not stamp or not stamp[1]:
        return False
    with suppress(ValueError, OverflowError):
        moment = datetime.fromisoformat(re.sub(" ?(utc|gmt)$", "z", spelled).upper())
        return moment.time() != time.min and moment.astimezone(EASTERN).date() != moment.date()
    return False


def _distance(days: Iterable[date]) -> int:
    """The days travelled in going down the column, which is least when the dates are read rightly."""
    return sum(abs((later - earlier).days) for earlier, later in pairwise(days))
