"""Long columns, in which each different cell is parsed only once."""

from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal

from fcp.tabular.cells import Cell
from fcp.tabular.errors import TableError
from fcp.tabular.numbers import Numbers
from fcp.tabular.sheets import Column, Row


def over(column: Column, rows: Iterable[Row]) -> Column:
    """The column with only the first row of each different cell, so that a fault still names its place."""
    firsts: dict[Cell, Row] = {}
    for row in rows:
        firsts.setdefault(column.cell(row), row)
    return replace(column, table=replace(column.table, rows=list(firsts.values())))


def numbers_in(column: Column, rows: Iterable[Row], decimal_mark: str | None = None) -> dict[Cell, Decimal | None]:
    distinct = over(column, rows)
    numbers = Numbers(distinct, decimal_mark)
    return {column.cell(row): numbers.read(row) for row in distinct.table.rows}


def refuse_long_row(header: Row, row: Row, where: str) -> None:
    if len(row.cells) > len(header.cells):
        raise TableError(
            f"{where} has more cells than the header, so its figures may be in the wrong columns. "
            "Use the file as it was downloaded."
        )
