"""What stops a method from being computed, or is not allowed in one."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from itertools import combinations

from fcp import words
from reviews.methods.method import Emission, Method, Source, SourceKind, Stage
from units.costs.fuel_cost import FORBIDDEN_CHARGES, POLLUTANTS
from units.prices.models import EXACT_HEAT_CONTENT, PriceUnit

NEEDS = {
    SourceKind.INDEX: {"series": "series", "lag_days": "lag", "max_age_days": "greatest age"},
    SourceKind.CONTRACT: {"price": "price", "first_day": "first day", "last_day": "last day"},
    SourceKind.INVENTORY: {"series": "stock"},
    SourceKind.QUOTE: {"series": "book of quotes"},
    SourceKind.BLEND: {},
}
EMISSION_NEEDS = {"pollutant": "pollutant", "lb_per_mmbtu": "rate", **NEEDS[SourceKind.INDEX]}


@dataclass(frozen=True)
class Fault:
    text: str
    field: str
    section: str = "§2.2.2"
    blocks: bool = True
    not_allowed: bool = False


def faults(method: Method) -> Iterator[Fault]:
    per, exact = method.price_unit.removeprefix("$/"), EXACT_HEAT_CONTENT.get(method.price_unit)
    if exact and method.heat_content not in (None, exact):
        yield Fault(f"Prices are per {per}, so leave the heat content blank.", "heat_content")
    if not exact and not method.heat_content:
        yield Fault(f"Give the MMBtu in one {per}.", "heat_content")
    if not method.day_ahead:
        yield Fault("The day-ahead method has no price source.", "day_ahead")
    elif len(method.day_ahead) == 1 and _needs_a_market(method.day_ahead[0]):
        yield Fault("No second source is given for when the market is illiquid.", "day_ahead", blocks=False)
    for stage in Stage:
        for n, source in enumerate(method.own_sources(stage), 1):
            yield from _source(source, f"{stage.label} source {n}", method.price_unit)
    for n, charge in enumerate(method.charges, 1):
        if charge.kind in FORBIDDEN_CHARGES:
            name, section = FORBIDDEN_CHARGES[charge.kind]
            yield Fault(
                f"{name} cannot be part of a cost-based offer.", f"{charge.key}-kind", section, not_allowed=True
            )
        else:
            yield from _blanks(charge, f"Charge {n}", {"kind": "kind", "amount": "amount"})
    for n, emission in enumerate(method.emissions, 1):
        yield from _emission(emission, f"Allowance {n}")
    for one, other in combinations(method.emissions, 2):
        if one.pollutant == other.pollutant != "" and (day := _shared_day(one, other)):
            text = f"{POLLUTANTS[one.pollutant]} would be counted twice, on {day:%-d %B} for one."
            yield Fault(text, f"{other.key}-pollutant", "§2.2.5", not_allowed=True)


def _needs_a_market(source: Source) -> bool:
    return any(part.kind == SourceKind.INDEX for part in [source, *source.parts])


def _blanks(row: object, name: str, needs: dict[str, str], section: str = "§2.2.2") -> Iterator[Fault]:
    for field, label in needs.items():
        if getattr(row, field) in (None, ""):
            yield Fault(f"{name} needs its {label}.", f"{getattr(row, 'key', '')}-{field}", section)


def _ranges(row: Source | Emission, name: str, section: str = "§2.2.2") -> Iterator[Fault]:
    if row.first_day and row.last_day and row.last_day < row.first_day:
        yield Fault(f"{name} ends before it begins.", f"{row.key}-last_day", section)
    if row.lag_days is not None and row.max_age_days is not None and row.max_age_days < row.lag_days:
        text = f"{name} could never be used: its greatest age is less than its lag."
        yield Fault(text, f"{row.key}-max_age_days", section)


def _source(source: Source, name: str, price_unit: str) -> Iterator[Fault]:
    yield from _blanks(source, name, NEEDS[source.kind])
    yield from _ranges(source, name)
    if source.series and source.series.unit != price_unit:
        text = f"{name} is in {source.series.unit}, but this fuel is priced in {price_unit}."
        yield Fault(text, f"{source.key}-series")
    if source.kind != SourceKind.BLEND:
        return
    for n, part in enumerate(source.parts, 1):
        yield from _blanks(part, f"{name}, part {n}", {"share": "share"})
        yield from _source(part, f"{name}, part {n}", price_unit)
    if len(source.parts) < 2:
        yield Fault(f"{name} is a blend, and needs at least two parts.", source.key)
    elif (total := sum(part.share or 0 for part in source.parts)) != 100:
        yield Fault(f"{name}'s shares add up to {words.number(Decimal(total))}%, not 100%.", source.key)


def _emission(emission: Emission, name: str) -> Iterator[Fault]:
    yield from _blanks(emission, name, EMISSION_NEEDS, "§2.2.5")
    yield from _ranges(emission, name, "§2.2.5")
    if emission.series and emission.series.unit != PriceUnit.TON:
        yield Fault(f"{name} needs a series in $/ton.", f"{emission.key}-series", "§2.2.5")
    if bool(emission.season_opens) != bool(emission.season_closes):
        yield Fault(f"{name} needs both ends of its season, or neither.", f"{emission.key}-season_closes", "§2.2.5")
    if not emission.rate_basis:
        text = f"{name} does not say what period of data its rate comes from."
        yield Fault(text, f"{emission.key}-rate_basis", "§2.2.5", blocks=False)


def _shared_day(one: Emission, other: Emission) -> date | None:
    firsts, lasts = (
        [day for day in days if day] for days in ((one.first_day, other.first_day), (one.last_day, other.last_day))
    )
    start = max(firsts, default=min(lasts, default=date(2001, 1, 1)) - timedelta(366))
    days = (start + timedelta(n) for n in range(367))
    return next((day for day in days if one.counts_on(day) and other.counts_on(day)), None)
