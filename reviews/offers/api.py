"""A whole fleet's standing and cost for one Operating Day. Each price series is read once, however many units."""

from datetime import date
from decimal import Decimal
from typing import Any

from ninja import Router, Schema
from pydantic import Field

from fcp.api.gate import Call
from fcp.api.schemas import MOST_ROWS, Day, Id, Limit, Line, Offset, StoredAmount, chosen
from fcp.calendar.business_days import Calendar
from fcp.calendar.models import load_calendar
from fcp.clock import DAY
from reviews.offers.policy_cost import PolicyCost, StageCost, costs_under_policy
from reviews.offers.standing import Standing, Timeline, timelines
from reviews.offers.temporary import FuelOffer, fuel_offer
from units.costs.errors import CalculationError
from units.prices.books import Books
from units.registry.models import Ownership, Unit

router = Router()


class PeriodOut(Schema):
    from_he: int
    to_he: int
    stage: str | None = None
    fuel_cost: Decimal | None = Field(None, description="Delivered, in $/MMBtu.")
    tfrc: Decimal | None = Field(None, description="Total Fuel Related Cost, in $/MMBtu.")
    no_load: Decimal | None = None
    prices: list[Decimal] | None = Field(None, description="In $/MWh, one for each of the unit's `mw`.")
    start_cost: Decimal | None = None
    problem: str = ""


class CostOut(Schema):
    fuels: list[str]
    policy: int | None = None
    stale: bool = Field(False, description="A temporary offer rests on an old settle.")
    periods: list[PeriodOut]
    problem: str = ""


class StandingOut(Schema):
    unit: int
    code: str
    name: str
    standing: str
    why: str
    shape: str
    mw: list[StoredAmount]
    costs: list[CostOut]


class FleetOut(Schema):
    day: date
    count: int
    items: list[StandingOut]


@router.get("/standing", response=FleetOut)
def fleet_standing(
    request: Call,
    day: Day | None = None,
    seller: Id | None = None,
    code: Line | None = None,
    limit: Limit = MOST_ROWS,
    offset: Offset = 0,
) -> Any:
    """For tomorrow, unless `day` says. What cannot be priced has a `problem` and no figures, never a zero."""
    day = day or request.today + DAY
    held = Ownership.objects.visible_to(request.user).filter(first_day__lte=day, last_day__gte=day)
    if not request.user.sees_market:
        held = held.filter(first_day__lte=request.today)  # a buyer sees no figures before the unit is its own (X5)
    units = Unit.objects.filter(pk__in=held.filter(**chosen(seller=seller)).values("unit"), **chosen(code__iexact=code))
    books, calendar = Books(day, day), load_calendar()
    items = [_standing(timeline, day, books, calendar) for timeline in timelines(units[offset : offset + limit])]
    return {"day": day, "count": units.count(), "items": items}


def _standing(timeline: Timeline, day: date, books: Books, calendar: Calendar) -> dict[str, Any]:
    unit, standing = timeline.unit, timeline.on(day)
    costs = [_under_policy(cost) for cost in costs_under_policy(standing, calendar, books=books)]
    if standing.standing == Standing.TEMPORARY:
        costs = [_temporary(fuel_offer(timeline, fuel.fuel, day, day, books=books)) for fuel in standing.fuels]
    return {
        "unit": unit.pk,
        "code": unit.code,
        "name": unit.name,
        "standing": standing.standing.value,
        "why": standing.why,
        "shape": standing.specification.shape,
        "mw": standing.specification.offer_outputs,
        "costs": costs,
    }


def _under_policy(cost: PolicyCost) -> dict[str, Any]:
    runs = cost.in_force() if cost.burn else []
    return {
        "fuels": list(cost.burn or [cost.fuel]),
        "policy": cost.policy.pk,
        "periods": [{"from_he": first, "to_he": last, **_figures(stage)} for first, last, stage in runs],
        "problem": "" if cost.burn else "Its method is documented only.",
    }


def _figures(stage: StageCost) -> dict[str, Any]:
    figures: dict[str, Any] = {"stage": stage.stage.value, "problem": stage.costed.problem}
    if not (cost := stage.costed.cost):
        return figures
    figures |= {"fuel_cost": cost.fuel_cost, "tfrc": cost.tfrc}
    try:
        return figures | (dict(stage.offer or {"problem": "The seller has entered no heat input curve."}))
    except CalculationError as error:
        return figures | {"problem": str(error)}


def _temporary(fuel: FuelOffer) -> dict[str, Any]:
    return {
        "fuels": [fuel.fuel],
        "stale": bool(fuel.offer and fuel.offer.stale),
        "periods": [dict(period) | {"fuel_cost": period.fuel_price} for period, _ in fuel.periods()],
        "problem": fuel.problem,
    }
