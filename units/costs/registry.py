"""The calculators by name. A new one needs only a line here."""

from collections.abc import Callable
from typing import Any

from pydantic import BaseModel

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
    "maintenance": (MaintenanceInput, maintenance),
}


def calculate(name: str, data: object) -> dict[str, Any]:
    """Run a calculator on parsed JSON, and give its result in JSON's types."""
    model, calculator = CALCULATORS[name]
    return calculator(parse(model, data)).model_dump(mode="json")
