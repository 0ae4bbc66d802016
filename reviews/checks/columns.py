"""Which column of an offer file holds what, and what its cells say."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Generic, TypeVar

from fcp.pages.forms import FIRST_DAY, LAST_DAY
from fcp.tabular import cells, numbers
from fcp.tabular.cells import Cell
from fcp.tabular.dates import Dates
from fcp.tabular.errors import TableError
from fcp.tabular.numbers import Numbers
from fcp.tabular.sheets import Column, Row, Table, is_named
from reviews.checks.offers import ALL_DAY, read_hours
from reviews.methods.method import Stage
from units.costs.offer import MOST_OUTPUTS
from units.registry.models import Fuel, Shape

Value = TypeVar("Value")

UNIT = ("unit id", "unit", "unit name", "resource id", "resource", "resource name")
DAY = ("operating day", "operating date", "market day", "day", "date")
HOURS = ("hours ending", "hour ending", "hours", "hour", "he")
FROM = ("from hour ending", "hour ending from", "from he", "he from", "from hour", "first hour", "start hour", "from")
TO = ("to hour ending", "hour ending to", "to he", "he to", "to hour", "last hour", "end hour", "to")
NO_LOAD = ("no load", "no load cost")
START = ("start", "start cost", "start up", "start up cost")
MW, PRICE = ("mw", "output"), ("price", "offer price")
POINT_NUMBER = ("point", "segment")
LARGEST = 10**9


def _squeezed(cell: Cell) -> str:
    return "".join(cells.words(cell))


def _spellings(choices: Iterable[tuple[str, object]], **others: str) -> dict[str, str]:
    return {_squeezed(str(name)): value for value, label in choices for name in (value, label)} | others


FUELS = _spellings(Fuel.choices, ng="gas", fueloil="oil", diesel="oil")
SHAPES = _spellings(Shape.choices, step="stepped", slope="sloped")
STAGES = _spellings(Stage.choices, da="day_ahead")


class Values(Generic[Value]):
    """A column's values. Each different cell is read once, which keeps a long file quick and small."""

    def __init__(self, column: Column, reader: Callable[[Column], Callable[[Row], Value]]) -> None:
        self.column = column
        firsts = _first_rows(column)
        read = reader(replace(column, table=replace(column.table, rows=list(firsts.values()))))
        self._values: dict[Cell, Value] = {}
        self._complaints: dict[Cell, str] = {}
        for cell, row in firsts.items():
            try:
                self._values[cell] = read(row)
            except TableError as error:
                self._complaints[cell] = str(error).removeprefix(column.where(row))

    def __call__(self, row: Row) -> Value:
        cell = self.column.cell(row)
        if cell in self._complaints:
            raise TableError(self.column.where(row) + self._complaints[cell])
        return self._values[cell]


