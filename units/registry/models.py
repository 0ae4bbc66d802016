from datetime import date
from decimal import Decimal
from typing import Any, Self

from django.contrib.postgres.constraints import ExclusionConstraint
from django.contrib.postgres.fields import ArrayField, DateRangeField
from django.db import models
from django.db.models import Deferrable, F, Func, Value
from django.db.models.functions import Upper

from fcp import fulltext
from fcp.accounts.models import Organisation, User
from fcp.accounts.permissions import own_or_market
from fcp.exclusion import equal
from fcp.immutable import append_only
from fcp.pages.addresses import address
from units.prices.models import Series


class Fuel(models.TextChoices):
    GAS = "gas", "Natural gas"
    OIL = "oil", "Oil"
    COAL = "coal", "Coal"
    NUCLEAR = "nuclear", "Nuclear"
    BIOMASS = "biomass", "Biomass"
    LANDFILL_GAS = "landfill_gas", "Landfill gas"
    WASTE = "waste", "Solid waste"
    OTHER = "other", "Other fuel"


def fuel_name(fuel: str) -> str:
    """As it reads inside a sentence."""
    return Fuel(fuel).label.lower()


class Technology(models.TextChoices):
    COMBUSTION_TURBINE = "ct", "Combustion turbine"
    COMBINED_CYCLE = "cc", "Combined cycle"
    STEAM = "steam", "Steam"
    ENGINE = "engine", "Reciprocating engine"
    NUCLEAR = "nuclear", "Nuclear"
    HYDRO = "hydro", "Hydro"
    STORAGE = "storage", "Storage"
    OTHER = "other", "Other"


class Shape(models.TextChoices):
    STEPPED = "stepped", "Stepped"
    SLOPED = "sloped", "Sloped"
    BLOCK = "block", "Block loaded"


