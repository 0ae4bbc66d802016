"""Django finds the app's models here; each is defined with its feature."""

from units.maintenance.models import EscalationIndex
from units.prices.models import Delivery, Price, PriceUpload, Series
from units.registry.models import Ownership, PricingPoint, Specification, Unit
from units.worksheets.models import Worksheet, WorksheetSource

__all__ = [
    "Delivery",
    "EscalationIndex",
    "Ownership",
    "Price",
    "PriceUpload",
    "PricingPoint",
    "Series",
    "Specification",
    "Unit",
    "Worksheet",
    "WorksheetSource",
]
