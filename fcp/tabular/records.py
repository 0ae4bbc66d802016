"""A file with one record a row under named columns, read into typed values with every problem located."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from fcp.tabular import dates, numbers
from fcp.tabular.alignment import Alignment
from fcp.tabular.cells import is_missing, plain, quoted, text
from fcp.tabular.errors import TableError
from fcp.tabular.reading import read_sheets
from fcp.tabular.sheets import HEADER_SEARCH_ROWS, Column, Row, Sheet, Table, find_table, row_spellings, squeezed

MOST_RECORDS = 20_000
TOTAL = re.compile(r"(grand |sub-?)?(totals?|sum|average|avg|mean):?")
FOOTNOTE = re.compile(r"(sources?|notes?|generated|printed|exported|prepared)\b|[*#]")
UNIT = re.compile(r"[$¢€£%]|\w/\w\w|\b(usd|per|dollars|cents|mw|yyyy)\b")
RUN_TOGETHER = re.compile(r"\d[-/.](\d\d?|[a-z]{3})[-/.]\d+\W+\S*\d|\d\W?[;|]|\d,\S")


@dataclass(frozen=True)
class Field:
    key: str
    kind: Literal["text", "date", "number"]
    headings: Sequence[str]  # the best first, which is also the one that messages name
    required: bool = True
    large: bool = False  # whether 1,150 among small numbers is believable as over a thousand


@dataclass(frozen=True)
class Record:
    row: Row
    values: dict[str, Any]  # by key; None where an optional cell is empty, or its column absent


@dataclass
class Records:
    table: Table
    columns: dict[str, Column]
    records: list[Record] = field(default_factory=list)  # the rows whose every cell could be read
    notes: list[str] = field(default_factory=list)  # what was passed over, and is no fault
    faults: list[tuple[int, str]] = field(default_factory=list)

    def fault(self, row: Row, key: str, complaint: str) -> None:
        """Add a problem with a cell, or with a heading if the row is `table.header`."""
        if key in self.columns:
            self.faults.append((row.number, self.columns[key].fault(row, complaint)))
        else:
            self.faults.append((row.number, f"{self.table.where(row)}: a column that the file lacks {complaint}"))

    @property
    def problems(self) -> list[str]:
        return [message for _, message in sorted(set(self.faults))]


def read_records(
    data: bytes,
    fields: Sequence[Field],
    *,
    date_order: str | None = None,
    decimal_mark: str | None = None,
    bare: Callable[[str], str] = str,
    most: int = MOST_RECORDS,
) -> Records:
    """Raises `TableError` for a fault of the whole file. `bare` takes out of a heading what is not its name."""
    table, places = _only_table(read_sheets(data), fields, bare)
    return records_of(table, places, fields, date_order, decimal_mark, most)


def records_of(
    table: Table,
    places: Mapping[str, int],
    fields: Sequence[Field],
    date_order: str | None,
    decimal_mark: str | None,
    most: int,
) -> Records:
    if len(table.rows) > most:
        raise TableError(f"The table has more than {most:,} rows. Split it.")
    rows, notes = _body(table)
    if rows and _is_units(rows[0]):
        notes.insert(0, f"{table.where(rows[0])} is read as the units of the headings.")
        table = _with_units(table, rows.pop(0))
    if not rows:
        raise TableError(f"{table.where(table.header)} has the headings, but there are no rows under it.")
    table = replace(table, rows=rows)
    found = Records(table, {key: table.columns[index] for key, index in places.items()}, notes=notes)
    if unused := [
        quoted(column.name) for column in table.columns if column.name and column.index not in places.values()
    ]:
        more = f" and {len(unused) - 20} more" if unused[20:] else ""
        found.notes.insert(0, f"Columns not read: {', '.join(unused[:20])}{more}.")
    present = [one for one in fields if one.key in places]
    readers, alignment = _readers(found.columns, present, date_order, decimal_mark), Alignment(table)
    for row in rows:
        before = len(found.faults)
        values = dict.fromkeys(one.key for one in fields)
        try:
            alignment.check(row)
        except TableError as error:
            found.faults.append((row.number, str(error)))
            continue
        for one in present:
            try:
                values[one.key] = readers[one.key](row)
            except TableError as error:
                found.faults.append((row.number, str(error)))
            else:
                if one.required and values[one.key] is None:
                    found.fault(row, one.key, f"leaves {quoted(one.headings[0])} without a value.")
        if len(found.faults) == before:
            found.records.append(Record(row, values))
    return found


def _only_table(
    sheets: Iterable[Sheet], fields: Sequence[Field], bare: Callable[[str], str]
) -> tuple[Table, dict[str, int]]:
    """The one table that has the required columns, and the place of each field's."""
    required = {one.key: one.headings for one in fields if one.required}
    tops = [(sheet, _top(sheet, bare)) for sheet in sheets if not sheet.hidden]
    found = [(sheet, named) for sheet, top in tops if (named := find_table(top, required))]
    if not found:
        raise TableError(_no_table([top for _, top in tops], list(required.values())))
    if len(found) > 1:
        one, two = (quoted(sheet.name) for sheet, _ in found[:2])
        raise TableError(f"Sheets {one} and {two} both hold such a table. Save the one to import as a file of its own.")
    sheet, named = found[0]
    at = len(named.above)
    places = {one.key: column.index for one in fields if (column := named.column(one.headings))}
    return Table(sheet, sheet.rows[:at], sheet.rows[at], sheet.rows[at + 1 :]), places


