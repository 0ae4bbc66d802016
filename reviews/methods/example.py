"""The numerical example: one day worked from price to offer. It holds its own inputs, so it can be frozen."""

from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from fcp import words
from reviews.methods.costing import Costed, FuelTrail, burn_of, cost_on, offer_from
from reviews.methods.method import Stored
from reviews.methods.pricing import Quoted, Tried
from reviews.methods.sentences import CHARGES
from reviews.policies.checklist import method_gaps
from reviews.policies.content import Content
from units.costs.fuel_cost import POLLUTANTS
from units.costs.offer import Offer
from units.costs.working import Step, rounded
from units.prices.books import Books
from units.registry.models import Fuel, Unit, fuel_name

CARRIED_PLACES = 20  # more than a spreadsheet keeps


class Lot(Stored):
    label: str
    price: Decimal
    quantity: Decimal


class PricePart(Stored):
    """One source's price, or one part of a blend. Inventory has a lot for each delivery, and any other source one."""

    note: str
    share: Decimal  # percent
    lots: list[Lot]


class Allowance(Stored):
    label: str
    lb_per_mmbtu: Decimal
    price_per_ton: Decimal


class FuelFigures(Stored):
    label: str
    price_unit: str
    tried: list[Tried]
    parts: list[PricePart]
    heat_content: Decimal
    loss_percent: Decimal
    charges: list[tuple[str, Decimal]]
    allowances: list[Allowance]  # those that count on the day
    share: Decimal  # of the heat, in percent


class Example(Stored):
    version: Literal[1] = 1
    day: date
    unit: str
    fuel: str
    fuels: list[FuelFigures]  # several when they are co-fired
    heat_input: dict[str, Decimal]  # a, b and c
    performance_factor: Decimal
    shape: str
    mw: list[Decimal]
    start: dict[str, Decimal] | None  # as the offer calculator takes it
    ten_percent: bool
    fuel_cost: Decimal
    emissions_cost: Decimal
    tfrc: Decimal
    offer: Offer
    working: list[Step]  # up to Total Fuel Related Cost; the offer has the rest

    @property
    def label(self) -> str:
        return words.listed(figures.label for figures in self.fuels)

    def by_output(self) -> list[tuple[Decimal, Decimal]]:
        return list(zip(self.mw, self.offer.prices, strict=True))

    def steps(self) -> list[Step]:
        return self.working + self.offer.working


def can_compute(content: Content, fuel: str) -> bool:
    """Whether a draft's method, and that of anything co-fired with it, is complete enough to run."""
    burn = burn_of(content, content.fuels, fuel)
    return bool(burn) and not any(gap.blocks for other in burn for gap in method_gaps(content, other))


def worked_examples(content: Content) -> tuple[list[Example], list[str]]:
    """One for each computed fuel or co-fired mix, and what stops any other from being worked."""
    examples: list[Example] = []
    problems: list[str] = []
    day, fuels = content.example_day, [fuel for fuel in content.computed_fuels if can_compute(content, fuel)]
    if day is None or not fuels:
        return examples, problems
    units = Unit.objects.filter(pk__in=[unit.id for unit in content.units]).select_related("latest")
    ranked = sorted(units, key=lambda unit: (not unit.current.has_curve, unit.pk != content.example_unit))
    books, done = Books(day, day), set[str]()
    for fuel in fuels:
        unit = next((unit for unit in ranked if fuel in unit.current.fuels), None)
        if unit is None or fuel in done:
            continue
        burn = burn_of(content, unit.current.fuels, fuel)
        done |= burn.keys()
        costed = cost_on(burn, day, books)
        if offer := offer_from(costed, unit.current):
            examples.append(_example(day, unit, fuel, costed, offer))
        elif costed.problem:
            problems.append(f"The example for {words.day(day)} cannot be worked. {costed.problem}")
        else:
            problems.append(
                f"The example needs a heat input curve for {unit}, or another unit that burns {fuel_name(fuel)}."
            )
    return examples, problems


def _example(day: date, unit: Unit, fuel: str, costed: Costed, offer: Offer) -> Example:
    assert costed.cost
    return Example(
        day=day,
        unit=f"{unit.name} ({unit.code})",
        fuel=fuel,
        fuels=[_figures(trail) for trail in costed.fuels],
        performance_factor=unit.current.performance_factor.normalize(),
        start=unit.current.start_input(),
        ten_percent=costed.ten_percent,
        offer=offer,
        **unit.current.curve_input(),
        **costed.cost.model_dump(),
    )


def _figures(trail: FuelTrail) -> FuelFigures:
    assert trail.quoted
    method = trail.method
    parts = trail.quoted.parts or [(Decimal(100), trail.quoted)]
    return FuelFigures(
        label=Fuel(trail.fuel).label,
        price_unit=method.price_unit,
        tried=trail.tried,
        parts=[PricePart(note=quoted.note, share=share, lots=_lots(quoted)) for share, quoted in parts],
        heat_content=trail.heat_content,
        loss_percent=method.loss_percent or Decimal(0),
        charges=[(CHARGES[charge.kind], charge.amount or Decimal(0)) for charge in method.charges],
        allowances=[
            Allowance(
                label=POLLUTANTS[emission.pollutant],
                lb_per_mmbtu=emission.lb_per_mmbtu or Decimal(0),
                price_per_ton=_decimal(quoted.price),
            )
            for emission, quoted in trail.allowances
        ],
        share=method.cofiring_percent or Decimal(100),
    )


def _lots(quoted: Quoted) -> list[Lot]:
    if quoted.stock is None:
        return [Lot(label="Price", price=_decimal(quoted.price), quantity=Decimal(1))]
    lots = [
        Lot(label=f"Delivery {lot.reference}, {words.day(lot.day)}", price=lot.price, quantity=lot.quantity)
        for lot in quoted.stock.lots
    ]
    if quoted.stock.carried:
        price, quantity = quoted.stock.carried
        lots.insert(0, Lot(label="Stock on hand, at its average cost", price=_decimal(price), quantity=quantity))
    return lots


def _decimal(value: Fraction) -> Decimal:
    return rounded(value, CARRIED_PLACES).normalize()
