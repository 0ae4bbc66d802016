"""Finds the rows of a text table whose cells have slipped from under their headings."""

import re
from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate, pairwise
from statistics import median_low, multimode

from fcp.tabular import dates, numbers
from fcp.tabular.cells import Cell, is_missing, plain, quoted
from fcp.tabular.errors import TableError
from fcp.tabular.sheets import Column, Row, Table

SAMPLE_ROWS = 200
FAR = 10  # a number this many times its column's median, or as small a part of it, looks out of place
WORDED = re.compile(r"^$|\b((foot)?notes?|remarks?|comments?|description|source|status|flag|currency|units?|uom)$")
BEFORE_COMMA = re.compile(r"[-+−($ ]*\d{1,3}")
AFTER_COMMA = re.compile(r"(\d+|\d{3}\.\d+) ?(\$|usd)?[-)]?")


@dataclass(frozen=True)
class Contents:
    """What a column usually holds."""

    kinds: list[str]
    size: Decimal | None
    has_fractions: bool
    headed_as_words: bool

    def suits(self, cell: Cell) -> bool:
        if is_missing(cell):
            return True
        if _kind(cell) not in self.kinds:
            return False
        size = _size(cell)
        return not size or not self.size or self.size / FAR < size < self.size * FAR


class Alignment:
    """Empty cells at the end of a row may be left off or added, so a row's length alone proves nothing."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self._named = len(table.header.cells)
        self._width = max(table.header.written, self._named)
        sample = [row for row in table.rows[:SAMPLE_ROWS] if len(row.cells) > 1]
        self._usual = min(multimode(row.written for row in sample), default=self._width)
        self._has_unheaded_column = sum(len(row.cells) > self._width for row in sample) > max(len(sample) / 2, 1)
        # What a column holds is learnt from rows that are not too long, and full rows count twice.
        self._sample = [row for row in sample if row.written <= max(self._width, self._usual)]
        self._sample += [row for row in sample if self._named <= row.written <= self._width]
        self._contents: dict[int, Contents] = {}

    def check(self, row: Row) -> None:
        """Raise `TableError`, naming the row, if its cells cannot be trusted to be in their columns."""
        if not self.table.sheet.separator:  # a workbook's cells cannot slip
            return
        split = self._split_numbers(row)
        if self._is_too_long(row, bool(split)):
            raise TableError(
                f"{self.table.where(row)} has more cells than the header, so it is left out. "
                "Put quotation marks around a number or name with the separator in it, or add the missing heading."
            )
        for index in split:
            if self._spills(row, index):
                raise TableError(
                    f"{Column(self.table, index, '').where(row)}: {quoted(f'{row.at(index)},{row.at(index + 1)}')} "
                    "may be one number split at its comma, so the row is left out. Write it with a decimal point."
                )
        if slipped := self._slipped_left(row):
            raise TableError(
                f"{self.table.where(row)} has fewer cells than the header, and {quoted(slipped.cell(row))} looks "
                f"out of place in column {slipped.letter}, so the row is left out. Add the missing cell, even if empty."
            )

    def _split_numbers(self, row: Row) -> list[int]:
        """Where two cells would make one number, as an unquoted 3,25 or 1,234.5 does."""
        if self.table.sheet.separator != ",":
            return []
        pairs = enumerate(pairwise(map(plain, row.cells[: self._named + 1])))
        return [at for at, (one, two) in pairs if BEFORE_COMMA.fullmatch(one) and AFTER_COMMA.fullmatch(two)]

    def _is_too_long(self, row: Row, may_be_split: bool) -> bool:
        if beyond := row.cells[self._width :]:
            regular = self._has_unheaded_column and row.written <= self._usual
            return not regular or any(numbers.readings(cell) for cell in beyond)
        if row.written <= max(self._width, self._usual):
            return False
        return may_be_split or not all(self._column(at).suits(cell) for at, cell in enumerate(row.cells))

    def _spills(self, row: Row, index: int) -> bool:
        own, following = self._column(index), self._column(index + 1)
        if following.headed_as_words:
            return True
        return own.has_fractions and ("words" in following.kinds or row.written > self._usual)

    def _slipped_left(self, row: Row) -> Column | None:
        """Where a short row's last cells start to suit the columns further right better than their own."""
        missing = self._named - row.written
        if missing <= 0:
            return None
        suited = [self._column(at).suits(cell) for at, cell in enumerate(row.cells)]
        if all(suited):
            return None
        for shift in {1, missing}:
            gains = [self._column(at + shift).suits(cell) - suited[at] for at, cell in enumerate(row.cells)]
            if max(accumulate(reversed(gains))) > 0:
                return self.table.columns[gains.index(1)]
        return None

    def _column(self, index: int) -> Contents:
        if index not in self._contents:
            cells = [cell for row in self._sample if not is_missing(cell := row.at(index))]
            kind_of = {cell: _kind(cell) for cell in set(cells)}
            size_of = {cell: _size(cell) for cell in kind_of}
            sizes = [size for cell in cells if (size := size_of[cell])]
            self._contents[index] = Contents(
                kinds=multimode(kind_of[cell] for cell in cells) or ["words"],
                size=median_low(sizes) if sizes else None,
                has_fractions=any(size != size.to_integral_value() for size in sizes),
                headed_as_words=bool(WORDED.search(plain(self.table.header.at(index)))),
            )
        return self._contents[index]


def _kind(cell: Cell) -> str:
    if dates.readings(cell):
        return "date"
    return "number" if numbers.readings(cell) else "words"


def _size(cell: Cell) -> Decimal | None:
    return None if dates.readings(cell) else min(map(abs, numbers.readings(cell).values()), default=None)