class UnitQuerySet(models.QuerySet["Unit"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(own_or_market(user))

    def ever_held(self, user: User) -> Self:
        """Also those that the user's company has sold or is buying. Of these, show only its own time (X5)."""
        return self if user.sees_market else self.filter(pk__in=Ownership.objects.visible_to(user).values("unit"))

    def in_service(self, day: date) -> Self:
        return self.exclude(retired_on__lte=day)

    def fileable_by(self, seller_id: int, day: date) -> Self:
        """A seller files for what it owns, and for what it is about to (X4)."""
        return self.in_service(day).filter(
            pk__in=Ownership.objects.not_ended(day).filter(seller=seller_id).values("unit")
        )


class Unit(models.Model):
    code = models.CharField("unit ID", max_length=40)
    name = models.CharField(max_length=120)
    plant = models.CharField(max_length=120, blank=True)
    retired_on = models.DateField(null=True)  # its first day out of service
    # Today's owner, for lists. `Ownership` has every day's.
    seller = models.ForeignKey(Organisation, models.PROTECT, related_name="units", verbose_name="Market Seller")
    technology = models.CharField(max_length=10, choices=Technology)
    # The latest specification, for lists. Null only while the unit is being created.
    latest = models.OneToOneField("Specification", models.PROTECT, null=True, related_name="+")

    objects = UnitQuerySet.as_manager()

    class Meta:
        ordering = ["name", "pk"]
        constraints = [models.UniqueConstraint(Upper("code"), name="unit_code_once")]
        indexes = [
            fulltext.index("unit_words", fulltext.NAMES, "name", "code", "plant"),
            models.Index(fields=["name", "id"], name="unit_order"),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return address("unit", self.pk)

    @property
    def current(self) -> "Specification":
        assert self.latest
        return self.latest


class OwnershipQuerySet(models.QuerySet["Ownership"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(own_or_market(user))

    def not_ended(self, day: date) -> Self:
        return self.filter(last_day__gte=day)

    def pending(self, day: date) -> Self:
        return self.filter(first_day__gt=day)


class Ownership(models.Model):
    """One seller's time with a unit. A row that is still to begin is a pending transfer (X1)."""

    ALWAYS, FOR_EVER = date(1900, 1, 1), date(9000, 1, 1)

    unit = models.ForeignKey(Unit, models.PROTECT, related_name="owners")
    seller = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    previous = models.OneToOneField("self", models.PROTECT, null=True, related_name="next")
    first_day = models.DateField(default=ALWAYS)
    last_day = models.DateField(default=FOR_EVER)

    objects = OwnershipQuerySet.as_manager()

    class Meta:
        ordering = ["first_day"]
        constraints = [
            ExclusionConstraint(
                name="one_owner_a_day",
                expressions=[
                    equal(F("unit")),
                    (
                        Func("first_day", "last_day", Value("[]"), function="daterange", output_field=DateRangeField()),
                        "&&",
                    ),
                ],
                deferrable=Deferrable.DEFERRED,
            )
        ]

    def holds(self, day: date) -> bool:
        return self.first_day <= day <= self.last_day


class Specification(models.Model):
    """What a unit is, from the day that it was entered until the next one is (S2)."""

    unit = models.ForeignKey(Unit, models.PROTECT, related_name="specifications")
    since = models.DateField()
    fuels = ArrayField(models.CharField(max_length=15, choices=Fuel))
    regulation_only = models.BooleanField()
    intraday = models.BooleanField()
    min_mw = models.DecimalField(max_digits=19, decimal_places=10)
    max_mw = models.DecimalField(max_digits=19, decimal_places=10)
    # Heat input H(MW) = a + b·MW + c·MW², in MMBtu/h. All three or none.
    a = models.DecimalField(max_digits=19, decimal_places=10, null=True)
    b = models.DecimalField(max_digits=19, decimal_places=10, null=True)
    c = models.DecimalField(max_digits=19, decimal_places=10, null=True)
    shape = models.CharField(max_length=10, choices=Shape)
    outputs = ArrayField(models.DecimalField(max_digits=19, decimal_places=10))
    performance_factor = models.DecimalField(max_digits=19, decimal_places=10)
    start_fuel_mmbtu = models.DecimalField(max_digits=19, decimal_places=10, null=True)
    station_service_mwh = models.DecimalField(max_digits=19, decimal_places=10, null=True)
    station_service_rate = models.DecimalField(max_digits=19, decimal_places=10, null=True)

    class Meta:
        ordering = ["pk"]
        triggers = append_only()

    @property
    def has_curve(self) -> bool:
        return self.b is not None

    @property
    def fuel_labels(self) -> list[str]:
        return [Fuel(fuel).label for fuel in self.fuels]

    @property
    def offer_outputs(self) -> list[Decimal]:
        """The outputs at which an offer is priced: the seller's own, or the limits and halfway between."""
        if self.outputs:
            return self.outputs
        if self.shape == Shape.BLOCK:
            return [self.max_mw]
        return sorted({self.min_mw, (self.min_mw + self.max_mw) / 2, self.max_mw} - {Decimal(0)})

    def curve_input(self) -> dict[str, Any]:
        """The curve, as the calculators take it."""
        return {
            "heat_input": {name: getattr(self, name).normalize() for name in "abc"},
            "mw": [mw.normalize() for mw in self.offer_outputs],
            "shape": self.shape,
        }

    def start_input(self) -> dict[str, Decimal] | None:
        if self.start_fuel_mmbtu is None:
            return None
        figures = {
            "fuel_mmbtu": self.start_fuel_mmbtu,
            "station_service_mwh": self.station_service_mwh,
            "station_service_rate": self.station_service_rate,
        }
        return {name: value.normalize() for name, value in figures.items() if value is not None}


class PricingPoint(models.Model):
    """PJM's pricing point and index for one of a unit's fuels, from the day that it was entered (§2.2.1.3)."""

    unit = models.ForeignKey(Unit, models.PROTECT, related_name="pricing_points")
    fuel = models.CharField(max_length=15, choices=Fuel)
    since = models.DateField()
    name = models.CharField(max_length=200)
    series = models.ForeignKey(Series, models.PROTECT, related_name="+")
    heat_content = models.DecimalField(max_digits=19, decimal_places=10)  # MMBtu per unit in which the series is priced
    consultation = models.TextField(blank=True)
    advice = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]
        triggers = append_only()