class Columns:
    """Raises `TableError` if the header, or a whole column, cannot be read."""

    def __init__(self, table: Table, date_order: str, decimal_mark: str) -> None:
        self.table = table
        self._known: set[Column | None] = {table.column(POINT_NUMBER)}
        unit, day = self._find(UNIT), self._find(DAY)
        assert unit and day
        self.unit, self.day = unit, Values(day, lambda column: _days(Dates(column, date_order)))
        self.fuel = self._choice(("fuel", "fuel type"), FUELS, Fuel.labels)
        self.shape = self._choice(("shape", "offer shape"), SHAPES, Shape.labels)
        self.stage = self._choice(("stage", "offer stage"), STAGES, Stage.labels)
        self._hours = [Values(column, _hours) for column in self._hour_columns()]

        pairs = self._pairs()
        no_load, start = self._find(NO_LOAD), self._find(START)
        figures = [column for column in (no_load, start, *(column for pair in pairs for column in pair)) if column]
        mark = decimal_mark or _proven_mark(figures)
        amounts = {column: Values(column, lambda column: _amounts(Numbers(column, mark))) for column in figures}
        self.no_load = amounts[no_load] if no_load else _no_amount
        self.start = amounts[start] if start else _no_amount
        self.pairs = [(amounts[mw], amounts[price]) for mw, price in pairs]

    @property
    def unread(self) -> list[Column]:
        return [c for c in self.table.columns if c.name and c not in self._known and not is_named(c.name, UNIT)]

    def hours(self, row: Row) -> tuple[int, int]:
        spans = [values(row) for values in self._hours]
        if len(spans) < 2 or spans[0] == spans[1]:
            return spans[0] if spans else ALL_DAY
        for values, (first, last) in zip(self._hours, spans, strict=True):
            if first != last:
                raise TableError(values.column.fault(row, "is not one hour ending. Give both hours, or neither."))
        if spans[0] > spans[1]:
            raise TableError(self._hours[1].column.fault(row, "is before the first hour."))
        return spans[0][0], spans[1][0]

    def _find(self, aliases: Iterable[str]) -> Column | None:
        self._known.add(column := self.table.column(aliases))
        return column

    def _both(self, one: Column | None, other: Column | None, lacks: str) -> list[Column]:
        found = [column for column in (one, other) if column]
        if len(found) == 1:
            raise TableError(found[0].fault(self.table.header, f"has no column to go with it. {lacks}"))
        return found

    def _hour_columns(self) -> list[Column]:
        ends = self._both(self._find(FROM), self._find(TO), 'Give both "From hour" and "To hour".')
        return ends or list(filter(None, [self._find(HOURS)]))

    def _pairs(self) -> list[list[Column]]:
        lacks, header = "Each MW column needs its price column.", self.table.header
        for column in self.table.columns:
            if (parts := re.fullmatch(r"(?:mw|price)(\d{1,9})", _squeezed(column.name))) and not (
                1 <= int(parts[1]) <= MOST_OUTPUTS
            ):
                raise TableError(column.fault(header, f"is not one of an offer's points, from 1 to {MOST_OUTPUTS}."))
        numbered = [
            self._both(self._find(_numbered(MW, n)), self._find(_numbered(PRICE, n)), lacks)
            for n in range(1, MOST_OUTPUTS + 1)
        ]
        self.is_long = not any(numbered)
        pairs = [self._both(self._find(MW), self._find(PRICE), lacks)] if self.is_long else numbered
        if not any(pairs):
            raise TableError(
                f'{self.table.where(header)} has no columns named "MW 1" and "Price 1", or "MW" and "Price".'
            )
        return [pair for pair in pairs if pair]

    def _choice(self, aliases: Iterable[str], spellings: dict[str, str], labels: list) -> Callable[[Row], str]:
        if (column := self._find(aliases)) is None:
            return lambda row: ""

        def read(row: Row) -> str:
            if cells.is_missing(cell := column.cell(row)):
                return ""
            if _squeezed(cell) not in spellings:
                raise TableError(column.fault(row, f"is not one of: {', '.join(labels)}."))
            return spellings[_squeezed(cell)]

        return Values(column, lambda _: read)


def _numbered(names: Iterable[str], n: int) -> list[str]:
    return [spelled for name in names for spelled in (f"{name} {n}", f"{name} {n:02}", f"segment {n} {name}")]


def _first_rows(column: Column) -> dict[Cell, Row]:
    firsts: dict[Cell, Row] = {}
    for row in column.table.rows:
        firsts.setdefault(column.cell(row), row)
    return firsts


def _proven_mark(columns: list[Column]) -> str:
    """Prices like 45.69 show what 1,250 means in a column of start costs."""
    readings = (numbers.readings(cell) for column in columns for cell in _first_rows(column))
    marks = {mark for found in readings if len(found) == 1 for mark in found}
    return marks.pop() if len(marks) == 1 else ""


def _days(dates: Dates) -> Callable[[Row], date]:
    def read(row: Row) -> date:
        day = dates.read(row)
        if day is None or not FIRST_DAY <= day <= LAST_DAY:
            raise TableError(dates.column.fault(row, f"is not a day from {FIRST_DAY.year} to {LAST_DAY.year}."))
        return day

    return read


def _amounts(amounts: Numbers) -> Callable[[Row], Decimal | None]:
    def read(row: Row) -> Decimal | None:
        # A formula that failed must not pass as a cost that was not offered.
        if cells.plain(amounts.column.cell(row)).startswith(("#", "nan")):
            raise TableError(amounts.column.fault(row, "is not a number."))
        if (amount := amounts.read(row)) and abs(amount) >= LARGEST:
            raise TableError(amounts.column.fault(row, "is too large."))
        return amount

    return read


def _no_amount(row: Row) -> Decimal | None:
    return None


def _hours(column: Column) -> Callable[[Row], tuple[int, int]]:
    def read(row: Row) -> tuple[int, int]:
        cell = column.cell(row)
        if hours := read_hours("" if cells.is_missing(cell) else cells.plain(cell)):
            return hours
        advice = ' A spreadsheet turns 1-10 into a date, so write "1 to 10".' if re.search("[-/]", str(cell)) else ""
        raise TableError(column.fault(row, f"is not an hour ending from 1 to 24, or a run of them.{advice}"))

    return read
