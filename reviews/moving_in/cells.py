"""Reading the cells that the policy and review tables share."""

import re
from collections import defaultdict
from datetime import date

from fcp.accounts.models import User
from fcp.tabular.cells import plain
from fcp.tabular.records import Field
from units.registry.models import Fuel, Unit

UNIT = Field("unit", "text", ["Unit ID", "Unit", "Units", "Unit IDs", "Resource ID", "Unit name"])
FUEL_NAMES = {
    **{plain(name): fuel.value for fuel in Fuel for name in (fuel.label, fuel.value.replace("_", " "))},
    **dict.fromkeys(["ng", "nat gas"], Fuel.GAS.value),
    **dict.fromkeys(["diesel", "fuel oil", "dfo", "rfo", "ulsd"], Fuel.OIL.value),
}


class BadCell(ValueError):
    """Its text completes a sentence that begins with the cell."""


class Fleet:
    """The units in service that a user may see, by ID or else by name."""

    def __init__(self, user: User, today: date) -> None:
        named, coded = defaultdict(list), defaultdict(list)
        for unit in Unit.objects.visible_to(user).in_service(today).select_related("seller", "latest"):
            named[plain(unit.name)].append(unit)
            coded[plain(unit.code)].append(unit)
        self._units = {**named, **coded}

    def one(self, cell: str) -> Unit:
        found = self._units.get(plain(cell), [])
        if len(found) > 1:
            raise BadCell("is the name of several units. Give the ID.")
        if not found:
            raise BadCell("is not a unit in service that you can see. Add the unit first, and check for lost zeros.")
        return found[0]

    def several(self, cell: str) -> list[Unit]:
        names = [cell] if plain(cell) in self._units else split(cell)
        return [self.one(name) for name in names or [cell]]


def split(cell: str) -> list[str]:
    return [part.strip() for part in re.split(r"[;,\n]", cell) if part.strip()]


def fuels_of(cell: str | None, unit: Unit) -> list[str]:
    """Those named, or for a blank all that the unit burns."""
    names = [plain(name) for name in split(re.sub(r"(?i)\band\b|[/+&]", ";", cell or ""))]
    if any(name not in FUEL_NAMES for name in names):
        raise BadCell(f"is not a fuel. Use {', '.join(label.lower() for label in Fuel.labels)}.")
    fuels = list(dict.fromkeys(FUEL_NAMES[name] for name in names)) or unit.current.fuels
    if not fuels or not set(fuels) <= set(unit.current.fuels):
        raise BadCell(f"does not fit {unit}, which burns {', '.join(unit.current.fuel_labels).lower() or 'no fuel'}.")
    return fuels
