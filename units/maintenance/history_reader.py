"""Reading one unit's yearly maintenance history from its own file, or from its fleet's."""

import re
from dataclasses import dataclass, replace
from decimal import Decimal

from fcp import words
from fcp.tabular import cells, dates
from fcp.tabular.errors import TableError
from fcp.tabular.matching import Match, match
from fcp.tabular.reading import read_sheets
from fcp.tabular.records import Field, Record, Records
from fcp.tabular.sheets import Column, squeezed
from units.maintenance.periods import year_in

MOST_PROBLEMS = 5


def _figure(key: str, *headings: str) -> Field:
    return Field(key, "number", headings, required=False, large=True)


def _account(number: int) -> Field:
    names = ("FERC", "FERC account", "FERC acct", "Account", "Acct", "")
    return _figure(f"ferc_{number}", *(f"{name} {number}".strip() for name in names))


FIGURES = (
    _figure("cost", "Cost", "Maintenance cost", "Total cost", "Total maintenance cost", "Costs", "Maintenance costs",
            "Maintenance", "Cost USD"),
    _account(512),
    _account(513),
    _figure("start_cost", "Start cost", "Start costs", "Start-related cost", "Start-related part", "Start-related",
            "Start-up cost", "Start-up costs", "Start maintenance", "Start maintenance cost"),
    _figure("mmbtu", "Fuel MMBtu", "MMBtu", "Heat input MMBtu", "Heat input", "Fuel burned", "Fuel"),
    _figure("mwh", "MWh", "Net MWh", "Generation MWh", "Output MWh", "Net generation", "Generation", "Output"),
    _figure("hours", "Hours", "Operating hours", "Run hours", "Running hours", "Service hours", "Fired hours"),
    _figure("starts", "Starts", "Number of starts", "Start count", "Start-ups"),
    _figure("peak_hours", "Peak hours", "Peaking hours", "Peak fired hours", "Hours at peak"),
)  # fmt: skip
FIELDS = (
    Field("unit", "text", ("Unit ID", "Resource ID", "Unit code", "Unit"), required=False),
    Field("year", "text", ("Year", "Calendar year", "Operating year", "Yr")),
    *FIGURES,
)
COSTS = ("cost", "ferc_512", "ferc_513")
# Headings are matched without their brackets, where a scale or another unit would otherwise pass unseen.
SCALED = re.compile(r"000|thousand|million|\b(k|m|mm|kwh|gwh|gj|btu|mbtu|mcf|mmcf|gal\w*|bbl|tons?|therms?)\b|[€£¢%]")
MISLEADING = {"cost": r"\bstart(?!.*\bincl)", "hours": r"peak|equiv|\be[so]h\b", "mmbtu": r"\$|usd|cost"}


@dataclass(frozen=True)
class HistoryFile:
    years: dict[int, dict[str, Decimal]]  # only the figures that the file gives
    notes: list[str]


def read_history(data: bytes, code: str, name: str = "", decimal_mark: str | None = None) -> HistoryFile:
    """The years of the unit with this Unit ID or name. Raises `TableError`."""
    found = match(read_sheets(data), FIELDS)
    if "year" in found.places and not found.doubts and not any(one.key in found.places for one in FIGURES):
        raise TableError('No column is headed "Cost", or "FERC 512" and "FERC 513". The template has every heading.')
    records = (_own_rows(found, code, name) if "unit" in found.places else found).read(None, decimal_mark)
    _check_headings(records)
    years: dict[int, dict[str, Decimal]] = {}
    rows: dict[int, int] = {}
    for record in records.records:
        if not (year := _year(record)):
            records.fault(record.row, "year", "is not a year, written like 2024.")
        elif rows.setdefault(year, record.row.number) != record.row.number:
            advice = 'Give each year one row, and a fleet\'s file a column headed "Unit ID".'
            records.fault(record.row, "year", f"is also in row {rows[year]}. {advice}")
        elif figures := _figures(records, record):
            years[year] = figures
    if problems := records.problems:
        more = len(problems) - MOST_PROBLEMS
        raise TableError(" ".join(problems[:MOST_PROBLEMS]) + (f" And {more:,} more." if more > 0 else ""))
    if not years:
        raise TableError("The file has years, but no figures beside them.")
    return HistoryFile(dict(sorted(years.items())), records.notes)


def _own_rows(found: Match, code: str, name: str) -> Match:
    """Other units' rows go before any is read, so that their faults do not stop this unit's import."""
    table = found.table
    units, years = table.columns[found.places["unit"]], found.places.get("year", 0)
    dated = [row for row in table.rows if year_in(row.at(years)) or dates.readings(row.at(years))]
    if not any(units.text(row) for row in dated):
        return found
    if blank := next((row for row in dated if not units.text(row)), None):
        raise TableError(units.fault(blank, "does not say which unit the row is for. Fill in every row's Unit ID."))
    own = _spelling(units, code, name)
    rows = [row for row in table.rows if cells.plain(units.cell(row)) == own]
    if not own:
        named = words.listed(map(cells.quoted, dict.fromkeys(units.text(row) for row in dated)), 5)
        raise TableError(f"No row has the Unit ID {code}. Column {units.letter} has {named}.")
    others = sum(cells.plain(units.cell(row)) != own for row in dated)
    notes = [f"Left out {words.count(others, 'row')} of other units."] if others else []
    # The row under the headings may give their units.
    kept = {row.number for row in rows}
    kept.update(row.number for row in table.rows[:1] if not units.text(row) and not row.at(years))
    return replace(found, table=replace(table, rows=[row for row in table.rows if row.number in kept]), notes=notes)


def _spelling(units: Column, code: str, name: str) -> str:
    """How the file names the unit. A spreadsheet may have dropped the ID's leading zeros."""
    spelled = {cells.plain(units.cell(row)) for row in units.table.rows}
    tried = (cells.plain(code), code.lstrip("0") if code.isdigit() else "", cells.plain(name))
    return next((one for one in tried if one and one in spelled), "")


def _check_headings(records: Records) -> None:
    for one in FIGURES:
        if not (column := records.columns.get(one.key)):
            continue
        aside = " ".join(re.findall(r"[(\[]([^()\[\]]*)[)\]]", cells.plain(column.name)))
        known = squeezed(column.name) in map(squeezed, one.headings)
        if not known and (SCALED.search(aside) or re.search(MISLEADING.get(one.key, "(?!)"), aside)):
            complaint = f'cannot be read as "{one.headings[0]}". Give whole dollars, MMBtu, MWh and hours, unscaled.'
            records.fault(records.table.header, one.key, complaint)


def _year(record: Record) -> int | None:
    """A date will do if it opens or closes its year."""
    days = dates.readings(record.values["year"]).values()
    ends = (day.year for day in days if (day.month, day.day) in ((1, 1), (12, 31)))
    return year_in(record.values["year"]) or next(ends, None)


def _figures(records: Records, record: Record) -> dict[str, Decimal]:
    figures = {one.key: record.values[one.key] for one in FIGURES if record.values[one.key] is not None}
    for key, figure in figures.items():
        if figure < 0:
            records.fault(record.row, key, "cannot be negative.")
    if figures.get("starts", 0) % 1:
        records.fault(record.row, "starts", "is not a whole number of starts.")
    accounts = [figures[key] for key in COSTS[1:] if key in figures]
    if accounts and "cost" in figures and sum(accounts) != figures["cost"]:
        total = words.dollars(sum(accounts, Decimal(0)))
        records.fault(record.row, "cost", f"is not the sum of FERC accounts 512 and 513, which is {total}.")
    return figures
