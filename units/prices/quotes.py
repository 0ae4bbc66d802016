"""Reads the rows of one price table, reporting each cell that it cannot use."""

import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from fcp.tabular.cells import is_missing, plain
from fcp.tabular.dates import Dates
from fcp.tabular.errors import TableError
from fcp.tabular.numbers import Numbers
from fcp.tabular.sheets import Column, Row
from units.prices import headings
from units.prices.headings import Unit, stated_unit
from units.prices.layouts import Layout
from units.prices.surroundings import LONGEST_LABEL

PRICE_LIMIT = 1_000_000
UNNAMED = "Price"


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
        self._dates = Dates(layout.day, date_order or _publishers_order(layout))
        self._numbers = {column: Numbers(column, decimal_mark) for column in layout.prices}
        self._labels = _column_labels(layout, title)
        self._units = _column_units(layout)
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
        facts = layout.surroundings.facts(row)
        if facts.is_summary and not re.search(r"\d", layout.day.text(row)):
            return
        if facts.misalignment and (priced or facts.has_figures):
            raise TableError(facts.misalignment)
        if not priced:  # a holiday or a footnote, unless the separator is wrong
            if facts.is_run_together:
                column = Column(layout.table, len(row.cells) - 1, "")
                raise TableError(column.fault(row, "holds a whole row. Use the same separator as the other rows."))
            return
        day = self._dates.read(row)
        if day is None:
            raise TableError(layout.day.fault(row, "gives no date for the row's price."))
        if layout.hubs and is_missing(layout.hubs[0].cell(row)):
            raise TableError(layout.hubs[0].fault(row, "does not say which series the row's price is of."))
        hub = ", ".join(filter(None, (column.text(row) for column in layout.hubs)))
        for column in priced:
            try:
                yield self._quote(row, column, day, hub)
            except TableError as error:
                self.problems.append(str(error))

    def _quote(self, row: Row, column: Column, day: date, hub: str) -> Quote:
        layout = self.layout
        price = self._numbers[column].read(row)
        if price is None or abs(price) >= PRICE_LIMIT:
            raise TableError(column.fault(row, "is too large to be a fuel price."))
        self._check_range(row, column, price)
        label, unit = self._labels[column], self._units[column]
        if layout.hubs and len(layout.prices) == 1:
            label = ""
        if len(hub) + len(label) > LONGEST_LABEL:
            raise TableError(f"{column.where(row)}: the series' name is over {LONGEST_LABEL} characters. Shorten it.")
        if layout.hubs:
            label = sys.intern(f"{hub}, {label}" if label else hub)  # one copy, however many rows repeat it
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
    as_downloaded = (re.fullmatch(r"0\d/\d/\d{4}", layout.day.text(row)) for row in layout.table.rows)
    return "mdy" if layout.surroundings.is_from_eia and any(as_downloaded) else None


def _column_labels(layout: Layout, title: str) -> dict[Column, str]:
    uses = layout.surroundings.heading_uses
    unnamed = {column for column in layout.prices if not column.name or headings.measure(column.name) is not None}
    labels = {}
    for column in layout.prices:
        label = title or UNNAMED if column in unnamed else column.name
        if uses[plain(column.name)] > 1 and (column.name or len(layout.prices) > 1):
            group = layout.surroundings.group_heading(column)
            label = f"{group}, {column.name}".strip(", ") if group else f"{label}, column {column.letter}"
        elif len(unnamed) > 1:
            label = column.name or label
        labels[column] = label
    return labels


def _column_units(layout: Layout) -> dict[Column, Unit | None]:
    """From the heading, the row under it, the high's heading, or the titles: the column's own line, or all."""
    around, units = layout.surroundings, {}
    of_all = set() if any(stated_unit(column.name) for column in layout.prices) else around.units
    of_high = stated_unit(layout.high.name) if layout.high else None
    for column in layout.prices:
        unit = stated_unit(column.name) or (stated_unit(column.cell(layout.units_row)) if layout.units_row else None)
        titled = around.units_by_line.get(plain(column.name), of_all) if column.name else of_all
        units[column] = unit or of_high or (next(iter(titled)) if len(titled) == 1 else None)
    return units
