"""Total Fuel Related Cost (Manual 15, §2.2.2 to §2.2.6)."""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BaseModel, Discriminator, Field, Tag, field_validator, model_validator

from units.costs.errors import MANY, ONE
from units.costs.fields import Amount, Day, Exact, Input, MonthDay, Positive, Signed
from units.costs.working import Step, rounded, shown

POUNDS_PER_TON = 2000
MOST_ENTRIES = 1000
POLLUTANTS = {"so2": "SO₂", "nox": "NOx", "co2": "CO₂"}
ALLOWED_CHARGES = {
    "basis": "Basis from the pricing point to the plant",
    "transport": "Variable transport",
    "variable_tax": "Taxes that vary with the fuel burned",
    "storage": "Pipeline storage, once incurred",
    "park_and_loan": "Park and loan, once incurred",
    "variable_lease": "Leased transport, the variable part",
}
FORBIDDEN_CHARGES = {
    "pipeline_penalty": ("Pipeline penalties", "§2.2.2"),
    "ratable_take_balancing": ("Balancing charges on ratable take gas", "§2.2.2"),
    "ownership_change_balancing": ("Balancing due to a change of ownership", "§2.2.2"),
    "true_up": ("Adjustments for earlier estimates", "§2.2.2"),
    "fixed_lease": ("Fixed lease charges", "§2.2.6"),
}
FUEL, TOTAL, ALLOWANCES = (f"Manual 15 §2.2.{n}" for n in (2, 3, 5))


def in_compliance_period(day: date, first: date | None, last: date | None, season: tuple[str, str] | None) -> bool:
    """Ends are included, and a season may span New Year."""
    if not (first or date.min) <= day <= (last or date.max):
        return False
    if season is None:
        return True
    (opens, closes), today = season, f"{day:%m-%d}"
    return opens <= today <= closes if opens <= closes else today >= opens or today <= closes


class Lot(Input):
    price: Exact
    weight: Amount


def _weighs_something(lots: list[Lot]) -> list[Lot]:
    if not any(lot.weight for lot in lots):
        raise ValueError("needs a weight above zero")
    return lots


Lots = Annotated[list[Lot], Field(min_length=1, max_length=MOST_ENTRIES), AfterValidator(_weighs_something)]


class Charge(Input):
    kind: str
    amount: Signed

    @field_validator("kind")
    @classmethod
    def _allowed(cls, kind: str) -> str:
        if kind in FORBIDDEN_CHARGES:
            raise ValueError(f"cannot be {kind}: {FORBIDDEN_CHARGES[kind][1]} keeps that out of a cost-based offer")
        if kind not in ALLOWED_CHARGES:
            raise ValueError(f"must be one of {', '.join(ALLOWED_CHARGES)}")
        return kind


class Emission(Input):
    pollutant: Literal["co2", "so2", "nox"]
    lb_per_mmbtu: Amount
    price_per_ton: Exact
    first: Day | None = Field(default=None, alias="from")
    last: Day | None = Field(default=None, alias="to")
    season: Annotated[list[MonthDay], Field(min_length=2, max_length=2)] | None = None

    @model_validator(mode="after")
    def _dates_in_order(self) -> Self:
        if self.first and self.last and self.last < self.first:
            raise ValueError("has a to that is before its from")
        return self


class FuelInput(Input):
    price: Annotated[
        Annotated[Exact, Tag(ONE)] | Annotated[Lots, Tag(MANY)],
        Discriminator(lambda price: MANY if isinstance(price, list) else ONE),
    ]
    heat_content: Positive = Decimal(1)
    loss_percent: Amount = Decimal(0)
    charges: list[Charge] = Field(default=[], max_length=MOST_ENTRIES)
    emissions: list[Emission] = Field(default=[], max_length=MOST_ENTRIES)
    mmbtu: Amount = Decimal(1)

    @field_validator("loss_percent")
    @classmethod
    def _some_fuel_arrives(cls, loss: Decimal) -> Decimal:
        if loss >= 100:
            raise ValueError("must be under 100")
        return loss


