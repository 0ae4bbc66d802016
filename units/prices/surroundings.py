"""What all the price columns of one table have in common, worked out once however many they are."""

import re
from collections import Counter, defaultdict
from functools import cached_property
from typing import NamedTuple

from fcp.tabular.alignment import Alignment
from fcp.tabular.cells import plain, text
from fcp.tabular.errors import TableError
from fcp.tabular.numbers import readings
from fcp.tabular.sheets import Column, Row, Table
from units.prices.headings import Unit, stated_unit

LONGEST_LABEL = 500
STATED_FREQUENCY = re.compile(r"\b(weekly|monthly|quarterly|annual|yearly)\b")
SUMMARY = re.compile(r"(grand |sub-?)?(totals?|sum|average|avg|mean|min|minimum|max|maximum):?")
RUN_TOGETHER = re.compile(
    r"(\d[-/. ](\d\d?|[A-Za-z]{3})[-/. ]\d+|^[A-Za-z]{3} \d\d?,? \d{4})[\s,;|]+[-$]?\d+([.,]\d+)?($|[\s,;|])"
)


class RowFacts(NamedTuple):
    is_summary: bool
    is_run_together: bool  # a whole row in one cell
    has_figures: bool  # known only if it is misaligned
    misalignment: str


class Surroundings:
    def __init__(self, table: Table) -> None:
        self.table = table
        self._alignment = Alignment(table)
        self._facts: dict[int, RowFacts] = {}

    def facts(self, row: Row) -> RowFacts:
        if row.number not in self._facts:
            filled, misalignment = row.filled(), ""
            try:
                self._alignment.check(row)
            except TableError as error:
                misalignment = str(error)
            has_figures = bool(misalignment) and any(map(readings, row.cells))
            is_summary = bool(SUMMARY.fullmatch(plain(filled[0])))
            is_run_together = len(filled) == 1 and bool(RUN_TOGETHER.search(text(filled[0])))
            self._facts[row.number] = RowFacts(is_summary, is_run_together, has_figures, misalignment)
        return self._facts[row.number]

    @cached_property
    def heading_uses(self) -> Counter[str]:
        return Counter(plain(column.name) for column in self.table.columns)

    @cached_property
    def is_from_eia(self) -> bool:
        return any("eia.gov" in text(cell) for row in self.table.above for cell in row.cells)

    @cached_property
    def frequency(self) -> str | None:
        """As the sheet's name or a title states it."""
        titles = [self.table.sheet.name, *(cell for row in self.table.above for cell in row.filled())]
        stated = STATED_FREQUENCY.search(" ".join(map(plain, titles)))
        return stated[1] if stated else None

    @cached_property
    def units_by_line(self) -> dict[str, set[Unit]]:
        """The units that the titles state, by the first cell of their line."""
        found: dict[str, set[Unit]] = defaultdict(set)
        for row in self.table.above:
            found[plain(row.at(0))].update(filter(None, map(stated_unit, row.filled())))
        return dict(found)

    @cached_property
    def units(self) -> set[Unit]:
        return set().union(*self.units_by_line.values())

    def group_heading(self, column: Column) -> str:
        """The name over a run of columns, in a header of two rows."""
        return self._groups[min(column.index, len(self._groups) - 1)] if self._groups else ""

    @cached_property
    def _groups(self) -> list[str]:
        groups: list[str] = []
        if self.table.above and len(self.table.above[-1].filled()) > 1:
            for cell in self.table.above[-1].cells:
                groups.append(groups[-1] if groups and cell == "" else text(cell))
        return groups
