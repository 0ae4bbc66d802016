"""What a policy's text yields on a day: Total Fuel Related Cost, and the cost-based offer built on it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from fractions import Fraction
from typing import Any

from reviews.filings.adders import NONE, Adders
from reviews.methods import sentences
from reviews.methods.method import Emission, Method, Stage
from reviews.methods.pricing import Quoted, Tried, Unpriced, first_price, settle_for
from reviews.policies.content import Content
from units.costs.errors import parse
from units.costs.fuel_cost import POLLUTANTS, FuelCost, FuelCostInput, fuel_cost
from units.costs.offer import Offer, OfferInput, offer
from units.prices.books import Books
from units.prices.models import EXACT_HEAT_CONTENT
from units.registry.models import Fuel, Specification, fuel_name

Burn = dict[str, Method]  # the fuels behind one offer: one, or all that are co-fired


@dataclass
class FuelTrail:
    """How one fuel was priced."""

    fuel: str
    method: Method
    quoted: Quoted | None
    tried: list[Tried]
    allowances: list[tuple[Emission, Quoted]] = field(default_factory=list)

    @property
    def label(self) -> str:
        return Fuel(self.fuel).label

    @property
    def heat_content(self) -> Decimal:
        return self.method.heat_content or EXACT_HEAT_CONTENT[self.method.price_unit]


@dataclass(frozen=True)
class Costed:
    fuels: list[FuelTrail]
    cost: FuelCost | None  # None when the day cannot be priced: never a zero or a guess
    problem: str = ""
    adders: Adders = NONE

    @property
    def ten_percent(self) -> bool:
        return all(trail.method.ten_percent for trail in self.fuels)

    @property
    def corrections(self) -> list[datetime]:
        quotes = [q for trail in self.fuels for q in (trail.quoted, *(q for _, q in trail.allowances)) if q]
        return sorted({at for quoted in quotes for at in quoted.corrections})


def burn_of(content: Content, unit_fuels: Collection[str], fuel: str) -> Burn:
    """Empty when the fuel's method is documented only."""
    method = content.method(fuel)
    if method is None:
        return {}
    if not method.cofiring_percent:
        return {fuel: method}
    others = {other: content.method(other) for other in content.fuels if other in unit_fuels or other == fuel}
    return {other: method for other, method in others.items() if method and method.cofiring_percent}


def cost_on(burn: Burn, day: date, books: Books, stage: Stage = Stage.DAY_AHEAD, adders: Adders = NONE) -> Costed:
    trails, problems = [], []
    for fuel, method in burn.items():
        trails.append(trail := FuelTrail(fuel, method, *first_price(method.sources(stage), day, books)))
        if trail.quoted is None:
            problems.append(f"No source can price {fuel_name(fuel)}. {' '.join(tried.note for tried in trail.tried)}")
        for emission in method.emissions:
            name = f"{POLLUTANTS[emission.pollutant]} allowances"
            if not emission.counts_on(day):
                trail.tried.append(Tried(name, False, f"They count {sentences.compliance_period(emission)}."))
                continue
            try:
                trail.allowances.append((emission, quoted := settle_for(emission, day, books)))
                trail.tried.append(Tried(name, True, quoted.note))
            except Unpriced as why:
                trail.tried.append(Tried(name, False, str(why)))
                problems.append(f"{name} cannot be priced. {why}")
    if problems:
        return Costed(trails, None, " ".join(problems))
    given = {"operating_day": day, "fuels": [_fuel_input(trail) for trail in trails], **adders.for_fuel_cost()}
    return Costed(trails, fuel_cost(parse(FuelCostInput, given), [trail.label for trail in trails]), adders=adders)


def _fuel_input(trail: FuelTrail) -> dict[str, Any]:
    assert trail.quoted
    method, parts = trail.method, trail.quoted.parts
    return {
        "price": [{"price": part.price, "weight": share} for share, part in parts] or trail.quoted.price,
        "heat_content": trail.heat_content,
        "loss_percent": method.loss_percent,
        "mmbtu": method.cofiring_percent,
        "charges": [{"kind": charge.kind, "amount": charge.amount} for charge in method.charges],
        "emissions": [
            {"pollutant": emission.pollutant, "lb_per_mmbtu": emission.lb_per_mmbtu, "price_per_ton": quoted.price}
            for emission, quoted in trail.allowances
        ],
    }


def offer_input(
    specification: Specification,
    per_mmbtu: Fraction,
    ten_percent: bool,
    mw: Sequence[Decimal] = (),
    shape: str = "",
    adders: Adders = NONE,
) -> OfferInput:
    """At the unit's own outputs and shape, unless others are given. Raises `CalculationError`."""
    given = specification.curve_input() | {"fuel_and_allowances": per_mmbtu, "ten_percent": ten_percent}
    start = specification.start_input()
    given |= {"performance_factor": specification.performance_factor.normalize(), **adders.for_offer()}
    given["start"] = start and start | {"maintenance": adders.per_start}
    return parse(OfferInput, given | ({"mw": list(mw)} if mw else {}) | ({"shape": shape} if shape else {}))


def offer_from(costed: Costed, specification: Specification) -> Offer | None:
    if costed.cost is None or not specification.has_curve:
        return None
    return offer(offer_input(specification, costed.cost.fuel_and_allowances, costed.ten_percent, adders=costed.adders))
