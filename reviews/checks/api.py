from datetime import date
from decimal import Decimal
from typing import Any

from django.shortcuts import get_object_or_404
from ninja import Router, Schema
from pydantic import Field

from fcp.api.errors import invalid, permit
from fcp.api.gate import Call
from fcp.api.schemas import Amount, Day, Given, Id, paged
from reviews.checks import actions
from reviews.checks.models import UNIT_LENGTH, OfferCheck
from reviews.checks.offers import Offered
from reviews.methods.method import Stage
from units.registry.models import Fuel, Shape

router = Router()


class OfferPoint(Given):
    mw: Amount
    price: Amount


class OfferIn(Given):
    unit: str = Field(min_length=1, max_length=UNIT_LENGTH, description="Its unit ID (`code`), or its name.")
    day: Day
    from_he: int = Field(1, ge=1, le=24)
    to_he: int = Field(24, ge=1, le=24)
    points: list[OfferPoint] = []
    no_load: Amount | None = None
    start: Amount | None = None
    fuel: Fuel | None = None
    shape: Shape | None = None
    stage: Stage | None = None


class OffersIn(Given):
    offers: list[OfferIn] = Field(min_length=1, max_length=actions.CHECKED_AT_ONCE)


class LineOut(Schema):
    component: str
    mw: Decimal | None
    offered: Decimal
    allowed: Decimal | None
    excess: Decimal | None


class ComparisonOut(Schema):
    first: int
    last: int
    source: str
    lines: list[LineOut]


class VerdictOut(Schema):
    unit_given: str
    unit_id: int | None
    policy_id: int | None
    day: date | None
    fuel: str
    standing: str
    verdict: str
    message: str
    comparisons: list[ComparisonOut]


class CheckOut(Schema):
    id: int
    results: list[VerdictOut]


def _offered(offer: OfferIn, path: str) -> Offered:
    if offer.from_he > offer.to_he:
        raise invalid(f"{path}.to_he", "The last hour ending cannot come before the first.")
    points, hours = [(point.mw, point.price) for point in offer.points], (offer.from_he, offer.to_he)
    kinds = {name: getattr(offer, name) or "" for name in ("fuel", "shape", "stage")}
    offered = Offered(offer.unit, offer.day, points, offer.no_load, offer.start, hours=hours, **kinds)
    if offered.flaw:
        raise invalid(f"{path}.points", offered.flaw)
    return offered


@router.post("/offer-checks", response={201: CheckOut})
def check_offers(request: Call, body: OffersIn) -> Any:
    """The verdicts come in the order of the offers. A check is kept and logged, so it takes a full token."""
    permit(actions.may_check(request.user), "staff other than compliance")
    offers = [_offered(offer, f"offers[{n}]") for n, offer in enumerate(body.offers)]
    return actions.check_rows(request.user, request.now, offers)


@router.get("/offer-checks/{check}/results", response=list[VerdictOut])
@paged
def list_verdicts(request: Call, check: Id) -> Any:
    return get_object_or_404(OfferCheck.objects.visible_to(request.user), pk=check).results.all()
