"""Reading a unit's heat test points, typed or from a file."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from fcp import words
from fcp.tabular import cells
from fcp.tabular.errors import TableError
from fcp.tabular.numbers import MARK_NAMES, Numbers, readings
from fcp.tabular.reading import read_sheets
from fcp.tabular.sheets import HEADER_SEARCH_ROWS, Column, Row, Sheet, Table, find_table, numbered
from units.costs.heat_curve import MOST_POINTS
from units.costs.working import rounded

MOST_GENERATORS = 2000
PLACES = 6  # of a point that is worked out from a heat rate
LOSSLESS, MOST_AT_FULL_OUTPUT = Decimal("3.412"), 100  # MMBtu/MWh
HEADINGS = 'Head one column "MW", and another "MMBtu/h" or, for an average heat rate, "Btu/kWh".'
FLEET_COLUMNS = {name: [name] for name in ("GEN UID", "PMax MW", "Output_pct_0", "HR_avg_0")}
# Matched against a heading's words. A unit that is not named here, such as GJ/h or kW, matches nothing.
KINDS = {
    "MW": r"(?!.*\b(min|max|minimum|maximum|per|heat|mmbtu|btu)\b).*\bmwe?\b.*|(net )?(output|load)",
    "MMBtu/h": r".*\bmm ?btu ?(per )?(h|hr|hour)\b.*|(total )?heat input",
    "Btu/kWh": r"(?!.*\b(inc|ihr|marginal))(.*\bbtu ?(per )?k ?wh\b.*|(average |avg )?(net )?heat rate)",
    "MMBtu/MWh": r"(?!.*\b(inc|ihr|marginal)).*\bmm ?btu ?(per )?mwh\b.*",
}


class Point(NamedTuple):
    mw: Decimal
    heat: Decimal  # MMBtu/h


@dataclass(frozen=True)
class PointsFile:
    generators: dict[str, list[Point]]  # a plain table gives one, with no name
    notes: list[str] = field(default_factory=list)


def read_points(data: bytes) -> PointsFile:
    """A plain table, or the generator table of RTS-GMLC. Raises `TableError`."""
    sheets = [sheet for sheet in read_sheets(data) if not sheet.hidden]
    tables = [table for sheet in sheets if (table := find_table(sheet, FLEET_COLUMNS) or _headed(sheet))]
    if not tables:
        raise TableError(f"The file has no table of test points. {HEADINGS}")
    if len(tables) > 1:
        names = words.listed((cells.quoted(table.sheet.name) for table in tables), 5)
        raise TableError(f"Sheets {names} each hold test points. Upload only this unit's.")
    if tables[0].column(["HR_avg_0"]):
        return _with_either_mark(_fleet, tables[0])
    return _with_either_mark(_plain, tables[0])


def typed_points(text: str) -> list[Point]:
    """A point on each line. Without headings, the columns are MW and MMBtu/h."""
    lines = [numbered(n, _split(line)) for n, line in enumerate(text.splitlines(), 1)]
    sheet = Sheet("", [row for row in lines if row])
    table = _headed(sheet) or Table(sheet, [], Row(0, ["MW", "MMBtu/h"]), sheet.rows)
    if not table.header.number and sheet.rows and not any(map(readings, sheet.rows[0].cells)):
        raise TableError(f"Row {sheet.rows[0].number} is neither a point nor headings that say the units. {HEADINGS}")
    found = _with_either_mark(_plain, table)
    if found.notes:
        raise TableError(f"{found.notes[0]} Mend it, or begin it with #.")
    return found.generators[""]


def as_typed(points: Sequence[Point], title: str = "") -> str:
    """Text that `typed_points` reads back unchanged."""
    lines = ["MW, MMBtu/h", *(f"{mw.normalize():f}, {heat.normalize():f}" for mw, heat in points)]
    return "\n".join([f"# {words.one_line(title)}", *lines] if title else lines)


def _split(line: str) -> list[str]:
    """By the first separator that the line has, so that a comma inside a number is kept where that can be told."""
    line = line.strip()
    for separator in ("\t", ";", r"\|", r",\s+", r"\s{2,}", r"(?<=[\d.])\s+(?=[-\d.])", ",", r"\s+"):
        if len(parts := re.split(separator, line)) > 1:
            break
    return [] if line.startswith("#") else parts


def _kind(heading: cells.Cell) -> str:
    spelled = " ".join(cells.words(heading))[:200]
    return next((kind for kind, pattern in KINDS.items() if re.fullmatch(pattern, spelled)), "")


def _headed(sheet: Sheet) -> Table | None:
    for at, row in enumerate(sheet.rows[:HEADER_SEARCH_ROWS]):
        kinds = set(map(_kind, row.cells)) - {""}
        if "MW" in kinds and len(kinds) > 1:
            return Table(sheet, sheet.rows[:at], row, sheet.rows[at + 1 :])
    return None


def _with_either_mark(read: Callable[[Table, str | None], PointsFile], table: Table) -> PointsFile:
    """Of 10,500 and 10.5, only one can be a unit's heat rate, and that settles an unclear decimal mark."""
    try:
        return read(table, None)
    except TableError:
        found = []
        for mark in MARK_NAMES:
            with suppress(TableError):
                found.append(read(table, mark))
        if len(found) != 1:
            raise
        return found[0]


