"""A unit's temporary offer for an Operating Day (§2.2.1.3), or what it would be if the unit had no policy."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import takewhile

from django.db.models import QuerySet

from fcp import words
from fcp.clock import DAY
from fcp.sql.prepared import prepared
from reviews.offers.standing import Standing, Timeline
from units.costs.errors import CalculationError, parse
from units.costs.temporary import (
    DAY_AHEAD_LAG,
    INTRADAY_LAG,
    Period,
    TemporaryOffer,
    TemporaryOfferInput,
    temporary_offer,
)
from units.prices.books import Books
from units.prices.models import Price, Series
from units.registry.models import Fuel, PricingPoint, Specification, fuel_name


@dataclass(frozen=True)
class FuelOffer:
    fuel: str
    specification: Specification
    point: PricingPoint | None
    intraday_why: str = ""
    settles: dict[date, Decimal] | None = None
    offer: TemporaryOffer | None = None
    problem: str = ""  # why there is no offer

    @property
    def label(self) -> str:
        return Fuel(self.fuel).label

    def periods(self) -> list[tuple[Period, Decimal]]:
        """Each with its settle, as published."""
        return [(p, self.settles[p.trade_date]) for p in self.offer.periods] if self.offer and self.settles else []

    def by_output(self) -> list[tuple[Decimal, ...]]:
        return list(
            zip(self.specification.offer_outputs, *(period.prices for period, _ in self.periods()), strict=True)
        )


@dataclass(frozen=True)
class DayOffer:
    day: date
    what_if: bool
    fuels: list[FuelOffer]


def day_offer(timeline: Timeline, day: date, today: date) -> DayOffer:
    standing = timeline.on(day)
    if standing.standing == Standing.TEMPORARY:
        return DayOffer(day, False, [fuel_offer(timeline, fuel.fuel, day, day) for fuel in standing.fuels])
    return DayOffer(day, True, [fuel_offer(timeline, fuel.fuel, day, today) for fuel in timeline.on(today).fuels])


def fuel_offer(
    timeline: Timeline,
    fuel: str,
    day: date,
    as_on: date,
    *,
    books: Books | None = None,
    mw: Sequence[Decimal] = (),
    shape: str = "",
    day_ahead: bool = False,
) -> FuelOffer:
    """The offer for `day`, from the pricing point, curve and intraday choice of `as_on`.

    It is at the unit's own outputs and shape unless others are given. `day_ahead` leaves out any intraday fall.
    """
    specification, point = timeline.on(as_on).specification, timeline.point(fuel, as_on)
    if point is None:
        return FuelOffer(fuel, specification, None, problem=f"PJM has assigned no pricing point for {fuel_name(fuel)}.")
    if not specification.has_curve:
        return FuelOffer(fuel, specification, point, problem="The seller has entered no heat input curve.")
    settles = _last_settles(point.series, day, books)
    last_usable = day - DAY_AHEAD_LAG * DAY
    if not any(traded <= last_usable for traded in settles):
        problem = f"{point.series} has no settle traded on or before {words.day(last_usable)}, so there is no price."
        return FuelOffer(fuel, specification, point, problem=problem)
    intraday, why = intraday_choice(timeline, fuel, as_on)
    given = specification.curve_input() | {
        "operating_day": day,
        "fuel": fuel if fuel in (Fuel.GAS, Fuel.OIL, Fuel.COAL) else "other",
        "intraday": intraday and not day_ahead,
        "settles": settles,
        "heat_content": point.heat_content.normalize(),
    }
    given |= {"mw": list(mw) or given["mw"], "shape": shape or given["shape"]}
    try:
        return FuelOffer(fuel, specification, point, why, settles, temporary_offer(parse(TemporaryOfferInput, given)))
    except CalculationError as error:
        return FuelOffer(fuel, specification, point, problem=str(error))


def _last_settles(series: Series, day: date, books: Books | None) -> dict[date, Decimal]:
    """The eve's settle, if there is one, and the one before are all that the rule can use."""
    if books:
        found = (books.settle(series.pk, day - lag * DAY) for lag in (INTRADAY_LAG, DAY_AHEAD_LAG))
        return {settle.day: settle.value for settle in found if settle}
    return {traded: value.normalize() for traded, value in _two_before(series.pk, day)}


@prepared
def _two_before(series_id: int, day: date) -> QuerySet[Price, tuple[date, Decimal]]:
    return (
        Price.objects.filter(series=series_id, trade_date__lt=day)
        .latest_versions()
        .values_list("trade_date", "value")[:2]
    )


def intraday_choice(timeline: Timeline, fuel: str, day: date) -> tuple[bool, str]:
    """The seller's last word: the unit's own setting, or that of a policy which took effect after it was made."""
    entered = [row for row in reversed(timeline.specifications) if row.since <= day]
    chosen = list(takewhile(lambda row: row.intraday == entered[0].intraday, entered))[-1]
    intraday, origin = chosen.intraday, "the unit's details say"
    after = max(chosen.since, timeline.owner(day).first_day - DAY)  # an earlier owner's policy has no say
    covers = [row for row in timeline.coverage if row.fuel == fuel and after < row.first_day <= day]
    if covers and (answer := covers[-1].policy.revision.content.answered(fuel).get("intraday")):
        intraday, origin = answer == "yes", f"{covers[-1].policy.number} says"
    return intraday, f"Opted {'in to' if intraday else 'out of'} intraday offers, as {origin}."


def hours_ending(period: Period) -> Iterator[str]:
    """When clocks go forward there is no hour ending 3; when they go back, hour ending 2 comes twice."""
    extra = period.hours - (period.to_he - period.from_he + 1)
    for hour in range(period.from_he, period.to_he + 1):
        if not (hour == 3 and extra < 0):
            yield str(hour)
        if hour == 2 and extra > 0:
            yield "2 (repeated)"
