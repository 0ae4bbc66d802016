"""Django finds the app's models here; each is defined with its feature."""

from units.prices.models import Delivery, Price, PriceUpload, Series
from units.registry.models import PricingPoint, Specification, Unit

__all__ = ["Delivery", "Price", "PriceUpload", "PricingPoint", "Series", "Specification", "Unit"]
