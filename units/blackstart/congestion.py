"""A node's mean day-ahead congestion price over a planning year, from a PJM Data Miner file (da_hrl_lmps)."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from fcp import words
from fcp.tabular.cells import plain, quoted, text
from fcp.tabular.dates import EASTERN
from fcp.tabular.errors import TableError
from fcp.tabular.reading import read_sheets
from fcp.tabular.sheets import Column, Row, Table, find_table
from units.blackstart.columns import numbers_in, over, refuse_long_row
from units.blackstart.hours import wall_clocks

UTC_HOUR, EASTERN_HOUR = "datetime_beginning_utc", "datetime_beginning_ept"
DAY_AHEAD, REAL_TIME = "congestion_price_da", "congestion_price_rt"
CURRENT = {"true": True, "1": True, "": True, "false": False, "0": False}
HOUR = timedelta(hours=1)
DIGIT = re.compile(r"\d")
DOWNLOAD = "Download Day-Ahead Hourly LMPs (da_hrl_lmps) from Data Miner."


@dataclass(frozen=True)
class Congestion:
    node: str
    planning_year: int  # the year of its 1 June
    total: Fraction
    hours_found: int
    hours_expected: int
    first_missing: datetime | None  # in Eastern time
    superseded: int  # rows

    @property
    def mean(self) -> Fraction:
        return self.total / self.hours_found

    @property
    def shortfall(self) -> str:
        """What to tell the user if the file does not cover the year."""
        if not self.first_missing:
            return ""
        return (
            f"The file does not cover {_named(self.planning_year)}: it has {self.hours_found:,} of its "
            f"{self.hours_expected:,} hours. The first that is missing begins {self.first_missing:%Y-%m-%d %H:%M %Z}. "
            "The basis is the mean of the hours that it has."
        )


@lru_cache(maxsize=2)  # a worksheet asks again for each download
def mean_congestion(data: bytes, planning_year: int, node: str = "") -> Congestion:
    """`node` is a pnode's name or ID, and may be left out if the file has only one. Raises `TableError`."""
    table, name = _at_node(_table(data), node)
    current = _current(table)
    prices = _prices(current)
    start, end = (datetime(year, 6, 1, tzinfo=EASTERN).astimezone(UTC) for year in (planning_year, planning_year + 1))
    year = [start + n * HOUR for n in range((end - start) // HOUR)]
    found = [prices[hour] for hour in year if hour in prices]
    if not found:
        days = [hour.astimezone(EASTERN).date() for hour in prices]
        held = f"Its prices run from {min(days)} to {max(days)}." if days else "It has no current price."
        raise TableError(
            f"The file does not cover {_named(planning_year)}: it has 0 of its {len(year):,} hours. {held}"
        )
    missing = next((hour.astimezone(EASTERN) for hour in year if hour not in prices), None)
    total = sum(map(Fraction, found), Fraction(0))
    return Congestion(name, planning_year, total, len(found), len(year), missing, len(table.rows) - len(current.rows))


def _named(planning_year: int) -> str:
    return f"the planning year from 1 June {planning_year} to 31 May {planning_year + 1}"


def _table(data: bytes) -> Table:
    sheets = [sheet for sheet in read_sheets(data) if not sheet.hidden]
    tables = [table for sheet in sheets if (table := find_table(sheet, {"price": [DAY_AHEAD]}))]
    if not tables:
        if any(find_table(sheet, {"price": [REAL_TIME]}) for sheet in sheets):
            raise TableError(f"This is a real-time file ({REAL_TIME}), and the basis is a day-ahead price. {DOWNLOAD}")
        raise TableError(f"The file has no column named {DAY_AHEAD}. {DOWNLOAD}")
    if len(tables) > 1:
        names = words.listed((quoted(table.sheet.name) for table in tables), 5)
        raise TableError(f"Sheets {names} each hold day-ahead prices. Put the year on one sheet.")
    table = tables[0]
    # Downloads pasted together repeat the header, and people add notes, totals and a row of units.
    clock = table.column([UTC_HOUR, EASTERN_HOUR])
    if not clock:
        raise TableError(f"The file has neither {UTC_HOUR} nor {EASTERN_HOUR}. {DOWNLOAD}")
    rows = [row for row in table.rows if not _is_note(clock, row)]
    for row in rows:
        refuse_long_row(table.header, row, table.where(row))
    return replace(table, rows=rows)


def _is_note(clock: Column, row: Row) -> bool:
    """Such a row is in no hour, so if it was a price after all, the count of hours shows that."""
    if len(row.cells) == 1:
        return not text(row.cells[0])[:1].isdigit()
    return not DIGIT.search(str(clock.cell(row)))


def _at_node(table: Table, wanted: str) -> tuple[Table, str]:
    columns = [column for name in ("pnode_name", "pnode_id") if (column := table.column([name]))]
    if not columns:
        raise TableError(f"The file has neither pnode_name nor pnode_id, so its node is not known. {DOWNLOAD}")
    # A node keeps its ID when it is renamed, and several nodes of one station can share a name.
    key, nodes = columns[-1], dict[str, list[Row]]()
    for row in table.rows:
        if not key.text(row):
            raise TableError(key.fault(row, "should name a node."))
        nodes.setdefault(plain(key.cell(row)), []).append(row)
    labels = {at: _label(columns, rows[-1]) for at, rows in nodes.items()}
    chosen = [
        at
        for at, rows in nodes.items()
        if not wanted.strip() or plain(wanted) in {at, plain(labels[at]), *map(plain, set(map(columns[0].cell, rows)))}
    ]
    if len(chosen) == 1:
        return replace(table, rows=nodes[chosen[0]]), labels[chosen[0]]
    if not nodes:
        raise TableError("The file has a header, but no prices.")
    listed = words.listed((labels[at] for at in chosen or nodes), 12)
    if not chosen:
        raise TableError(f"The file has no node {quoted(wanted)}. It has {listed}.")
    if wanted.strip():
        raise TableError(f"{quoted(wanted)} names {len(chosen)} nodes: {listed}. Give the ID of one.")
    raise TableError(f"The file has {len(chosen):,} nodes: {listed}. Give the name or ID of one.")


def _label(columns: list[Column], row: Row) -> str:
    name, *number = (column.text(row)[:60] for column in columns)
    return f"{name} ({number[0]})" if number else name


def _current(table: Table) -> Table:
    """PJM keeps a corrected price's earlier row, marked as no longer current."""
    flags = table.column(["row_is_current"])
    if not flags:
        return table
    meanings = {}
    for row in over(flags, table.rows).table.rows:
        if plain(flags.cell(row)) not in CURRENT:
            raise TableError(flags.fault(row, "should be True or False."))
        meanings[flags.cell(row)] = CURRENT[plain(flags.cell(row))]
    return replace(table, rows=[row for row in table.rows if meanings[flags.cell(row)]])


def _prices(table: Table) -> dict[datetime, Decimal]:
    column, version_column = table.column([DAY_AHEAD]), table.column(["version_nbr"])
    assert column  # the table was found by it
    amounts = numbers_in(column, table.rows)
    versions = numbers_in(version_column, table.rows) if version_column else {}
    seen: dict[tuple[datetime, Decimal], Decimal] = {}
    for row, hour in zip(table.rows, _hours(table), strict=True):
        if table.sheet.separator and row.written <= (version_column or column).index:
            raise TableError(f"{table.where(row)} has fewer cells than the header. The file may be cut short.")
        if (amount := amounts[column.cell(row)]) is None:
            continue
        version = (versions[version_column.cell(row)] if version_column else None) or Decimal(0)
        if (other := seen.setdefault((hour, version), amount)) != amount:
            when = f"{hour.astimezone(EASTERN):%Y-%m-%d %H:%M %Z}"
            complaint = f"is a second price for the hour beginning {when}, which has {other}. Delete the wrong row."
            raise TableError(column.fault(row, complaint))
    return {hour: amount for (hour, _), amount in sorted(seen.items())}  # the highest version comes last, and wins


def _hours(table: Table) -> Iterator[datetime]:
    """Each row's hour, in UTC."""
    if column := table.column([UTC_HOUR]):
        clocks = wall_clocks(column, table.rows)
        for row in table.rows:
            clock = clocks[column.cell(row)]
            yield clock.astimezone(UTC) if clock.tzinfo else clock.replace(tzinfo=UTC)
        return
    column = table.column([EASTERN_HOUR])
    assert column  # `_table` has found one or the other
    clocks, times = wall_clocks(column, table.rows), Counter[datetime]()
    for row in table.rows:
        clock = clocks[column.cell(row)]
        # When clocks go back, 1 AM comes twice. For any other hour, `fold` changes nothing.
        hour = (clock if clock.tzinfo else clock.replace(tzinfo=EASTERN, fold=times[clock] % 2)).astimezone(UTC)
        if not clock.tzinfo and hour.astimezone(EASTERN).hour != clock.hour:
            raise TableError(column.fault(row, "is an hour that Eastern time skips when clocks go forward."))
        times[clock] += 1
        yield hour
