"""Daily mean discharge from a USGS daily values file, as downloaded or as a spreadsheet saved it again."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cached_property, lru_cache

from fcp import words
from fcp.tabular import numbers
from fcp.tabular.cells import Cell, plain, quoted, text
from fcp.tabular.errors import TableError
from fcp.tabular.reading import read_sheets
from fcp.tabular.sheets import Column, Row, Sheet, Table, is_named, squeezed
from units.blackstart.columns import numbers_in, over, refuse_long_row
from units.blackstart.days import days_in

MOST_ROWS = 100_000  # over 270 years
DAY_HEADINGS = ["datetime", "date", "dv_dt"]
DISCHARGE = re.compile(r".*0006000003")  # parameter 00060 is discharge in cfs, and statistic 00003 the daily mean
FORMAT = re.compile(r"\d*[sdn]", re.IGNORECASE)
THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d\d0")
NO_VALUE = -999_999  # what the USGS web services write in place of a code
NO_TABLE = (
    "The file has no USGS daily mean discharge: a column whose name ends in _00060_00003, beside one named datetime. "
    "Download the gauge's daily values for discharge, as tab-separated text."
)


@dataclass(frozen=True)
class Flows:
    site: str  # "" if the file does not say
    cfs: Mapping[date, Decimal]
    notes: tuple[str, ...]

    @cached_property
    def highest_first(self) -> list[Decimal]:
        return sorted(self.cfs.values(), reverse=True)


@lru_cache(maxsize=2)  # one file is asked about for several run hours, and again for each download
def read_flows(data: bytes) -> Flows:
    """Raises `TableError`."""
    tables = [table for sheet in read_sheets(data) if not sheet.hidden for table in _tables(sheet)]
    if not tables:
        raise TableError(NO_TABLE)
    if sum(len(table.rows) for table in tables) > MOST_ROWS:
        raise TableError(f"The file has more than {MOST_ROWS:,} rows. Download one gauge's daily values.")
    if not any(table.rows for table in tables):
        raise TableError("The file has a header, but no days.")
    site = _only_site(tables)
    found: dict[date, Decimal] = {}
    left_out: dict[date, str] = {}
    repeats = 0
    for table in tables:
        column, values = _discharge(table)
        for row, day in zip(table.rows, days_in(_day_column(table)), strict=True):
            flow = values.get(column.cell(row))
            if flow is None or flow == NO_VALUE:
                left_out[day] = quoted(column.cell(row)) if column.text(row) else "blank"
            elif day not in found:
                found[day] = flow
            elif found[day] == flow:
                repeats += 1
            else:
                complaint = f"is a second flow for {day}, which already has {found[day]}. Delete the wrong row."
                raise TableError(column.fault(row, complaint))
    codes = Counter(code for day, code in left_out.items() if day not in found)
    return Flows(site, found, _notes(codes, repeats, sum(flow < 0 for flow in found.values())))


def _tables(sheet: Sheet) -> list[Table]:
    """Each site in a download has its own comments, header and format row, as do downloads pasted together."""
    tables: list[Table] = []
    for row in sheet.rows:
        first = row.cells[0]
        if isinstance(first, str) and first.startswith("#"):
            continue
        if _is_header(row):
            tables.append(Table(sheet, [], row, []))
        elif tables:
            tables[-1].rows.append(row)
    return [_only_days(table) for table in tables if _discharge_columns(table)]


def _is_header(row: Row) -> bool:
    named = (cell for cell in row.cells if isinstance(cell, str) and cell.lstrip("\ufeff")[:1] in ("d", "D"))
    return len(row.cells) > 1 and any(is_named(cell, DAY_HEADINGS) for cell in named)


def _only_days(table: Table) -> Table:
    """Without the format row, and any title, total or footnote."""
    days, rows = _day_column(table), []
    for row in table.rows:
        if len(row.cells) == 1 and not re.search(r"\d[-/.]\d\d?[-/.]\d+\W+\d", text(row.cells[0])):
            continue
        if isinstance(day := days.cell(row), str) and FORMAT.fullmatch(day):
            continue
        if day == "" and re.match(r"(grand )?total|sum|average|mean|source|note", plain(row.filled()[0])):
            continue
        refuse_long_row(table.header, row, table.where(row))
        rows.append(row)
    return replace(table, rows=rows)


def _day_column(table: Table) -> Column:
    if column := table.column(DAY_HEADINGS):
        return column
    raise TableError(NO_TABLE)


def _discharge_columns(table: Table) -> list[Column]:
    return [column for column in table.columns if DISCHARGE.fullmatch(squeezed(column.name))]


def _only_site(tables: list[Table]) -> str:
    cells = {column.cell(row) for table in tables if (column := table.column(["site_no"])) for row in table.rows}
    # A spreadsheet drops the leading zero of a site's number.
    sites = sorted({text(cell).zfill(8) for cell in cells if text(cell)})
    if len(sites) > 1:
        raise TableError(
            f"The file holds sites {words.listed(map(quoted, sites), 5)}. Download only the station's gauge."
        )
    return sites[0][:40] if sites else ""


def _discharge(table: Table) -> tuple[Column, dict[Cell, Decimal | None]]:
    """The one column that has flows, and the value of each of its cells that is a number."""
    read = []
    for column in _discharge_columns(table):
        _refuse_slipped(column)
        numeric = [row for row in over(column, table.rows).table.rows if numbers.readings(column.cell(row))]
        read.append((column, numbers_in(column, numeric, _decimal_mark(column, numeric))))
    (column, values), *others = [pair for pair in read if pair[1]] or read[:1]
    for other, theirs in others:
        if any(values.get(column.cell(row)) != theirs.get(other.cell(row)) for row in table.rows):
            raise TableError(
                f"{table.where(table.header)}: {quoted(column.name)} and {quoted(other.name)} both hold daily mean "
                "discharge, and they differ. The comments at the top say what each measures: delete the other."
            )
    return column, values


def _decimal_mark(column: Column, rows: list[Row]) -> str | None:
    """USGS gives three figures or so, so a mark before three more digits groups thousands."""
    marks = {found[1] for row in rows if (found := THOUSANDS.fullmatch(column.text(row)))}
    if "," in marks:
        return "."
    return "," if marks and column.table.sheet.separator == ";" else None


def _refuse_slipped(discharge: Column) -> None:
    """A number among the qualifiers is the second half of a flow such as 1,230, split at its comma."""
    table = discharge.table
    for codes in table.columns[discharge.index + 1 : discharge.index + 2]:
        if squeezed(codes.name) == f"{squeezed(discharge.name)}cd" and table.sheet.separator == ",":
            for row in over(codes, table.rows).table.rows:
                if numbers.readings(codes.cell(row)):
                    raise TableError(
                        codes.fault(row, "is not a qualifier. The flow before it may be split at a comma.")
                    )


def _notes(codes: Counter[str], repeats: int, negative: int) -> tuple[str, ...]:
    notes = []
    if codes:
        kinds = words.listed((f"{code} ({count:,})" for code, count in codes.most_common()), 6)
        notes.append(f"Left out {words.count(codes.total(), 'day')} with no numeric flow: {kinds}.")
    if repeats:
        notes.append(f"Left out {words.count(repeats, 'row')} that repeated a day and its flow.")
    if negative:
        notes.append(f"The river ran backwards on {words.count(negative, 'day')}; a negative flow counts as it is.")
    return tuple(notes)
