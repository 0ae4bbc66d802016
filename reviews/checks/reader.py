"""Reads a file of offers. Every row ends up in an offer or in an `Unreadable`; none is dropped."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from itertools import chain
from typing import TypeVar

from fcp import words
from fcp.tabular.alignment import Alignment
from fcp.tabular.cells import plain, quoted
from fcp.tabular.errors import TableError
from fcp.tabular.reading import read_sheets
from fcp.tabular.sheets import Row, Table, find_table
from reviews.checks.columns import DAY, UNIT, Columns
from reviews.checks.offers import Offered, Point, Unreadable
from units.costs.offer import MOST_OUTPUTS

Said = TypeVar("Said", Decimal, str)

TEMPLATE = (
    *("Unit ID", "Operating Day", "From hour", "To hour", "Fuel", "No-load", "Start", "Shape", "Stage"),
    *(f"{name} {n}" for n in range(1, MOST_OUTPUTS + 1) for name in ("MW", "Price")),
)


class OfferFile:
    """Raises `TableError` if the file as a whole cannot be read."""

    def __init__(self, data: bytes, date_order: str = "", decimal_mark: str = "") -> None:
        self.tables: list[OfferTable] = []
        self.notes: list[str] = []
        for sheet in read_sheets(data):
            if (table := find_table(sheet, {"unit": UNIT, "day": DAY})) is None:
                self.notes.append(f"Sheet {quoted(sheet.name)} has no table of offers, so it was not read.")
                continue
            table = replace(table, rows=[row for row in table.rows if row.cells != table.header.cells])
            self.tables.append(OfferTable(table, Columns(table, date_order, decimal_mark)))
            if unread := self.tables[-1].columns.unread:
                names = words.listed((quoted(column.name) for column in unread), 10)
                self.notes.append(f"{table.where(table.header)}: nothing under {names} was read or checked.")
        if not self.tables:
            raise TableError('No row has the headings "Unit ID" and "Operating Day". Start from the template.')
        if not len(self):
            raise TableError("The file has headings, but no offers under them.")

    def __len__(self) -> int:
        return sum(len(table.groups if table.columns.is_long else table.table.rows) for table in self.tables)

    def __iter__(self) -> Iterator[Offered | Unreadable]:
        return chain.from_iterable(self.tables)


class OfferTable:
    def __init__(self, table: Table, columns: Columns) -> None:
        self.table, self.columns = table, columns
        self.alignment = Alignment(table)
        self._strays: dict[int, str] = {}  # rows that may be a point of any offer, with the unit that each names

    def __iter__(self) -> Iterator[Offered | Unreadable]:
        for rows in self.groups if self.columns.is_long else ([row] for row in self.table.rows):
            place = self.table.where(rows[0]) + (f" and {len(rows) - 1} more" if rows[1:] else "")
            try:
                yield self._offer(rows, place)
            except TableError as error:
                yield Unreadable(place, self.columns.unit.text(rows[0]), str(error))

    @cached_property
    def groups(self) -> list[list[Row]]:
        """In the long layout, the rows of each offer, wherever they are in the table."""
        groups: dict[object, list[Row]] = {}
        for row in self.table.rows:
            try:
                head = self._head(row)
                key: object = (head.unit.casefold(), head.day, head.hours, head.fuel, head.stage)
            except TableError:
                key, self._strays[row.number] = row.number, plain(self.columns.unit.cell(row))
            groups.setdefault(key, []).append(row)
        return list(groups.values())

    def _head(self, row: Row) -> Offered:
        self.alignment.check(row)
        columns = self.columns
        if not (unit := columns.unit.text(row)):
            raise TableError(columns.unit.fault(row, "names no unit."))
        return Offered(
            unit, columns.day(row), fuel=columns.fuel(row), hours=columns.hours(row), stage=columns.stage(row)
        )

    def _offer(self, rows: list[Row], place: str) -> Offered:
        head, columns = self._head(rows[0]), self.columns
        points = [point for row in rows for point in self._points(row)]
        if columns.is_long:
            self._refuse_if_incomplete(rows)
            points.sort(key=lambda point: point[0])
        no_load = self._only(rows, columns.no_load, "no-load cost")
        start = self._only(rows, columns.start, "start cost")
        shape = self._only(rows, lambda row: columns.shape(row) or None, "shape") or ""
        return replace(head, points=points, no_load=no_load, start=start, shape=shape, place=place)

    def _points(self, row: Row) -> Iterator[Point]:
        for outputs, prices in self.columns.pairs:
            mw, price = outputs(row), prices(row)
            if mw is not None and price is not None:
                yield mw, price
            elif mw is not None:
                raise TableError(prices.column.fault(row, f"gives no price for {words.number(mw)} MW."))
            elif price is not None:
                raise TableError(outputs.column.fault(row, f"gives no output for the price {words.dollars(price)}."))

    def _only(self, rows: list[Row], read: Callable[[Row], Said | None], name: str) -> Said | None:
        """What belongs to the whole offer may be on one of its rows, or repeated."""
        said = {value: row for row in rows if (value := read(row)) is not None}
        if len(said) > 1:
            one, other, *_ = said.values()
            raise TableError(f"{self.table.where(other)} gives another {name} than row {one.number} of the same offer.")
        return next(iter(said), None)

    def _refuse_if_incomplete(self, rows: list[Row]) -> None:
        """The rest of an offer must not pass while one of its points is unread."""
        unit = plain(self.columns.unit.cell(rows[0]))
        for number in (row.number + step for row in rows for step in (-1, 1)):
            if self._strays.get(number) in (unit, ""):
                raise TableError(
                    f"{self.table.where(rows[0])}: row {number} cannot be read, and may be a point of this offer."
                )
