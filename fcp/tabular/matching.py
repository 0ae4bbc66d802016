"""Finding a table whose headings may not all be the expected ones, so that a person can match the rest."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from fcp.tabular.cells import quoted
from fcp.tabular.errors import TableError
from fcp.tabular.records import MOST_RECORDS, Field, Records, records_of
from fcp.tabular.sheets import HEADER_SEARCH_ROWS, Row, Sheet, Table, row_spellings, squeezed


@dataclass(frozen=True)
class Match:
    table: Table
    fields: Sequence[Field]
    places: dict[str, int]  # each field's column, by key
    doubts: list[str] = field(default_factory=list)  # headings that fit twice
    notes: list[str] = field(default_factory=list)

    def choosing(self, places: Mapping[str, int]) -> "Match":
        return replace(self, places=dict(places), doubts=[])

    def read(self, date_order: str | None = None, decimal_mark: str | None = None, most: int = MOST_RECORDS) -> Records:
        if self.doubts:
            raise TableError(self.doubts[0])
        if missing := [quoted(one.headings[0]) for one in self.fields if one.required and one.key not in self.places]:
            raise TableError(f"{self.table.where(self.table.header)}: no column is headed {' or '.join(missing)}.")
        found = records_of(self.table, self.places, self.fields, date_order, decimal_mark, most)
        found.notes[:0] = self.notes
        return found


def match(sheets: Iterable[Sheet], fields: Sequence[Field]) -> Match:
    """The table under the row that names the most fields, or failing that under the first full row."""
    names = [({squeezed(heading) for heading in one.headings}, one.required) for one in fields]

    def fit(row: Row) -> tuple[bool, int, int]:
        spelled = row_spellings(row)
        named = sum(bool(headings & spelled) for headings, _ in names)
        complete = named > 1 and all(headings & spelled for headings, required in names if required)
        # One known word may as well be a title or a value.
        return complete, named if named > 1 else 0, min(len(row.filled()), 3)

    tops = [(sheet, max(sheet.rows[:HEADER_SEARCH_ROWS], key=fit)) for sheet in sheets if not sheet.hidden]
    if not tops:
        raise TableError("Every sheet with something in it is hidden. Unhide the one to import.")
    if len(whole := [quoted(sheet.name) for sheet, header in tops if fit(header)[0]]) > 1:
        raise TableError(
            f"Sheets {whole[0]} and {whole[1]} both hold such a table. Save the one to import as a file of its own."
        )
    sheet, header = max(tops, key=lambda top: fit(top[1]))
    at = sheet.rows.index(header)
    found = Match(Table(sheet, sheet.rows[:at], header, sheet.rows[at + 1 :]), fields, {})
    for one in fields:
        try:
            if column := found.table.column(one.headings):
                found.places[one.key] = column.index
        except TableError as error:
            found.doubts.append(str(error))
    return found
