"""The temporary cost offer: an index settle price times the heat input curve (Manual 15, §2.2.1.3)."""

from dataclasses import replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Literal
from zoneinfo import ZoneInfo

from pydantic import BaseModel, StrictBool, field_validator

from units.costs.errors import CalculationError
from units.costs.fields import Day, Positive, Signed
from units.costs.offer import Curve, Rates, Shape, never_falls, price_curve
from units.costs.working import Step, rounded, shown

SOURCE = "Manual 15 §2.2.1.3"
OUR_READING = f"{SOURCE}, as we read it"
DAY_AHEAD_LAG = 2  # offers for D close on the morning of D−1, before that day's settle
INTRADAY_LAG = 1
GAS_DAY_FIRST_HOUR = 11
STALE_AFTER_DAYS = 7
EASTERN = ZoneInfo("America/New_York")


class TemporaryOfferInput(Curve):
    operating_day: Day
    fuel: Literal["gas", "oil", "coal", "other"]
    intraday: StrictBool
    settles: dict[Day, Signed]
    heat_content: Positive = Decimal(1)
    shape: Shape = "stepped"

    @field_validator("settles", mode="before")
    @classmethod
    def _drop_days_without_a_price(cls, settles: object) -> object:
        if not isinstance(settles, dict):
            return settles
        return {day: price for day, price in settles.items() if price is not None}


class Period(BaseModel):
    from_he: int
    to_he: int
    hours: int
    trade_date: date
    fuel_price: Decimal
    no_load: Decimal
    prices: list[Decimal]
    monotonic: bool


class TemporaryOffer(BaseModel):
    stale: bool
    periods: list[Period]
    working: list[Step]


def temporary_offer(given: TemporaryOfferInput) -> TemporaryOffer:
    working: list[Step] = []
    periods = [_period(given, first, last, traded, working) for first, last, traded in _spans(given, working)]
    oldest = min(period.trade_date for period in periods)
    age = (given.operating_day - oldest).days
    if stale := age > STALE_AFTER_DAYS:
        formula = f"traded {oldest}, over {STALE_AFTER_DAYS} days before the Operating Day"
        working.append(Step("Stale settle, days old", formula, str(age), OUR_READING))
    return TemporaryOffer(stale=stale, periods=periods, working=working)


def _spans(given: TemporaryOfferInput, working: list[Step]) -> list[tuple[int, int, date]]:
    """Each period's first and last hour ending, and the trade date of its settle."""
    ahead = _last_traded(given, DAY_AHEAD_LAG)
    formula = f"traded {ahead}, the latest at least two days before {given.operating_day}"
    working.append(Step("Day-ahead settle", formula, shown(given.settles[ahead]), OUR_READING))
    if not given.intraday:
        return [(1, 24, ahead)]
    latest = _last_traded(given, INTRADAY_LAG)
    if given.settles[latest] >= given.settles[ahead]:
        spans, outcome = [(1, 24, ahead)], "not lower, so the day-ahead settle stays"
    elif given.fuel == "gas":
        spans = [(1, GAS_DAY_FIRST_HOUR - 1, ahead), (GAS_DAY_FIRST_HOUR, 24, latest)]
        outcome = f"lower, so it applies from hour ending {GAS_DAY_FIRST_HOUR}"
    else:
        spans, outcome = [(1, 24, latest)], "lower, so it applies all day"
    formula = f"traded {latest}, the latest before {given.operating_day}: {outcome}"
    working.append(Step("Intraday settle", formula, shown(given.settles[latest]), SOURCE))
    return spans


def _last_traded(given: TemporaryOfferInput, lag: int) -> date:
    traded = max((day for day in given.settles if (given.operating_day - day).days >= lag), default=None)
    if traded is None:
        raise CalculationError(
            f"None of the settles was traded two or more days before Operating Day {given.operating_day}, "
            "so there is no price for its temporary offer (§2.2.1.3)."
        )
    return traded


def _period(given: TemporaryOfferInput, first: int, last: int, traded: date, working: list[Step]) -> Period:
    settle = given.settles[traded]
    fuel_price = Fraction(settle) / Fraction(given.heat_content)
    formula = f"{shown(settle)} ÷ {shown(given.heat_content)} MMBtu per priced unit"
    steps = [Step("Fuel price, $/MMBtu", formula, str(rounded(fuel_price, 4)), SOURCE)]
    if settle < 0:
        steps.append(Step("Offer", "a negative settle gives an all-zero offer", "0.00", OUR_READING))
    priced = price_curve(given, Rates(max(fuel_price, Fraction(0)), hourly=[Fraction(0)] * len(given.mw)))
    steps += priced.working
    exact = [priced.no_load, *priced.prices]
    if min(exact) < 0:
        steps.append(Step("Floor", "a negative no-load or price is shown as zero", "0.00", OUR_READING))
    no_load, *prices = (rounded(max(figure, Fraction(0))) for figure in exact)
    working += [replace(step, label=f"Hours ending {first} to {last}: {step.label}") for step in steps]
    return Period(
        from_he=first,
        to_he=last,
        hours=last - first + 1 + (_hours_gained(given.operating_day) if first <= 2 <= last else 0),
        trade_date=traded,
        fuel_price=rounded(fuel_price, 4),
        no_load=no_load,
        prices=prices,
        monotonic=never_falls(prices),
    )


def _hours_gained(day: date) -> int:
    """1 on the day that clocks go back, −1 on the day that they go forward."""
    dawn, dusk = (datetime.combine(day, moment, EASTERN).utcoffset() or timedelta() for moment in (time.min, time.max))
    return round((dawn - dusk) / timedelta(hours=1))