def _top(sheet: Sheet, bare: Callable[[str], str]) -> Sheet:
    rows = sheet.rows[:HEADER_SEARCH_ROWS]
    return replace(sheet, rows=[row._replace(cells=[bare(text(cell)) for cell in row.cells]) for row in rows])


def _no_table(tops: list[Sheet], required: list[Sequence[str]]) -> str:
    def lacking(row: Row) -> list[str]:
        spelled = row_spellings(row)
        return [f'"{names[0]}"' for names in required if spelled.isdisjoint(map(squeezed, names))]

    headings = [f'"{names[0]}"' for names in required]
    missing = min((lacking(row) for top in tops for row in top.rows), key=len, default=headings)
    cause = f"No column is headed {' or '.join(missing)}."
    return f"{cause} The table needs a row of headings, on a sheet that is not hidden, with {', '.join(headings)}."


def _body(table: Table) -> tuple[list[Row], list[str]]:
    """The rows without repeated headings, totals and footnotes, and a note of each total and footnote."""
    header = [plain(cell) for cell in table.header.cells]
    last = next((row.number for row in reversed(table.rows) if not _is_remark(row)), 0)
    rows, notes = [], []
    for row in table.rows:
        first = row.filled()[0]
        if plain(row.cells[0]) == header[0] and [plain(cell) for cell in row.cells] == header:
            continue
        if all(map(is_missing, row.cells)):
            continue
        is_total = TOTAL.fullmatch(plain(first)) and not any(map(dates.readings, row.cells))
        if is_total or row.number > last:
            notes.append(f"{table.where(row)} is left out as a {'total' if is_total else 'footnote'}: {quoted(first)}.")
        else:
            rows.append(row)
    return rows, notes


def _is_remark(row: Row) -> bool:
    first, *rest = map(plain, row.filled())
    if FOOTNOTE.match(first) and len(rest) < 2:  # a comma in it may have made two cells
        return not any(map(dates.readings, rest))
    return not (rest or first[:1].isdigit() or dates.readings(first) or RUN_TOGETHER.search(first[:500]))


def _is_units(row: Row) -> bool:
    return not any(re.search(r"\d", text(cell)) for cell in row.cells) and any(map(UNIT.search, map(plain, row.cells)))


def _with_units(table: Table, units: Row) -> Table:
    pairs = ((text(name), units.at(at)) for at, name in enumerate(table.header.cells))
    cells = [name if is_missing(unit) else f"{name} ({text(unit)})" for name, unit in pairs]
    return replace(table, header=table.header._replace(cells=cells))


def _readers(
    columns: Mapping[str, Column], fields: Sequence[Field], date_order: str | None, decimal_mark: str | None
) -> dict[str, Callable[[Row], Any]]:
    proofs = {one.key: _marks(columns[one.key]) for one in fields if one.kind == "number"}
    proven = {mark for marks, _ in proofs.values() for mark in marks}
    readers: dict[str, Callable[[Row], Any]] = {}
    for one in fields:
        column = columns[one.key]
        if one.kind == "date":
            readers[one.key] = dates.Dates(column, date_order).read
        elif one.kind == "number":
            # A price of 3.25 shows that the quantity 7,500 beside it is in thousands, and 3,25 that 7.500 is.
            own, doubtful = proofs[one.key]
            borrowed = min(proven) if len(proven) == 1 and not own and len(doubtful) == 1 else None
            trusted = min(own) if one.large and len(own) == 1 else None
            readers[one.key] = numbers.Numbers(column, decimal_mark or trusted or borrowed).read
        else:
            readers[one.key] = _text_reader(column)
    return readers


def _marks(column: Column) -> tuple[set[str], set[str]]:
    """The decimal marks that the column's cells prove, and the separators in those that read both ways."""
    proven: set[str] = set()
    doubtful: set[str] = set()
    for row in column.table.rows:
        found = numbers.readings(column.cell(row))
        if len(found) == 1:
            proven.update(found)
        elif len(set(found.values())) > 1:
            doubtful.add("," if "," in plain(column.cell(row)) else ".")
    return proven, doubtful


def _text_reader(column: Column) -> Callable[[Row], str | None]:
    def read(row: Row) -> str | None:
        if re.fullmatch(r"#(ref!|value!|div/0!|name\?|num!|null!|formula with no result)", plain(column.cell(row))):
            raise TableError(column.fault(row, "is a spreadsheet's error."))
        return None if is_missing(column.cell(row)) else column.text(row)

    return read
