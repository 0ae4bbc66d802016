"""The rows of a table of units, in the registry's own terms. It needs no Django."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from fcp import words
from fcp.tabular import numbers
from fcp.tabular.cells import plain, quoted
from fcp.tabular.errors import TableError
from fcp.tabular.records import Record, Records
from fcp.tabular.sheets import Row, squeezed
from units.registry import unit_words

FUEL_SEPARATOR = re.compile(r"[,;/|+&]| (?:and|or) ")
FUEL_NAMES = "gas, oil, coal, nuclear, biomass, landfill gas, waste or other"
TECHNOLOGY_NAMES = "combustion turbine, combined cycle, steam, engine, nuclear, hydro, storage or other"
ROUNDED_ID = re.compile(r"\d([.,]\d+)?e\+\d+")
OTHER_UNITS = {
    **dict.fromkeys(["min_mw", "max_mw"], (re.compile(r"\b[kg]w|%"), "MW")),
    **dict.fromkeys("abc", (re.compile(r"\b(k?btu|[kmg]j)\b"), "MMBtu")),
    "heat_rate": (re.compile(r"\b[kmg]j\b|kcal"), "Btu/kWh or MMBtu/MWh"),
}
HEAT_RATES = (3, 100)  # in MMBtu/MWh; 3.4 would be a perfect engine


@dataclass(frozen=True)
class FoundUnit:
    row: Row
    code: str
    plant_id: str | None
    generator_id: str
    name: str
    plant: str | None
    owner: str | None
    state: str | None
    balancing_authority: str | None
    technology: str
    fuels: list[str]
    burns_nothing: bool
    min_mw: Decimal | None
    max_mw: Decimal | None
    curve: tuple[Decimal | None, Decimal | None, Decimal | None]
    regulation_only: bool
    intraday: bool


def units_in(records: Records) -> list[FoundUnit]:
    """The sound rows. Each fault of the others is added to `records`."""
    _check_headings(records)
    found, idle = [], []
    first_rows: dict[str, int] = {}
    for record in records.records:
        if _is_idle(record):
            idle.append(record.row.number)
            continue
        before = len(records.faults)
        unit = _Cells(records, record).unit()
        if (first := first_rows.setdefault(unit.code.upper(), record.row.number)) != record.row.number:
            records.fault(record.row, id_key(records, record.row), f"is the same unit as in row {first}.")
        if len(records.faults) == before:
            found.append(unit)
    if idle and len(idle) == len(records.table.rows):
        raise TableError("The file has no operating generators: by their status, all are planned or retired.")
    if idle:
        rows = "row" if len(idle) == 1 else "rows"
        records.notes.append(f"Left out as planned or retired: {rows} {words.listed(idle, 10)}.")
    return found


def id_key(records: Records, row: Row) -> str:
    """The column that tells this unit from others."""
    has_own = "code" in records.columns and records.columns["code"].text(row)
    return "code" if has_own or "generator_id" not in records.columns else "generator_id"


def _check_headings(records: Records) -> None:
    for key, (other, wanted) in OTHER_UNITS.items():
        if (column := records.columns.get(key)) and other.search(plain(column.name)):
            raise TableError(
                f"{column.where(records.table.header)}: {quoted(column.name)} is not in {wanted}. Convert it."
            )


def _is_idle(record: Record) -> bool:
    code = re.match(r"\((\w+)\)|\w+$", plain(record.values["status"] or ""))
    return code is not None and (code[1] or code[0]) in unit_words.NOT_OPERATING


class _Cells:
    def __init__(self, records: Records, record: Record) -> None:
        self.records, self.row, self.values = records, record.row, record.values

    def unit(self) -> FoundUnit:
        values, own_id = self.values, self.values.get("generator_id") or self.values["code"]
        for key in {"code", "plant_id", "generator_id"} & self.records.columns.keys():
            cell = self.records.columns[key].cell(self.row)
            if isinstance(cell, date) or ROUNDED_ID.fullmatch(plain(cell)):
                self.fault(
                    key, "is an ID that a spreadsheet has altered. Format the column as text, and type it again."
                )
        sources = self.sources()
        fuels = list(dict.fromkeys(unit_words.FUELS[source] for source in sources))
        return FoundUnit(
            row=self.row,
            code=values["code"] or f"{values['plant_id']}-{own_id}",
            plant_id=values["plant_id"],
            generator_id=own_id,
            name=values["name"] or f"{values['plant'] or ''} {own_id}".strip(),
            **{key: values[key] for key in ("plant", "owner", "state", "balancing_authority", "min_mw", "max_mw")},
            technology=self.technology(fuels),
            fuels=fuels,
            burns_nothing=bool(sources) and unit_words.BURNS_NOTHING.issuperset(sources),
            curve=self.curve(),
            regulation_only=self.answer("regulation_only"),
            intraday=self.answer("intraday"),
        )

    def fault(self, key: str, complaint: str) -> None:
        self.records.fault(self.row, key, complaint)

    def sources(self) -> list[str]:
        found: list[str] = []
        for key, given in self.values.items():
            if given and key.startswith("fuels"):
                for part in filter(squeezed, FUEL_SEPARATOR.split(plain(given))):
                    named = [squeezed(part)] if squeezed(part) in unit_words.FUELS else part.split()
                    if all(word in unit_words.FUELS for word in named) and (len(named) == 1 or _are_codes(named)):
                        found += named
                    else:
                        self.fault(key, f"names a fuel that is not known. Use {FUEL_NAMES}, or an EIA code.")
                        break
        implied = unit_words.SOURCE_OF_MOVER.get(plain(self.values["prime_mover"] or ""))
        return found or ([implied] if implied else [])

    def technology(self, fuels: list[str]) -> str:
        key = "prime_mover" if self.values["prime_mover"] else "technology"
        known: Mapping[str, str] = unit_words.PRIME_MOVERS if key == "prime_mover" else unit_words.TECHNOLOGIES
        technology = known.get(squeezed(self.values[key] or "other"), "")
        if not technology:
            self.fault(key, f"is not a known technology. Use {TECHNOLOGY_NAMES}, or an EIA prime mover code.")
        return "nuclear" if technology == "steam" and fuels == ["nuclear"] else technology

    def curve(self) -> tuple[Decimal | None, Decimal | None, Decimal | None]:
        a, b, c = (self.values[name] for name in "abc")
        if self.values["heat_rate"] is None:
            return a, b, c
        if (a, b, c) != (None, None, None):
            self.fault("heat_rate", "is beside a heat input curve. Give one or the other.")
        # Its size tells its unit, so 10,500 is the same rate whichever mark is the decimal one.
        low, high = HEAT_RATES
        given = numbers.readings(self.records.columns["heat_rate"].cell(self.row)).values()
        rates = {rate for number in given for rate in (number, number / 1000) if low <= rate <= high}
        if len(rates) != 1:
            self.fault("heat_rate", f"is not a heat rate of {low} to {high} MMBtu/MWh, or the same in Btu/kWh.")
        return None, min(rates, default=None), None

    def answer(self, key: str) -> bool:
        given = plain(self.values[key] or "no")
        if given not in unit_words.ANSWERS:
            self.fault(key, "is neither yes nor no.")
        return unit_words.ANSWERS.get(given, False)


def _are_codes(named: list[str]) -> bool:
    """Spaces part "NG DFO" and "gas oil", but "waste oil" may be one fuel."""
    return all(len(word) <= 3 for word in named)
