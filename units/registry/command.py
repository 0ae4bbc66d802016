"""`fcp read units FILE`."""

import sys
from functools import partial
from pathlib import Path

from fcp.tabular.command import print_json
from fcp.tabular.reading import read_sheets
from units.registry.unit_reader import units_in
from units.registry.unit_tables import MOST_UNITS, match_units

AS_GIVEN = ("plant_id", "generator_id", "plant", "owner", "state", "balancing_authority")


def read(file: str | Path, *, date_order: str | None = None, decimal_mark: str | None = None) -> int:
    """Print what an import would find in the file, unfiltered, as JSON."""
    return print_json(Path(file), partial(_found, date_order, decimal_mark))


def _found(date_order: str | None, decimal_mark: str | None, data: bytes) -> dict[str, object]:
    records = match_units(read_sheets(data)).read(date_order, decimal_mark, MOST_UNITS)
    units = [
        {key: getattr(unit, key) for key in AS_GIVEN}
        | {"mw": None if unit.max_mw is None else f"{unit.max_mw.normalize():f}", "fuels": unit.fuels or None}
        for unit in units_in(records)
    ]
    for note in records.notes:
        print(note, file=sys.stderr)
    return {"units": units, "problems": records.problems}
