"""The calculators by name. A new one needs only a line here."""

from collections.abc import Callable
from typing import Any

from pydantic import BaseModel

from units.blackstart.capability import HydroCapabilityInput, hydro_capability
from units.blackstart.oil_storage import OilStorageInput, oil_storage
from units.blackstart.requirement import BlackStartInput, black_start
from units.blackstart.water_storage import WaterStorageInput, water_storage
from units.costs.deadline import DeadlineInput, deadline
from units.costs.errors import parse
from units.costs.fuel_cost import FuelCostInput, fuel_cost
from units.costs.heat_curve import HeatCurveInput, heat_curve
from units.costs.maintenance import MaintenanceInput, maintenance
from units.costs.offer import OfferInput, offer
from units.costs.temporary import TemporaryOfferInput, temporary_offer

CALCULATORS: dict[str, tuple[type[BaseModel], Callable[[Any], BaseModel]]] = {
    "deadline": (DeadlineInput, deadline),
    "fuel-cost": (FuelCostInput, fuel_cost),
    "heat-curve": (HeatCurveInput, heat_curve),
    "offer": (OfferInput, offer),
    "temporary-offer": (TemporaryOfferInput, temporary_offer),
    "black-start": (BlackStartInput, black_start),
    "oil-storage": (OilStorageInput, oil_storage),
    "water-storage": (WaterStorageInput, water_storage),
    "hydro-capability": (HydroCapabilityInput, hydro_capability),
    "maintenance": (MaintenanceInput, maintenance),
}
# The field in which a calculator takes a file's bytes. Only the command line gets them from a path.
FILE_FIELDS = {"hydro-capability": "flows_file"}


def calculate(name: str, data: object) -> dict[str, Any]:
    """Run a calculator on parsed JSON, and give its result in JSON's types."""
    model, calculator = CALCULATORS[name]
    return calculator(parse(model, data)).model_dump(mode="json")
