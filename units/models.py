"""Django finds the app's models here; each is defined with its feature."""

from units.prices.models import Price, PriceUpload, Series
from units.registry.models import PricingPoint, Specification, Unit

__all__ = ["Price", "PriceUpload", "PricingPoint", "Series", "Specification", "Unit"]
