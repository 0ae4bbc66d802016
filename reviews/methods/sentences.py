"""A method in plain sentences, one for each field that a comparison shows."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from fcp import words
from reviews.methods.method import Charge, Emission, Method, SeriesName, Source, SourceKind, Stage
from units.costs.fuel_cost import ALLOWED_CHARGES, FORBIDDEN_CHARGES, POLLUTANTS

BLANK = "…"
CHARGES = ALLOWED_CHARGES | {kind: name for kind, (name, _) in FORBIDDEN_CHARGES.items()}


def lines(method: Method) -> Iterator[tuple[str, str, str]]:
    """Each as its label, its section and its sentence."""
    for stage in Stage:
        for n, source in enumerate(method.own_sources(stage), 1):
            text = describe(source, method.price_unit)
            sentence = f"Use {text}." if n == 1 else f"Failing that, use {text}."
            yield f"{stage.label} price, source {n}", "§2.2.2", sentence
    per = method.price_unit.removeprefix("$/")
    if per != "MMBtu":
        yield "Heat content", "§2.2.2", f"Divide by {_number(method.heat_content)} MMBtu per {per}."
    if method.loss_percent:
        yield (
            "Pipeline loss",
            "§2.2.2",
            f"Allow for {_number(method.loss_percent)}% of the fuel being lost in delivery.",
        )
    for kind, name in CHARGES.items():
        if charges := [charge for charge in method.charges if charge.kind == kind]:
            yield name, "§2.2.6" if "lease" in kind else "§2.2.2", " ".join(map(_charge, charges))
    for pollutant, name in POLLUTANTS.items():
        if emissions := [emission for emission in method.emissions if emission.pollutant == pollutant]:
            yield f"{name} allowances", "§2.2.5", "\n".join(map(_emission, emissions))
    if method.cofiring_percent:
        share = _number(method.cofiring_percent)
        yield "Co-firing", "§2.2.2", f"This fuel gives {share}% of the heat. The offer uses the weighted average cost."
    if method.ten_percent:
        yield "Ten percent adder", "§2.9", "Add ten percent to the offer, within the caps."


def describe(source: Source, price_unit: str) -> str:
    match source.kind:
        case SourceKind.INDEX:
            return _settle(source)
        case SourceKind.CONTRACT:
            price = BLANK if source.price is None else words.dollars(source.price)
            dates = f"from {_day(source.first_day)} to {_day(source.last_day)}"
            return f"the contract price of {price}{price_unit.removeprefix('$')}, {dates}"
        case SourceKind.INVENTORY:
            recent = f" in the {_days(source.max_age_days)}" if source.max_age_days else ""
            return (
                f"the weighted average cost of {_name(source.series)}, "
                f"from its deliveries{recent} before the Operating Day"
            )
        case SourceKind.QUOTE:
            return f"the documented quote entered for the Operating Day in {_name(source.series)}"
    parts = (f"{_number(part.share)}% of {describe(part, price_unit)}" for part in source.parts)
    return f"a blend: {'; plus '.join(parts) or BLANK}"


def compliance_period(emission: Emission) -> str:
    limits = []
    if emission.season_opens or emission.season_closes:
        limits.append(f"from {month_day(emission.season_opens)} to {month_day(emission.season_closes)} each year")
    if emission.first_day:
        limits.append(f"on or after {_day(emission.first_day)}")
    if emission.last_day:
        limits.append(f"on or before {_day(emission.last_day)}")
    return f"only {', '.join(limits)}" if limits else "all year"


def month_day(text: str) -> str:
    return words.day(date.fromisoformat(f"2000-{text}")).removesuffix(" 2000") if text else BLANK


def _settle(row: Source | Emission) -> str:
    origin = f" ({row.series.origin})" if row.series else ""
    lag = "on or" if row.lag_days == 0 else f"at least {_days(row.lag_days)}"
    return (
        f"the latest settle of {_name(row.series)}{origin} traded {lag} before the Operating Day, "
        f"if it is no more than {_days(row.max_age_days)} old on that day"
    )


def _charge(charge: Charge) -> str:
    amount = BLANK if charge.amount is None else words.dollars(abs(charge.amount))
    sentence = f"{'Subtract' if (charge.amount or 0) < 0 else 'Add'} {amount}/MMBtu."
    if charge.fixed_part:
        sentence += f" The lease's fixed {words.dollars(charge.fixed_part)} a month is not counted."
    return sentence


def _emission(emission: Emission) -> str:
    basis = f" The rate is based on: {emission.rate_basis}" if emission.rate_basis else ""
    rate = _number(emission.lb_per_mmbtu)
    return f"Add {rate} lb/MMBtu, {compliance_period(emission)}, at {_settle(emission)}.{basis}"


def _name(series: SeriesName | None) -> str:
    return series.name if series else BLANK


def _number(value: Decimal | None) -> str:
    return BLANK if value is None else words.number(value)


def _day(day: date | None) -> str:
    return words.day(day) if day else BLANK


def _days(days: int | None) -> str:
    return f"{BLANK} days" if days is None else words.count(days, "day")
