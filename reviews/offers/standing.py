"""A unit's standing (S1). It is read from dated rows, so it is right for any day even when no worker is running."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import Any

from django.contrib.postgres.expressions import ArraySubquery
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.db.models import Case, Func, OuterRef, Q, QuerySet, Value, When

from fcp import words
from fcp.accounts.models import User
from fcp.clock import DAY
from fcp.sql.prepared import prepared
from reviews.filings.adders import NONE, Adders, adders_on
from reviews.filings.models import Filing
from reviews.policies.models import ADDERS, Coverage, Policy
from units.registry.models import Fuel, Ownership, PricingPoint, Specification, Unit, fuel_name


class Standing(models.TextChoices):
    POLICY = "policy", "Under policy"
    TEMPORARY = "temporary", "The temporary offer"
    ZERO_ONLY = "zero_only", "Zero offers only"
    EXEMPT = "exempt", "Exempt"
    RETIRED = "retired", "Retired"


FALLEN_BACK = (Standing.TEMPORARY, Standing.ZERO_ONLY)


@dataclass(frozen=True)
class FuelStanding:
    fuel: str
    cover: Coverage | None
    point: PricingPoint | None

    @property
    def label(self) -> str:
        return Fuel(self.fuel).label


@dataclass(frozen=True)
class DayStanding:
    day: date
    specification: Specification
    has_curve: bool
    fuels: list[FuelStanding]
    retired: bool
    adders: Adders = NONE

    @property
    def uncovered(self) -> list[FuelStanding]:
        return [fuel for fuel in self.fuels if fuel.cover is None]

    @property
    def standing(self) -> Standing:
        if self.retired:
            return Standing.RETIRED
        if self.specification.regulation_only:
            return Standing.EXEMPT
        if not self.uncovered:
            return Standing.POLICY
        return Standing.TEMPORARY if self.has_curve and all(f.point for f in self.uncovered) else Standing.ZERO_ONLY

    @property
    def why(self) -> str:
        if self.standing == Standing.RETIRED:
            return "It has retired, so it makes no offers and needs no policy."
        if self.standing == Standing.EXEMPT:
            return "It is regulation-only, and needs no policy (§2.2)."
        if self.standing == Standing.POLICY:
            return "An approved policy covers every fuel that it can burn, so it may offer what that yields (§2.2)."
        opening = f"No approved policy covers its {words.listed(fuel_name(f.fuel) for f in self.uncovered)}."
        if self.standing == Standing.TEMPORARY:
            return f"{opening} Its cost-based offer may be zero, or the temporary offer (§2.2.1.3)."
        lacks = [f"a pricing point from PJM for {fuel_name(f.fuel)}" for f in self.uncovered if not f.point]
        lacks += [] if self.has_curve else ["a heat input curve from the seller"]
        return f"{opening} It may offer only zero at cost: the temporary offer needs {words.listed(lacks)} (§2.2.1.3)."


@dataclass(frozen=True)
class Stretch:
    first_day: date
    last_day: date
    standing: Standing

    @property
    def days(self) -> int:
        return (self.last_day - self.first_day).days + 1


class Timeline:
    """One unit's dated rows, loaded once."""

    def __init__(self, unit: Unit) -> None:
        self.unit = unit
        self.specifications: list[Specification] = []
        self.points: list[PricingPoint] = []
        self.coverage: list[Coverage] = []
        self.owners: list[Ownership] = []
        self.filings: list[Filing] = []  # approved adders

    def owner(self, day: date) -> Ownership:
        return next((owner for owner in reversed(self.owners) if owner.first_day <= day), self.owners[0])

    def open_to(self, user: User, day: date) -> bool:
        """X5: each owner sees its own time only."""
        return user.sees_market or self.owner(day).seller_id == user.organisation_id

    def cover(self, fuel: str, day: date) -> Coverage | None:
        return next((row for row in self.coverage if row.fuel == fuel and day in row.during), None)

    def point(self, fuel: str, day: date) -> PricingPoint | None:
        return next((point for point in reversed(self.points) if point.fuel == fuel and point.since <= day), None)

    def on(self, day: date) -> DayStanding:
        entered = [specification for specification in self.specifications if specification.since <= day]
        # Before a unit was entered it had the same fuels, but no curve had been submitted.
        specification = entered[-1] if entered else self.specifications[0]
        fuels = [FuelStanding(fuel, self.cover(fuel, day), self.point(fuel, day)) for fuel in specification.fuels]
        retired = day >= (self.unit.retired_on or date.max)
        has_curve, adders = bool(entered) and specification.has_curve, adders_on(self.filings, day)
        return DayStanding(day, specification, has_curve, fuels, retired, adders)

    def stretches(self, first_day: date, last_day: date) -> list[Stretch]:
        changes = {row.since for row in self.specifications} | {row.since for row in self.points}
        changes |= {day for row in self.coverage for day in (row.during.lower, row.during.upper)}
        changes |= {self.unit.retired_on or date.max}
        edges = sorted({first_day, last_day + DAY} | {day for day in changes if first_day < day <= last_day})
        found: list[Stretch] = []
        for start, end in pairwise(edges):
            standing = self.on(start).standing
            if found and found[-1].standing == standing:
                start = found.pop().first_day
            found.append(Stretch(start, end - DAY, standing))
        return found


