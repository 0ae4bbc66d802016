"""Finds the price tables in a sheet, and which column holds what."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice

from fcp.tabular import dates, numbers
from fcp.tabular.cells import Cell, is_missing, quoted, text
from fcp.tabular.errors import TableError
from fcp.tabular.sheets import HEADER_SEARCH_ROWS, Column, Row, Sheet, Table, split_tables
from units.prices import headings
from units.prices.headings import squeezed
from units.prices.surroundings import LONGEST_LABEL, Surroundings

SAMPLE_ROWS = 200
MOST_NAMING_COLUMNS = 20


@dataclass(frozen=True)
class Layout:
    """One column of dates, and the columns that go with it."""

    table: Table
    day: Column
    prices: list[Column]
    hubs: list[Column]  # together they name a row's series; none when each price column is a series
    units: list[Column]  # those that give a row's unit, then its currency
    units_row: Row | None
    low: Column | None
    high: Column | None
    surroundings: Surroundings


def find_tables(sheet: Sheet) -> list[Table]:
    tables = split_tables(sheet, _is_header)
    if not tables:
        return _by_content(sheet)
    first = tables[0]
    if sum(_looks_like_data(row) for row in first.above) > 1:  # rows under a header that was not recognised
        return _by_content(replace(sheet, rows=first.above)) + tables
    return tables


def find_layouts(table: Table, problems: list[str]) -> Iterator[Layout]:
    """Usually one layout, but tables side by side each have their own dates."""
    units_row = table.rows[0] if table.rows and _is_units_row(table.rows[0]) else None
    if units_row:
        table = replace(table, header=_with_subheadings(table.header, units_row), rows=table.rows[1:])
    columns, surroundings = table.columns, Surroundings(table)
    days = _date_columns(table)
    edges = [0, *(day.index for day in days[1:]), len(columns)]
    if len(days) > 1 and days[0].index and days[-1].index == len(columns) - 1:  # each date follows its prices
        edges = [0, *(day.index + 1 for day in days)]
    for day, left, right in zip(days, edges, edges[1:], strict=False):
        others = [column for column in columns[left:right] if column.index != day.index]
        hubs = _hub_columns(others) or _unknown_hub_column(others, day)
        prices = _price_columns([column for column in others if column not in hubs], bool(hubs), problems)
        ranged = len(prices) == 1 and headings.measure(prices[0].name) is not None
        low, high = (next((c for c in others if headings.is_named(c.name, end)), None) for end in ("low", "high"))
        units = _in_order_of(headings.UNIT_HEADINGS, others)
        if prices:
            ends = (low, high) if ranged else (None, None)
            yield Layout(table, day, prices, hubs, units, units_row, *ends, surroundings)
        elif table.rows:
            problems.append(f"{table.where(table.header)}: no column beside {quoted(day.name)} holds settle prices.")


def _in_order_of(names: list[str], columns: list[Column]) -> list[Column]:
    """The columns with these headings, best first. Each is heard for every price in its row, so they must be few."""
    ranks = {column: names.index(name) for column in columns if (name := squeezed(column.name)) in names}
    if len(ranks) > MOST_NAMING_COLUMNS:
        last = list(ranks)[-1]
        complaint = f"is one of over {MOST_NAMING_COLUMNS} columns that name a row's series or unit. Delete the others."
        raise TableError(last.fault(last.table.header, complaint))
    return sorted(ranks, key=ranks.__getitem__)


def _is_header(row: Row) -> bool:
    filled = row.filled()
    if len(filled) < 2 or not all(isinstance(cell, str) for cell in filled):
        return False
    if any(re.fullmatch(r"[-\d./]{2,}", str(cell)) for cell in filled):  # a quick way past most rows of data
        return False
    named = any(squeezed(cell) in headings.DATE_HEADINGS and not str(cell).endswith(":") for cell in filled)
    return named and not any(dates.readings(cell) or numbers.readings(cell) for cell in filled)


def _looks_like_data(row: Row) -> bool:
    """A date and a figure, with the date near the front, which it is not on a contents page."""
    filled = row.filled()
    dated = [bool(dates.readings(cell)) for cell in filled]
    return any(dated[:3]) and any(
        numbers.readings(cell) for cell, is_date in zip(filled, dated, strict=True) if not is_date
    )


def _by_content(sheet: Sheet) -> list[Table]:
    """A table whose dates have an unknown heading, or that has no header."""
    start = next((at for at, row in enumerate(sheet.rows[:HEADER_SEARCH_ROWS]) if _looks_like_data(row)), None)
    if start is None:
        return []
    first = sheet.rows[start]
    # Rows with a bad date or no price may come before the first good one.
    while start and any(dates.readings(cell) or numbers.readings(cell) for cell in sheet.rows[start - 1].cells):
        start -= 1
    if start and len(sheet.rows[start - 1].cells) >= len(first.cells) - (len(first.cells) > 2):
        return [Table(sheet, sheet.rows[: start - 1], sheet.rows[start - 1], sheet.rows[start:])]
    header = Row(first.number, [""] * len(first.cells), first.written)
    table = Table(sheet, sheet.rows[:start], header, sheet.rows[start:])
    if sum(bool(numbers.readings(cell)) and not dates.readings(cell) for cell in first.cells) > 1:
        raise TableError(f"{table.where(first)} has several figures and no header above it to say which is the price.")
    return [table]


def _is_units_row(row: Row) -> bool:
    cells = [cell for cell in row.cells if not is_missing(cell)]
    return all(isinstance(cell, str) and not re.search(r"\d", cell) for cell in cells)


def _with_subheadings(header: Row, under: Row) -> Row:
    """A hub over "High", "Low" and "Average" makes three headings. A row of units changes none."""
    if not any(headings.cannot_be_a_price(text(cell)) for cell in under.cells):
        return header
    group, names = "", []
    for index in range(max(len(header.cells), len(under.cells))):
        group = text(header.at(index))[: LONGEST_LABEL + 1] or group  # still too long, and so reported
        names.append(f"{group} {text(under.at(index))}".strip() if under.at(index) else header.at(index))
    return Row(header.number, names, max(header.written, under.written))


def _date_columns(table: Table) -> list[Column]:
    named = [column for column in table.columns if squeezed(column.name) in headings.DATE_HEADINGS]
    dated = [column for column in named or table.columns if _share(column, dates.readings) > 0.5]
    if not named:
        return sorted(dated, key=lambda column: "trad" not in column.name.lower())[:1]
    traded = [column for column in named if squeezed(column.name) in headings.TRADE_DATES]
    best = min((squeezed(column.name) for column in traded or dated or named), key=headings.DATE_HEADINGS.index)
    days = [column for column in named if squeezed(column.name) == best]
    if best in headings.DELIVERY_DATES:
        raise TableError(
            days[0].fault(table.header, 'is when fuel flows, and settles go by trade date. Add a "Trade date" column.')
        )
    return days


def _hub_columns(columns: list[Column]) -> list[Column]:
    worded = [c for c in columns if any(not is_missing(c.cell(row)) for row in c.table.rows) and not _has_figures(c)]
    coded = [column for column in columns if squeezed(column.name) in headings.CODED_HUB_HEADINGS and _is_whole(column)]
    named = _in_order_of(headings.HUB_HEADINGS, worded + coded)
    hubs = named[:1] or [column for column in worded if not column.name and len(columns) == 2]
    for column in named[1:]:  # a second column, such as a product, counts only if it tells rows apart
        rows = [row for row in column.table.rows if column.text(row)]
        if len({tuple(c.text(row) for c in (*hubs, column)) for row in rows}) > len(
            {tuple(c.text(row) for c in hubs) for row in rows}
        ):
            hubs.append(column)
    return hubs


def _unknown_hub_column(columns: list[Column], day: Column) -> list[Column]:
    """Where most dates repeat, a column of words that tells all of their rows apart, whatever its heading."""
    rows = [row for row in day.table.rows if day.cell(row) != ""]
    if len(columns) < 2 or not rows or 1.5 * len({day.cell(row) for row in rows}) > len(rows):
        return []
    free = (c for c in columns if not headings.cannot_be_a_price(c.name) and not headings.says_price(c.name))
    worded = (c for c in free if not _has_figures(c))
    return [c for c in worded if len({(day.cell(row), c.cell(row)) for row in rows}) == len(rows)][:1]


def _price_columns(columns: list[Column], by_hub: bool, problems: list[str]) -> list[Column]:
    candidates = [column for column in columns if not headings.cannot_be_a_price(column.name)]
    measures = {column: kind for column in candidates if (kind := headings.measure(column.name)) is not None}
    if candidates and candidates[0].index == 0 and len(candidates) > 1 and _counts_rows(candidates[0]):
        measures.pop(candidates.pop(0), None)
    first = min(measures.values(), default=None)
    best = [column for column, kind in measures.items() if kind == first]
    markets = []
    for column in candidates:
        if column in measures or (best and not column.name):
            continue
        if best and by_hub and not headings.says_price(column.name):
            continue
        if _has_figures(column) or len(candidates) == 1:
            markets.append(column)
        elif row := _meant_as_a_price(column):
            problems.append(column.fault(row, f"is not a number, so {quoted(column.name)} is not read as prices."))
    return best if best and by_hub else best + markets


def _meant_as_a_price(column: Column) -> Row | None:
    """In a column of words, the first row that should have been a price, going by the heading or the cell."""
    headed = headings.says_price(column.name)
    worded = (
        row for row in column.table.rows if not is_missing(cell := column.cell(row)) and not numbers.readings(cell)
    )
    return next((row for row in worded if headed or _mentions_an_amount(column.text(row))), None)


def _mentions_an_amount(spelled: str) -> bool:
    return bool(re.search(r"\d[.,]\d|^#", spelled)) and not dates.readings(spelled)


def _counts_rows(column: Column) -> bool:
    """The running number that data tools put in front of each row."""
    return squeezed(column.name) in ("", "index") and _is_whole(column)


def _is_whole(column: Column) -> bool:
    return all(column.text(row).isdigit() for row in column.table.rows[:SAMPLE_ROWS])


def _has_figures(column: Column) -> bool:
    return _share(column, numbers.readings) >= 0.3


def _share(column: Column, parse: Callable[[Cell], object]) -> float:
    """How much of the column, leaving out its blanks, `parse` can read."""
    filled = (cell for row in column.table.rows if not is_missing(cell := column.cell(row)))
    sample = list(islice(filled, SAMPLE_ROWS))
    return sum(bool(parse(cell)) for cell in sample) / max(len(sample), 1)
