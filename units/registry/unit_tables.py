"""Finding the table of units in a file: a plain one, or the operating sheet of an EIA-860 or 860M workbook."""

import re
from dataclasses import replace

from fcp.tabular.cells import plain, quoted
from fcp.tabular.errors import TableError
from fcp.tabular.matching import Match, match
from fcp.tabular.reading import read_sheets
from fcp.tabular.records import Field
from fcp.tabular.sheets import Sheet, find_table, squeezed

MOST_UNITS = 50_000
OPERATING = ("operating", "operable")
OTHER_SHEET = re.compile(r"\b(retired|planned|proposed|cancell?ed|postponed)")


def _text(key: str, *headings: str) -> Field:
    return Field(key, "text", headings, required=False)


def _mw(key: str, *headings: str) -> Field:
    return Field(
        key, "number", [f"{name}{unit}" for name in headings for unit in (" MW", "")], required=False, large=True
    )


PLANT_ID = Field("plant_id", "text", ("Plant ID", "Plant code", "EIA plant ID", "EIA plant code", "ORIS code"))
GENERATOR_ID = Field("generator_id", "text", ("Generator ID", "Gen ID"))
AUTHORITY = _text("balancing_authority", "Balancing authority code", "Balancing authority", "BA code", "BA")
CODE_HEADINGS = ("Unit ID", "ID", "Resource ID", "Generator ID", "Gen ID", "GEN UID", "Unit code", "Code")
DETAILS = (
    _text("name", "Name", "Unit name", "Generator name", "Resource name", "Unit"),
    _text("plant", "Plant", "Plant name", "Station"),
    _text("owner", "Owner", "Market Seller", "Seller", "Entity name", "Utility name", "Owner name", "Company"),
    _text("technology", "Technology", "Unit type", "Type"),
    _text(
        "fuels",
        "Fuels",
        "Fuel",
        "Energy source code",
        "Energy source 1",
        "Energy source",
        "Primary fuel",
        "Fuel 1",
        "Fuel type",
    ),
    _mw(
        "min_mw",
        "Minimum output",
        "Minimum load",
        "Minimum",
        "Min output",
        "Min",
        "Economic minimum",
        "Eco min",
        "PMin",
    ),
    _mw(
        "max_mw",
        "Maximum output",
        "Maximum",
        "Max output",
        "Max",
        "Economic maximum",
        "Eco max",
        "PMax",
        "Nameplate capacity",
        "Nameplate",
        "Capacity",
        "MW",
    ),
    *(Field(name, "number", (f"Heat input {name}", name), required=False) for name in "abc"),
    _text("heat_rate", "Heat rate", "Heat rate Btu/kWh", "Heat rate MMBtu/MWh", "Average heat rate"),
    _text("regulation_only", "Regulation-only", "Reg only"),
    _text("intraday", "Intraday", "Intraday offers"),
)
TEMPLATE = (Field("code", "text", CODE_HEADINGS), *DETAILS)
FURTHER = (
    _text("fuels_2", "Second fuel", "Energy source 2", "Secondary fuel", "Backup fuel", "Alternate fuel", "Fuel 2"),
    _text("prime_mover", "Prime mover", "Prime mover code"),
    _text("state", "State", "Plant state"),
    AUTHORITY,
    _text("status", "Status"),
)
PLAIN = (*TEMPLATE, *FURTHER, replace(PLANT_ID, required=False))
EIA = (
    PLANT_ID,
    GENERATOR_ID,
    _text("code", "Unit ID"),  # EIA's own "Unit Code" names a group of generators
    *DETAILS,
    *FURTHER,
    *(_text(f"fuels_{n}", f"Energy source {n}") for n in range(3, 7)),
    *(_text(f"fuels_cofired_{n}", f"Cofire energy source {n}") for n in range(1, 7)),
)


def match_units(sheets: list[Sheet]) -> Match:
    shown = [sheet for sheet in sheets if not sheet.hidden]
    if generators := [sheet for sheet in shown if _has(sheet, PLANT_ID, GENERATOR_ID)]:
        return _operating(generators)
    found = match([sheet for sheet in sheets if not OTHER_SHEET.match(plain(sheet.name))] or sheets, PLAIN)
    if "plant_id" in found.places and not found.places.keys() & {"code", "name", "max_mw"}:
        raise TableError(
            'The file lists plants and has no generators: no column is headed "Generator ID" or "Unit ID". '
            "Use EIA's generator workbook. A plant list can go with it, to give each balancing authority."
        )
    return found


def authorities(data: bytes) -> dict[str, str]:
    """Each plant's balancing authority, from a plant list."""
    try:
        found = match(read_sheets(data), [PLANT_ID, AUTHORITY])
        if AUTHORITY.key not in found.places:
            raise TableError('No column is headed "Balancing Authority Code".')
        plants = found.read(most=MOST_UNITS)
        if plants.problems:
            raise TableError(plants.problems[0])
    except TableError as error:
        raise TableError(f"The plant list cannot be used. {error}") from error
    return {one.values["plant_id"].lstrip("0"): one.values[AUTHORITY.key] for one in plants.records}


def _has(sheet: Sheet, *fields: Field) -> bool:
    return find_table(sheet, {one.key: one.headings for one in fields}) is not None


def _operating(sheets: list[Sheet]) -> Match:
    named = [sheet for sheet in sheets if squeezed(sheet.name) in OPERATING]
    found = match(named or [sheet for sheet in sheets if not OTHER_SHEET.match(plain(sheet.name))] or sheets[:1], EIA)
    # A sheet that was saved on its own still has its title.
    for title in [found.table.sheet.name, *(row.filled()[0] for row in found.table.above[:1])]:
        if OTHER_SHEET.search(plain(title)) and not re.search("|".join(OPERATING), plain(title)):
            raise TableError(f"The file has no operating generators, only {quoted(title)}. Use the operating sheet.")
    if "prime_mover" in found.places:
        found.places.pop("technology", None)
    if others := [quoted(sheet.name) for sheet in sheets if sheet is not found.table.sheet]:
        found.notes.append(f"Only the operating sheet is read, not {', '.join(others)}.")
    return found
