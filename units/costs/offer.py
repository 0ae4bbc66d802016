"""A cost-based offer from a heat input curve and a fuel cost (Manual 15, §2.3 to §2.5 and §2.9)."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Literal, Self

from pydantic import BaseModel, Field, StrictBool, model_validator

from units.costs.fields import Amount, Exact, Input, Signed
from units.costs.working import Step, rounded, shown

Shape = Literal["stepped", "sloped", "block"]

MOST_OUTPUTS = 10
ADDER_RATE = Fraction(1, 10)
ADDER_CAP = Fraction(100)
ADDER_CEILING = 2000  # $/MWh, which the adder may not lift a price above
COSTS = "Manual 15 §2.3 to §2.5"
EXAMPLES = "Manual 15, Attachment B"
ADDER = "Manual 15 §2.9"


class HeatInput(Input):
    """H(MW) = a + b·MW + c·MW², in MMBtu an hour."""

    a: Signed
    b: Signed
    c: Signed

    def at(self, mw: Fraction) -> Fraction:
        return Fraction(self.a) + Fraction(self.b) * mw + Fraction(self.c) * mw**2

    def slope(self, mw: Fraction) -> Fraction:
        return Fraction(self.b) + 2 * Fraction(self.c) * mw


class Curve(Input):
    """What every offer is built on: a heat input curve, the outputs to price, and the offer's shape."""

    heat_input: HeatInput
    mw: list[Amount] = Field(min_length=1, max_length=MOST_OUTPUTS)
    shape: Shape

    @model_validator(mode="after")
    def _outputs_suit_the_shape(self) -> Self:
        if any(low >= high for low, high in pairwise(self.mw)):
            raise ValueError("mw must rise from each output to the next")
        if self.shape == "block" and len(self.mw) > 1:
            raise ValueError("mw must hold one output when the shape is block")
        if self.shape != "sloped" and self.mw[0] == 0:
            raise ValueError("mw may begin at 0 only when the shape is sloped")
        return self


class Start(Input):
    fuel_mmbtu: Amount
    station_service_mwh: Amount = Decimal(0)
    station_service_rate: Signed = Decimal(0)  # a price of power, which can be negative
    maintenance: Amount = Decimal(0)


class OfferInput(Curve):
    fuel_and_allowances: Exact
    performance_factor: Amount = Decimal(1)
    vom_per_mmbtu: Amount = Decimal(0)
    vom_per_mwh: Amount = Decimal(0)
    vom_per_esh: Amount = Decimal(0)
    factors: list[Amount] | None = Field(default=None, max_length=MOST_OUTPUTS)
    attachment_b: StrictBool = False
    ten_percent: StrictBool = False
    start: Start | None = None

    @model_validator(mode="after")
    def _options_suit_the_outputs(self) -> Self:
        if self.factors is not None and len(self.factors) != len(self.mw):
            raise ValueError("factors must hold one maintenance factor for each output in mw")
        if self.attachment_b and self.mw[0] == 0:
            raise ValueError("mw cannot begin at 0 with attachment_b, which divides by the first output")
        return self


class Offer(BaseModel):
    no_load: Decimal
    prices: list[Decimal]
    monotonic: bool
    start_cost: Decimal | None
    working: list[Step]


@dataclass(frozen=True)
class Rates:
    """What running costs, exactly."""

    per_mmbtu: Fraction  # the formulas' k
    hourly: list[Fraction]  # one for each output
    per_mwh: Fraction = Fraction(0)
    no_load_per_mmbtu: Fraction | None = None  # set only to follow Attachment B


@dataclass(frozen=True)
class Priced:
    """An offer before rounding."""

    no_load: Fraction
    prices: list[Fraction]
    working: list[Step]


def offer(given: OfferInput) -> Offer:
    rates = _rates(given)
    formula = f"{shown(given.performance_factor)} × ({shown(given.fuel_and_allowances)} + {shown(given.vom_per_mmbtu)})"
    priced = price_curve(given, rates)
    working = [Step("Cost of heat, $/MMBtu", formula, str(rounded(rates.per_mmbtu, 4)), COSTS), *priced.working]
    no_load, prices = priced.no_load, priced.prices
    start = _start_cost(given.start, rates, working) if given.start else None
    if given.ten_percent:
        no_load = _with_adder("No-load, $/h", no_load, no_load * ADDER_RATE, working)
        prices = [
            _with_adder(_price_label(mw), price, min(price * ADDER_RATE, ADDER_CAP, ADDER_CEILING - price), working)
            for mw, price in zip(given.mw, prices, strict=True)
        ]
        if start is not None:
            start = _with_adder("Start cost, $", start, start * ADDER_RATE, working)
    offered = [rounded(price) for price in prices]
    return Offer(
        no_load=rounded(no_load),
        prices=offered,
        monotonic=never_falls(offered),
        start_cost=None if start is None else rounded(start),
        working=working,
    )


