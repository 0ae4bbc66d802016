from collections.abc import Iterable
from dataclasses import asdict
from datetime import date
from decimal import Decimal
from typing import Any

from django.shortcuts import get_object_or_404
from ninja import Router, Schema
from pydantic import Field

from fcp.accounts.models import User
from fcp.api.errors import invalid, permit
from fcp.api.gate import Call
from fcp.api.schemas import Amount, Given, Id, Line, Named, Prose, StoredAmount, chosen, paged
from units.prices.models import Series
from units.registry import actions
from units.registry.models import Fuel, Shape, Technology, Unit

router = Router()


class UnitIn(Given):
    code: str = Field(max_length=40)
    name: str = Field(max_length=120)
    plant: str = Field("", max_length=120)
    technology: Technology
    fuels: list[Fuel]
    regulation_only: bool = False
    intraday: bool = False
    min_mw: Amount
    max_mw: Amount
    a: Amount | None = None
    b: Amount | None = None
    c: Amount | None = None
    shape: Shape = Field(Shape.STEPPED, validate_default=True)
    outputs: list[Amount] = []
    performance_factor: Amount = Decimal(1)
    start_fuel_mmbtu: Amount | None = None
    station_service_mwh: Amount | None = None
    station_service_rate: Amount | None = None


class PointOut(Schema):
    fuel: str
    since: date
    name: str
    series: Named
    heat_content: StoredAmount


class UnitOut(Schema):
    id: int
    seller: Named
    retired_on: date | None
    details: dict[str, Any] = Field(description="The fields that adding or changing a unit takes.")
    pricing_points: list[PointOut]

    @staticmethod
    def resolve_details(unit: Unit) -> dict[str, Any]:
        return {name: _trimmed(value) for name, value in asdict(actions.details_of(unit)).items()}

    @staticmethod
    def resolve_pricing_points(unit: Unit) -> list[Any]:
        return list({point.fuel: point for point in unit.pricing_points.all()}.values())


class PointIn(Given):
    fuel: Fuel
    series: Id
    name: Line = ""
    heat_content: Amount | None = None


class Consulted(Given):
    consultation: Prose = ""
    advice: Prose = ""


class PointsIn(Consulted):
    points: list[PointIn] = Field([], max_length=len(Fuel))


def _trimmed(value: Any) -> Any:
    if isinstance(value, list):
        return [_trimmed(item) for item in value]
    return value.normalize() if isinstance(value, Decimal) else value


def _units(user: User) -> Any:
    return Unit.objects.visible_to(user).select_related("seller", "latest").prefetch_related("pricing_points__series")


def point_choices(user: User, points: Iterable[PointIn]) -> list[actions.PointChoice]:
    choices: dict[str, actions.PointChoice] = {}
    for n, point in enumerate(points):
        if not (series := Series.objects.visible_to(user).public().filter(pk=point.series).first()):
            raise invalid(f"points[{n}].series", "Choose one of PJM's index series.")
        if point.fuel in choices:
            raise invalid(f"points[{n}].fuel", "A fuel has one pricing point.")
        choices[point.fuel] = actions.PointChoice(point.fuel, series, point.name, point.heat_content)
    return list(choices.values())


@router.get("/units", response=list[UnitOut])
@paged
def list_units(request: Call, seller: Id | None = None, code: Line | None = None) -> Any:
    return _units(request.user).filter(**chosen(seller=seller, code__iexact=code))


@router.post("/units", response={201: UnitOut})
def add_unit(request: Call, body: UnitIn) -> Any:
    permit(request.user.is_seller, "a Market Seller")
    return read_unit(request, actions.add_unit(request.user, request.now, actions.UnitDetails(**dict(body))).pk)


@router.get("/units/{unit}", response=UnitOut)
def read_unit(request: Call, unit: Id) -> Any:
    return get_object_or_404(_units(request.user), pk=unit)


@router.put("/units/{unit}", response=UnitOut)
def change_unit(request: Call, unit: Id, body: UnitIn) -> Any:
    """Replaces all of its details, so send them all."""
    found = read_unit(request, unit)
    permit(request.user.files_for(found.seller_id), "the unit's Market Seller")
    actions.change_unit(request.user, request.now, found, actions.UnitDetails(**dict(body)))
    return read_unit(request, unit)


@router.post("/units/{unit}/pricing-points", response=UnitOut)
def assign_pricing_points(request: Call, unit: Id, body: PointsIn) -> Any:
    found = read_unit(request, unit)
    permit(request.user.is_pjm, "PJM")
    choices = point_choices(request.user, body.points)
    actions.assign_pricing_points(request.user, request.now, found, choices, **body.model_dump(exclude={"points"}))
    return read_unit(request, unit)