class FuelCostInput(Input):
    operating_day: Day
    fuels: list[FuelInput] = Field(min_length=1, max_length=MOST_ENTRIES)
    maintenance_adder: Amount = Decimal(0)
    operating_adder: Amount = Decimal(0)

    @model_validator(mode="after")
    def _something_is_burned(self) -> Self:
        if not any(fuel.mmbtu for fuel in self.fuels):
            raise ValueError("mmbtu must be above zero for at least one of the fuels")
        return self


class FuelCost(BaseModel):
    fuel_cost: Decimal
    emissions_cost: Decimal
    tfrc: Decimal
    working: list[Step]
    fuel_and_allowances: Fraction = Field(exclude=True)  # unrounded, for the offer that is built on it


def fuel_cost(given: FuelCostInput, names: list[str] | None = None) -> FuelCost:
    working: list[Step] = []
    costs, allowances = [], []
    for n, fuel in enumerate(given.fuels):
        name = names[n] if names else f"Fuel {n + 1}"
        costs.append(_delivered(fuel, name, working))
        allowances.append(sum((_allowance(e, given.operating_day, name, working) for e in fuel.emissions), Fraction(0)))
    cost, emissions = costs[0], allowances[0]
    if len(given.fuels) > 1:
        weights = [fuel.mmbtu for fuel in given.fuels]
        cost = _average("Co-fired fuel cost, $/MMBtu", list(zip(costs, weights, strict=True)), working)
        emissions = _average("Co-fired emissions cost, $/MMBtu", list(zip(allowances, weights, strict=True)), working)
    terms = [cost, emissions, *(Fraction(adder) for adder in (given.maintenance_adder, given.operating_adder) if adder)]
    total = sum(terms, Fraction(0))
    working.append(_step("Total Fuel Related Cost, $/MMBtu", " + ".join(map(shown, terms)), total, TOTAL))
    return FuelCost(
        fuel_cost=rounded(cost, 4),
        emissions_cost=rounded(emissions, 4),
        tfrc=rounded(total, 4),
        working=working,
        fuel_and_allowances=cost + emissions,
    )


def _delivered(fuel: FuelInput, name: str, working: list[Step]) -> Fraction:
    price = fuel.price
    if isinstance(price, list):
        price = _average(f"{name}: weighted average price", [(lot.price, lot.weight) for lot in price], working)
    cost = Fraction(price) / Fraction(fuel.heat_content) / (1 - Fraction(fuel.loss_percent) / 100)
    cost += sum(Fraction(charge.amount) for charge in fuel.charges)
    formula = f"{shown(price)} ÷ {shown(fuel.heat_content)} MMBtu per priced unit"
    formula += f" ÷ (1 − {shown(fuel.loss_percent)}% loss)" if fuel.loss_percent else ""
    formula += "".join(f" + {shown(charge.amount)} {charge.kind.replace('_', ' ')}" for charge in fuel.charges)
    working.append(_step(f"{name}: delivered cost, $/MMBtu", formula, cost, FUEL))
    return cost


def _allowance(emission: Emission, day: date, name: str, working: list[Step]) -> Fraction:
    season = (emission.season[0], emission.season[1]) if emission.season else None
    cost, formula = Fraction(0), "outside its compliance period"
    if in_compliance_period(day, emission.first, emission.last, season):
        cost = Fraction(emission.lb_per_mmbtu) * Fraction(emission.price_per_ton) / POUNDS_PER_TON
        formula = f"{shown(emission.lb_per_mmbtu)} lb/MMBtu × {shown(emission.price_per_ton)} $/ton ÷ {POUNDS_PER_TON}"
    working.append(_step(f"{name}: {POLLUTANTS[emission.pollutant]} allowances, $/MMBtu", formula, cost, ALLOWANCES))
    return cost


def _average(label: str, pairs: list[tuple[Fraction | Decimal, Decimal]], working: list[Step]) -> Fraction:
    total = sum((Fraction(weight) for _, weight in pairs), Fraction(0))
    mean = sum((Fraction(value) * Fraction(weight) for value, weight in pairs), Fraction(0)) / total
    products = " + ".join(f"{shown(value)} × {shown(weight)}" for value, weight in pairs)
    working.append(_step(label, f"({products}) ÷ {shown(total)}", mean, FUEL))
    return mean


def _step(label: str, formula: str, value: Fraction, source: str) -> Step:
    return Step(label, formula, str(rounded(value, 4)), source)
