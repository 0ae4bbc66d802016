from datetime import date
from typing import Any

from ninja import Router, Schema
from pydantic import Field

from fcp.api.errors import invalid, permit
from fcp.api.gate import Call
from fcp.api.schemas import MOST_ROWS, Amount, Day, Given, Id, Named, Prose, chosen, paged
from reviews.monthly import actions
from reviews.monthly.models import FuelReview
from units.registry.models import Unit

router = Router()


class UnitReviewIn(Given):
    unit: Id
    costs: dict[str, Amount] = Field(description="$/MMBtu, for each fuel that the unit can burn.")
    needs_update: bool = False
    checked: Prose = ""


class FuelReviewsIn(Given):
    checked: Prose = ""
    reviews: list[UnitReviewIn] = Field(max_length=MOST_ROWS)


class FuelReviewOut(Schema):
    id: int
    unit: Named
    seller: Named
    day: date
    checked: str
    costs: dict[str, str]
    computed: dict[str, str]
    needs_update: bool


class Recorded(Schema):
    day: date
    count: int


@router.get("/fuel-reviews", response=list[FuelReviewOut])
@paged
def list_fuel_reviews(request: Call, unit: Id | None = None, since: Day | None = None, until: Day | None = None) -> Any:
    reviews = FuelReview.objects.visible_to(request.user).select_related("unit", "seller")
    return reviews.filter(**chosen(unit=unit, day__gte=since, day__lte=until))


@router.post("/fuel-reviews", response={201: Recorded})
def record_fuel_reviews(request: Call, body: FuelReviewsIn) -> Any:
    """All are recorded or none, and they bear today's date."""
    permit(request.user.is_seller, "a Market Seller")
    own = Unit.objects.visible_to(request.user).in_service(request.today).select_related("latest")
    units, reviews = own.in_bulk([review.unit for review in body.reviews]), []
    for n, review in enumerate(body.reviews):
        if not (unit := units.pop(review.unit, None)):
            raise invalid(f"reviews[{n}].unit", "Name each unit once, from your own that are in service.")
        if set(review.costs) != set(unit.current.fuels):
            raise invalid(
                f"reviews[{n}].costs", f"Give the cost of each of its fuels: {', '.join(unit.current.fuels)}."
            )
        reviews.append(actions.UnitReview(unit, review.costs, review.needs_update, review.checked))
    actions.record_fuel_reviews(request.user, request.now, reviews, checked=body.checked)
    return {"day": request.today, "count": len(reviews)}