def price_curve(curve: Curve, rates: Rates) -> Priced:
    """The no-load and the price at each output, before any ten percent adder."""
    totals, working = [], []
    for mw, hourly in zip(curve.mw, rates.hourly, strict=True):
        heat, variable = curve.heat_input.at(Fraction(mw)), rates.per_mwh * Fraction(mw)
        totals.append(heat * rates.per_mmbtu + hourly + variable)
        formula = f"{shown(heat)} MMBtu/h × {shown(rates.per_mmbtu)}{_plus(hourly, variable)}"
        working.append(_step(f"Total cost at {shown(mw)} MW, $/h", formula, totals[-1]))
    priced = {"stepped": _stepped, "sloped": _sloped, "block": _block}[curve.shape](curve, rates, totals)
    return Priced(priced.no_load, priced.prices, working + priced.working)


def never_falls(prices: list[Decimal]) -> bool:
    return all(low <= high for low, high in pairwise(prices))


def _rates(given: OfferInput) -> Rates:
    performance, fuel = Fraction(given.performance_factor), Fraction(given.fuel_and_allowances)
    factors = given.factors or [Decimal(1)] * len(given.mw)
    return Rates(
        per_mmbtu=performance * (fuel + Fraction(given.vom_per_mmbtu)),
        hourly=[Fraction(factor) * Fraction(given.vom_per_esh) for factor in factors],
        per_mwh=Fraction(given.vom_per_mwh),
        no_load_per_mmbtu=performance * fuel if given.attachment_b else None,
    )


def _stepped(curve: Curve, rates: Rates, totals: list[Fraction]) -> Priced:
    if rates.no_load_per_mmbtu is None:
        rate, hourly, source = rates.per_mmbtu, rates.hourly[0], COSTS
    else:
        rate, hourly, source = rates.no_load_per_mmbtu, Fraction(0), EXAMPLES
    no_load = Fraction(curve.heat_input.a) * rate + hourly
    formula = f"{shown(curve.heat_input.a)} MMBtu/h × {shown(rate)}{_plus(hourly)}"
    prices, working = [], [_step("No-load, $/h", formula, no_load, source)]
    points = zip([Decimal(0), *curve.mw], [no_load, *totals], strict=True)
    for (low, low_total), (mw, total) in pairwise(points):
        prices.append((total - low_total) / (Fraction(mw) - Fraction(low)))
        formula = f"({shown(total)} − {shown(low_total)}) ÷ ({shown(mw)} − {shown(low)})"
        working.append(_step(_price_label(mw), formula, prices[-1]))
    return Priced(no_load, prices, working)


def _sloped(curve: Curve, rates: Rates, totals: list[Fraction]) -> Priced:
    outputs = [Fraction(mw) for mw in curve.mw]
    prices, working = [], []
    for i, mw in enumerate(outputs):
        hourly, source = Fraction(0), COSTS
        if i:
            hourly = (rates.hourly[i] - rates.hourly[i - 1]) / (mw - outputs[i - 1])
        elif rates.no_load_per_mmbtu is not None:
            hourly, source = rates.hourly[0] / mw, EXAMPLES
        slope = curve.heat_input.slope(mw)
        prices.append(slope * rates.per_mmbtu + rates.per_mwh + hourly)
        formula = f"{shown(slope)} MMBtu/MWh × {shown(rates.per_mmbtu)}{_plus(rates.per_mwh, hourly)}"
        working.append(_step(_price_label(curve.mw[i]), formula, prices[-1], source))
    no_load = totals[0] - prices[0] * outputs[0]
    formula = f"{shown(totals[0])} − {shown(prices[0])} × {shown(outputs[0])}"
    return Priced(no_load, prices, [*working, _step("No-load, $/h", formula, no_load)])


def _block(curve: Curve, rates: Rates, totals: list[Fraction]) -> Priced:
    price = totals[0] / Fraction(curve.mw[0])
    working = [
        _step(_price_label(curve.mw[0]), f"{shown(totals[0])} ÷ {shown(curve.mw[0])}", price),
        _step("No-load, $/h", "a block's price holds all of its cost", Fraction(0)),
    ]
    return Priced(Fraction(0), [price], working)


def _start_cost(start: Start, rates: Rates, working: list[Step]) -> Fraction:
    service = Fraction(start.station_service_mwh) * Fraction(start.station_service_rate)
    cost = Fraction(start.fuel_mmbtu) * rates.per_mmbtu + service + Fraction(start.maintenance)
    formula = (
        f"{shown(start.fuel_mmbtu)} MMBtu × {shown(rates.per_mmbtu)} + {shown(start.station_service_mwh)} MWh"
        f" × {shown(start.station_service_rate)} + {shown(start.maintenance)}"
    )
    working.append(_step("Start cost, $", formula, cost))
    return cost


def _with_adder(label: str, cost: Fraction, adder: Fraction, working: list[Step]) -> Fraction:
    adder = max(adder, Fraction(0))
    working.append(
        _step(f"{label}, with the ten percent adder", f"{shown(cost)} + {shown(adder)}", cost + adder, ADDER)
    )
    return cost + adder


def _price_label(mw: Decimal) -> str:
    return f"Price at {shown(mw)} MW, $/MWh"


def _plus(*terms: Fraction) -> str:
    return "".join(f" {'+' if term > 0 else '−'} {shown(abs(term))}" for term in terms if term)


def _step(label: str, formula: str, value: Fraction, source: str = COSTS) -> Step:
    return Step(label, formula, str(rounded(value)), source)
