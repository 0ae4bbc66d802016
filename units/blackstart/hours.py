"""The hours in a column of a PJM Data Miner file, as downloaded or as a spreadsheet saved it again."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from fcp.tabular.cells import Cell, plain
from fcp.tabular.dates import Dates
from fcp.tabular.errors import AmbiguityError, TableError
from fcp.tabular.sheets import Column, Row
from units.blackstart.columns import over

CLOCK = re.compile(r"(.+?)(?:t|,? )(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?(?:([ap])\.? ?m\.?)? ?(z|utc|[-+]\d\d:?\d\d)?")
SLACK = timedelta(seconds=1)  # a spreadsheet holds a time as a binary fraction of a day
NOT_AN_HOUR = "is not the start of an hour, such as 6/1/2024 4:00:00 AM."


def wall_clocks(column: Column, rows: Sequence[Row]) -> dict[Cell, datetime]:
    """Each different cell's day and hour. It has a zone only if the cell names one."""
    distinct = over(column, rows).table.rows
    parts = {row.number: _split(column, row) for row in distinct}
    day_rows = [Row(row.number, [""] * column.index + [parts[row.number][0]]) for row in distinct]
    day_column = over(replace(column, table=replace(column.table, rows=day_rows)), day_rows)
    try:
        dates = Dates(day_column)
    except AmbiguityError:
        if not all(plain(column.cell(row)).endswith(("am", "pm")) for row in distinct):
            raise
        dates = Dates(day_column, "mdy")  # Data Miner's own form
    days = {day_column.cell(row): dates.read(row) for row in day_column.table.rows}
    found = {}
    for row in distinct:
        day_cell, clock = parts[row.number]
        if not (day := days[day_cell]):
            raise TableError(column.fault(row, NOT_AN_HOUR))
        found[column.cell(row)] = datetime.combine(day, clock)
    return found


def _split(column: Column, row: Row) -> tuple[Cell, time]:
    cell, day_zero = column.cell(row), column.table.sheet.day_zero
    if isinstance(cell, int | float) and day_zero and 0 < cell < 100_000:
        cell = datetime.combine(day_zero, time.min) + timedelta(days=cell)
    if isinstance(cell, datetime) and cell.year < date.max.year:
        cell += SLACK
        if cell.minute or cell.second > 1:
            raise TableError(column.fault(row, NOT_AN_HOUR))
        return cell.date(), time(cell.hour)
    found = CLOCK.fullmatch(plain(cell)[:80])
    if not found:
        if re.fullmatch(r"\d+[.,]\d+", plain(cell)):
            raise TableError(column.fault(row, NOT_AN_HOUR))
        return cell, time.min  # spreadsheets leave midnight off
    day, hour, minute, second, half, zone = found.groups()
    if int(minute) or int(second or 0) or int(hour) > (12 if half else 23):
        raise TableError(column.fault(row, NOT_AN_HOUR))
    of_day = int(hour) % 12 + 12 * (half == "p") if half else int(hour)
    try:
        return day, time.fromisoformat(f"{of_day:02}:00{'Z' if zone in ('z', 'utc') else zone or ''}")
    except ValueError:
        raise TableError(column.fault(row, NOT_AN_HOUR)) from None