def _plain(table: Table, mark: str | None) -> PointsFile:
    if len(table.rows) > MOST_POINTS:
        raise TableError(f"There are more than {MOST_POINTS:,} rows. Keep only the test's points.")
    kinds = {_kind(column.name) for column in table.columns}
    kind = next(kind for kind in KINDS if kind != "MW" and kind in kinds)
    outputs, figures = (Numbers(_only(table, name), mark) for name in ("MW", kind))
    points, notes = {}, []
    for row in table.rows:
        if row.cells == table.header.cells:
            continue
        _check_width(table, row)
        if len(row.filled()) == 1 and not re.match(r"[-+.,]?\d", cells.text(row.filled()[0])) and table.header.number:
            notes.append(f"{table.where(row)} is not read as a point: {cells.quoted(row.filled()[0])}.")
            continue
        mw, figure = _required(outputs, row), _required(figures, row)
        if kind != "MMBtu/h":
            if not mw:
                raise TableError(outputs.column.fault(row, "MW has no average heat rate. Give MMBtu/h instead."))
            figure = rounded(figure * mw / (1000 if kind == "Btu/kWh" else 1), PLACES)
        points[table.where(row)] = Point(mw, figure)
    _check_believable(points)
    return PointsFile({"": list(points.values())}, notes)


def _only(table: Table, kind: str) -> Column:
    first, *others = (column for column in table.columns if _kind(column.name) == kind)
    if others:
        both = f"columns {first.letter} and {others[0].letter}"
        raise TableError(f"{table.where(table.header)}: {both} both hold {kind}. Delete the one that is not wanted.")
    return first


def _check_width(table: Table, row: Row) -> None:
    if len(row.cells) > len(table.header.cells):
        raise TableError(
            f"{table.where(row)} has {len(row.cells)} values, but there are {len(table.header.cells)} columns. "
            "Write numbers like 1234.5, with no comma."
        )


def _required(numbers: Numbers, row: Row) -> Decimal:
    number = numbers.read(row)
    if number is None or number < 0:
        raise TableError(numbers.column.fault(row, "should be a number, zero or more."))
    return number


def _check_believable(points: dict[str, Point]) -> None:
    """Catches swapped columns and wrong units. The keys say where each point is."""
    if not any(point.mw for point in points.values()):
        raise TableError("There is no test point above 0 MW.")
    top = max(point.mw for point in points.values())
    for where, (mw, heat) in points.items():
        if heat < mw * LOSSLESS or (mw == top and heat > mw * MOST_AT_FULL_OUTPUT):
            raise TableError(
                f"{where}: {words.number(heat)} MMBtu/h at {words.number(mw)} MW is a heat rate of "
                f"{heat / mw * 1000:,.0f} Btu/kWh, which no unit has. Check the columns' order and units. {HEADINGS}"
            )


def _fleet(table: Table, mark: str | None) -> PointsFile:
    """The first output has an average heat rate, and each later one the incremental rate that leads up to it."""
    if len(table.rows) > MOST_GENERATORS:
        raise TableError(f"The file has more than {MOST_GENERATORS:,} generators. Keep only those that you need.")
    names, capacities = _named(table, "GEN UID"), Numbers(_named(table, "PMax MW"), mark)
    rate_names = ["HR_avg_0"]
    while table.column([f"Output_pct_{len(rate_names)}"]):
        rate_names.append(f"HR_incr_{len(rate_names)}")
    segments = [
        (Numbers(_named(table, f"Output_pct_{n}"), mark), Numbers(_named(table, name), mark))
        for n, name in enumerate(rate_names)
    ]
    generators, left_out = {}, []
    for row in table.rows:
        if row.cells == table.header.cells or len(row.filled()) == 1:
            continue
        _check_width(table, row)
        name = names.text(row)
        if not name or name in generators:
            raise TableError(names.fault(row, "does not name one generator alone."))
        # What burns no fuel is given 0, or at most the 3,412 Btu that a kWh itself holds.
        if (segments[0][1].read(row) or 0) <= LOSSLESS * 1000:
            left_out.append(name)
        else:
            generators[name] = _generator(row, _required(capacities, row), segments)
    if not generators:
        raise TableError("No generator in the file has a heat rate.")
    note = f"Left out {words.count(len(left_out), 'generator')} with no heat rate: {words.listed(left_out, 3)}."
    return PointsFile(generators, [note] if left_out else [])


def _named(table: Table, name: str) -> Column:
    if column := table.column([name]):
        return column
    raise TableError(f'{table.where(table.header)}: there is no column named "{name}".')


def _generator(row: Row, capacity: Decimal, segments: list[tuple[Numbers, Numbers]]) -> list[Point]:
    points, below, heat = {}, Decimal(0), Decimal(0)
    for shares, rates in segments:
        if shares.read(row) is None and rates.read(row) is None:
            continue
        mw = _required(shares, row) * capacity
        if not below <= mw <= capacity:
            raise TableError(shares.column.fault(row, "should be a fraction of PMax, no lower than the one before."))
        below, heat = mw, heat + (mw - below) * _required(rates, row) / 1000
        points[rates.column.where(row)] = Point(rounded(mw, PLACES), rounded(heat, PLACES))
    _check_believable(points)
    return list(points.values())