def timelines(units: Iterable[Unit]) -> list[Timeline]:
    lines = {unit.pk: Timeline(unit) for unit in units}
    if not (ids := list(lines)):
        return []
    loaders: dict[str, Any] = {
        "specifications": _specifications,
        "points": _points,
        "coverage": _cover,
        "owners": _owners,
        "filings": _adders,
    }
    for name, load in loaders.items():
        for row in load(ids):
            row.unit = lines[row.unit_id].unit
            getattr(lines[row.unit_id], name).append(row)
    cover = [row for line in lines.values() for row in line.coverage]
    policies = {policy.pk: policy for policy in _policies(list({row.policy_id for row in cover}))} if cover else {}
    for row in cover:
        row.policy = policies[row.policy_id]  # shared, so that each text is parsed once
    return list(lines.values())


def timeline_of(unit: Unit) -> Timeline:
    return timelines(_unit(unit.pk))[0]


@prepared
def _unit(pk: int) -> QuerySet[Unit]:
    return Unit.objects.filter(pk=pk)


@prepared
def _specifications(units: list[int]) -> QuerySet[Specification]:
    return Specification.objects.filter(unit__in=units)


@prepared
def _points(units: list[int]) -> QuerySet[PricingPoint]:
    return PricingPoint.objects.filter(unit__in=units).select_related("series")


@prepared
def _cover(units: list[int]) -> QuerySet[Coverage]:
    return Coverage.objects.filter(unit__in=units)


@prepared
def _owners(units: list[int]) -> QuerySet[Ownership]:
    return Ownership.objects.filter(unit__in=units).select_related("seller")


@prepared
def _adders(units: list[int]) -> QuerySet[Filing]:
    adders = Filing.objects.ever_approved().filter(unit__in=units, policy__kind__in=ADDERS)
    return adders.select_related("policy", "ownership")


@prepared
def _policies(ids: list[int]) -> QuerySet[Policy]:
    return Policy.objects.filter(pk__in=ids).select_related("latest").defer("latest__text", "latest__examples")


def with_standing(units: QuerySet[Unit], today: date) -> QuerySet[Any]:
    """Today's standing as a column, for lists that filter and sort by it. A property test holds it to `Timeline`."""
    covered = ArraySubquery(Coverage.objects.filter(unit=OuterRef("pk"), during__contains=today).values("fuel"))
    pointed = ArraySubquery(PricingPoint.objects.filter(unit=OuterRef("pk")).values("fuel"))
    priced = Func(covered, pointed, function="array_cat", output_field=ArrayField(models.CharField(max_length=15)))
    return units.annotate(
        standing=Case(
            When(retired_on__lte=today, then=Value(Standing.RETIRED)),
            When(latest__regulation_only=True, then=Value(Standing.EXEMPT)),
            When(latest__fuels__contained_by=covered, then=Value(Standing.POLICY)),
            When(Q(latest__b__isnull=False, latest__fuels__contained_by=priced), then=Value(Standing.TEMPORARY)),
            default=Value(Standing.ZERO_ONLY),
            output_field=models.CharField(),
        )
    )
