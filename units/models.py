"""Django finds the app's models here; each is defined with its feature."""

from units.prices.models import Delivery, Price, PriceUpload, Series
from units.registry.models import Ownership, PricingPoint, Specification, Unit

__all__ = ["Delivery", "Ownership", "Price", "PriceUpload", "PricingPoint", "Series", "Specification", "Unit"]
