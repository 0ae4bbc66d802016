"""Reads the rows of one price table, reporting each cell that it cannot use."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from fcp.tabular.alignment import Alignment
from fcp.tabular.cells import is_missing, plain, text
from fcp.tabular.dates import Dates
from fcp.tabular.errors import TableError
from fcp.tabular.numbers import Numbers, readings
from fcp.tabular.sheets import Column, Row
from units.prices import headings
from units.prices.headings import Unit, stated_unit
from units.prices.layouts import Layout

PRICE_LIMIT = 1_000_000
UNNAMED = "Price"
SUMMARY = re.compile(r"(grand |sub-?)?(totals?|sum|average|avg|mean|min|minimum|max|maximum):?")
RUN_TOGETHER = re.compile(
    r"(\d[-/. ](\d\d?|[A-Za-z]{3})[-/. ]\d+|^[A-Za-z]{3} \d\d?,? \d{4})[\s,;|]+[-$]?\d+([.,]\d+)?($|[\s,;|])"
)


@dataclass(frozen=True, slots=True)
class Quote:
    label: str
    unit: Unit | None
    day: date
    price: Decimal
    column: Column
    row: Row


class QuoteReader:
    """`title` names the series of a table that does not name it itself."""

    def __init__(self, layout: Layout, title: str, date_order: str | None, decimal_mark: str | None) -> None:
        self.layout = layout
        self.problems: list[str] = []
        self._alignment = Alignment(layout.table)
        self._dates = Dates(layout.day, date_order or _publishers_order(layout))
        self._numbers = {column: Numbers(column, decimal_mark) for column in layout.prices}
        self._labels = _column_labels(layout, title)
        self._units = {column: _column_unit(layout, column) for column in layout.prices}
        self._range = []
        with suppress(TableError):  # the range is only a check on the price
            self._range = [Numbers(column, decimal_mark) for column in (layout.low, layout.high) if column]

    def quotes(self) -> Iterator[Quote]:
        for row in self.layout.table.rows:
            try:
                yield from self._row(row)
            except TableError as error:
                self.problems.append(str(error))

    def _row(self, row: Row) -> Iterator[Quote]:
        layout = self.layout
        priced = [column for column in layout.prices if not is_missing(column.cell(row))]
        if SUMMARY.fullmatch(plain(row.filled()[0])) and not re.search(r"\d", layout.day.text(row)):
            return
        if priced or any(map(readings, row.cells)):
            self._alignment.check(row)
        if not priced:  # a holiday or a footnote, unless the separator is wrong
            if len(row.filled()) == 1 and RUN_TOGETHER.search(text(row.filled()[0])):
                column = Column(layout.table, len(row.cells) - 1, "")
                raise TableError(column.fault(row, "holds a whole row. Use the same separator as the other rows."))
            return
        day = self._dates.read(row)
        if day is None:
            raise TableError(layout.day.fault(row, "gives no date for the row's price."))
        if layout.hubs and is_missing(layout.hubs[0].cell(row)):
            raise TableError(layout.hubs[0].fault(row, "does not say which series the row's price is of."))
        for column in priced:
            try:
                yield self._quote(row, column, day)
            except TableError as error:
                self.problems.append(str(error))

    def _quote(self, row: Row, column: Column, day: date) -> Quote:
        layout = self.layout
        price = self._numbers[column].read(row)
        if price is None or abs(price) >= PRICE_LIMIT:
            raise TableError(column.fault(row, "is too large to be a fuel price."))
        self._check_range(row, column, price)
        label, unit = self._labels[column], self._units[column]
        if layout.hubs:
            names = [hub.text(row) for hub in layout.hubs] + [label] * (len(layout.prices) > 1)
            label = ", ".join(filter(None, names))
            unit = unit or stated_unit(label)
        for stating in layout.units:
            unit = headings.restated(unit, stating.cell(row))
        return Quote(label, unit, day, price.scaleb(-2) if unit and unit.in_cents else price, column, row)

    def _check_range(self, row: Row, column: Column, price: Decimal) -> None:
        try:
            ends = [end for numbers in self._range if (end := numbers.read(row)) is not None]
        except TableError:
            return
        if len(ends) == 2 and not ends[0] <= price <= ends[1]:
            low, high = (format(end.normalize(), "f") for end in ends)
            self.problems.append(
                f"{column.where(row)}: {price.normalize():f} is not between the row's low of {low} and high of {high}. "
                "It is kept, so check it."
            )


def _publishers_order(layout: Layout) -> str | None:
    """EIA's downloads put the month first and pad only the month, a form that saving them again does not keep."""
    table = layout.table
    from_eia = any("eia.gov" in text(cell) for row in table.above for cell in row.cells)
    as_downloaded = any(re.fullmatch(r"0\d/\d/\d{4}", layout.day.text(row)) for row in table.rows)
    return "mdy" if from_eia and as_downloaded else None


def _column_labels(layout: Layout, title: str) -> dict[Column, str]:
    uses = Counter(plain(column.name) for column in layout.table.columns)
    unnamed = {column for column in layout.prices if not column.name or headings.measure(column.name) is not None}
    labels = {}
    for column in layout.prices:
        label = title or UNNAMED if column in unnamed else column.name
        if uses[plain(column.name)] > 1 and (column.name or len(layout.prices) > 1):
            group = _group_heading(column)
            label = f"{group}, {column.name}".strip(", ") if group else f"{label}, column {column.letter}"
        elif len(unnamed) > 1:
            label = column.name or label
        labels[column] = label
    return labels


def _group_heading(column: Column) -> str:
    """The name over a run of columns, in a header of two rows."""
    above = column.table.above
    if not above or len(above[-1].filled()) < 2:
        return ""
    return next((text(cell) for cell in reversed(above[-1].cells[: column.index + 1]) if cell != ""), "")


def _column_unit(layout: Layout, column: Column) -> Unit | None:
    """From the heading, the row under it, the high's heading, or the titles: the column's own line, or all."""
    unit = stated_unit(column.name) or (stated_unit(column.cell(layout.units_row)) if layout.units_row else None)
    if unit := unit or (stated_unit(layout.high.name) if layout.high else None):
        return unit
    above = layout.table.above
    own = [row for row in above if column.name and plain(row.at(0)) == plain(column.name)]
    stated = {stated_unit(cell) for row in own or above for cell in row.filled()} - {None}
    if len(stated) == 1 and (own or not any(stated_unit(other.name) for other in layout.prices)):
        return stated.pop()
    return None
