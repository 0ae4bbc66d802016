"""Sheets of numbered rows, and the tables found in them."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import NamedTuple

from fcp.tabular.cells import Cell, plain, quoted, text, words
from fcp.tabular.errors import TableError

HEADER_SEARCH_ROWS = 100


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: Sequence[Cell]
    written: int = 0  # how many cells the file gave it, counting empty ones at the end

    def at(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else ""

    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]


@dataclass(frozen=True)
class Sheet:
    name: str  # "" for a text file
    rows: list[Row]  # empty rows are left out
    hidden: bool = False
    day_zero: date | None = None  # what day numbers count from, where the file says
    separator: str = ""


@dataclass(frozen=True)
class Table:
    sheet: Sheet = field(repr=False)
    above: list[Row]  # titles and notes
    header: Row
    rows: list[Row] = field(repr=False)

    @cached_property
    def columns(self) -> list["Column"]:
        return [Column(self, index, text(name)) for index, name in enumerate(self.header.cells)]

    @cached_property
    def _by_spelling(self) -> dict[str, list["Column"]]:
        found: dict[str, list[Column]] = {}
        for column in self.columns:
            for spelled in spellings(column.name):
                found.setdefault(spelled, []).append(column)
        return found

    def column(self, aliases: Iterable[str]) -> "Column | None":
        """The column with the earliest of these names. Case, spacing, punctuation and brackets are ignored."""
        for alias in aliases:
            found = self._by_spelling.get(squeezed(alias), [])
            if len(found) > 1:
                raise TableError(
                    f"{self.where(self.header)}: columns {found[0].letter} and {found[1].letter} "
                    f'are both named "{alias}". Rename or delete one.'
                )
            if found:
                return found[0]
        return None

    def where(self, row: Row) -> str:
        return f'Sheet "{self.sheet.name}", row {row.number}' if self.sheet.name else f"Row {row.number}"


@dataclass(frozen=True, eq=False)
class Column:
    table: Table = field(repr=False)
    index: int
    name: str

    @property
    def letter(self) -> str:
        letters, left = "", self.index + 1
        while left:
            left, place = divmod(left - 1, 26)
            letters = chr(ord("A") + place) + letters
        return letters

    def cell(self, row: Row) -> Cell:
        return row.at(self.index)

    def text(self, row: Row) -> str:
        return text(row.at(self.index))

    def where(self, row: Row) -> str:
        return f"{self.table.where(row)}, column {self.letter}"

    def fault(self, row: Row, complaint: str) -> str:
        """'Row 7, column B: "abc" is not a number.'"""
        subject = quoted(self.cell(row)) if self.text(row) else "an empty cell"
        return f"{self.where(row)}: {subject} {complaint}"


def is_named(cell: Cell, aliases: Collection[str]) -> bool:
    return not spellings(cell).isdisjoint(map(squeezed, aliases))


def spellings(cell: Cell) -> set[str]:
    """A heading with and without what it has in brackets."""
    if not isinstance(cell, str):
        return set()
    if cell.isascii() and "(" not in cell and "[" not in cell:
        return {squeezed(cell)}
    return {squeezed(cell), squeezed(re.sub(r"[(\[][^()\[\]]*[)\]]", "", plain(cell)))}


def row_spellings(row: Row) -> set[str]:
    return set().union(*map(spellings, set(row.cells)))


def squeezed(name: str) -> str:
    return "".join(words(name))


def find_table(sheet: Sheet, required: Mapping[str, Collection[str]]) -> Table | None:
    """The table under the first row that holds one alias of every required column."""
    wanted = [set(map(squeezed, aliases)) for aliases in required.values()]
    for at, row in enumerate(sheet.rows[:HEADER_SEARCH_ROWS]):
        spelled = row_spellings(row)
        if all(aliases & spelled for aliases in wanted):
            return Table(sheet, sheet.rows[:at], row, sheet.rows[at + 1 :])
    return None


def split_tables(sheet: Sheet, is_header: Callable[[Row], bool]) -> list[Table]:
    """A table for each header in the sheet. A one-cell line just before a later header is that table's title."""
    starts = [at for at, row in enumerate(sheet.rows) if is_header(row)]
    tables, top = [], 0
    for start, end in zip(starts, [*starts[1:], len(sheet.rows)], strict=False):
        if end == start + 1 < len(sheet.rows):  # the upper row of a two-row header
            continue
        if end < len(sheet.rows) and _is_title(sheet.rows[end - 1]):
            end -= 1
        tables.append(Table(sheet, sheet.rows[top:start], sheet.rows[start], sheet.rows[start + 1 : end]))
        top = end
    return tables


def numbered(number: int, cells: Iterable[Cell]) -> Row | None:
    """The row without its padding, or None if nothing is in it."""
    trimmed = [cell.strip() if isinstance(cell, str) else cell for cell in cells]
    written = len(trimmed)
    while trimmed and trimmed[-1] == "":
        trimmed.pop()
    return Row(number, trimmed, written) if trimmed else None


def _is_title(row: Row) -> bool:
    filled = row.filled()
    return len(filled) == 1 and not text(filled[0])[:1].isdigit()
