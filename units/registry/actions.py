"""A seller keeps its units, and PJM assigns their pricing points."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime
from decimal import Decimal
from itertools import pairwise
from typing import Any

from django.db import IntegrityError, transaction
from django.db.models import OuterRef, Subquery
from django.dispatch import Signal

from fcp import words
from fcp.accounts.models import Organisation, Party, User
from fcp.accounts.permissions import require_party, require_seller
from fcp.acts import Act
from fcp.audit.log import entry_for, log, log_many
from fcp.clock import day_of
from fcp.deadlines.settling import acting
from fcp.notices.outbox import Item, notify
from fcp.refusal import Refusal, require_text
from units.prices.models import EXACT_HEAT_CONTENT, Series
from units.registry.fitting import fit
from units.registry.heat_points import Point
from units.registry.models import Fuel, Ownership, PricingPoint, Shape, Specification, Technology, Unit, fuel_name

specification_changed = Signal()

MAX_OUTPUTS = 10
POINTS_IN_SUMMARY = 12
ID_TAKEN = "The unit ID {} is already registered. Check it, or ask PJM."
_OF_THE_UNIT = ("code", "name", "plant", "technology")  # the other details are its specification


@dataclass
class UnitDetails:
    code: str
    name: str
    technology: str
    fuels: list[str]
    min_mw: Decimal
    max_mw: Decimal
    regulation_only: bool = False
    intraday: bool = False
    a: Decimal | None = None
    b: Decimal | None = None
    c: Decimal | None = None
    shape: str = Shape.STEPPED.value
    outputs: list[Decimal] = field(default_factory=list)
    performance_factor: Decimal = Decimal(1)
    start_fuel_mmbtu: Decimal | None = None
    station_service_mwh: Decimal | None = None
    station_service_rate: Decimal | None = None
    plant: str = ""


@contextmanager
def acting_on_unit(actor: User, now: datetime, unit: Unit) -> Iterator[Act]:
    """Settling a passed transfer can change the owner, so check who may act only once inside."""
    owners = unit.owners.not_ended(day_of(now)).values_list("seller", flat=True)
    with acting(actor, now, *owners) as act:
        unit.refresh_from_db()
        yield act


def details_of(unit: Unit) -> UnitDetails:
    names = UnitDetails.__dataclass_fields__
    return UnitDetails(**{name: getattr(unit if hasattr(unit, name) else unit.current, name) for name in names})


def add_unit(actor: User, now: datetime, details: UnitDetails) -> Unit:
    require_party(actor, Party.SELLER, "add a unit")
    clean_details(details)
    with acting(actor, now, actor.organisation_id) as act:
        return record_units(act, [(actor.organisation, details)])[0]


def record_units(act: Act, new: Sequence[tuple[Organisation, UnitDetails]], verb: str = "Added") -> list[Unit]:
    """The part of an act that adds units, in a few statements however many. `clean_details` has passed each."""
    units, specifications = [], []
    for seller, details in new:
        values = dict(vars(details))
        units.append(Unit(seller=seller, **{name: values.pop(name) for name in _OF_THE_UNIT}))
        specifications.append(Specification(unit=units[-1], since=act.day, **values))
    try:
        with transaction.atomic():
            Unit.objects.bulk_create(units)
    except IntegrityError:
        raise Refusal(ID_TAKEN.format("of one of these" if units[1:] else units[0].code), field="code") from None
    Specification.objects.bulk_create(specifications)
    Ownership.objects.bulk_create(Ownership(unit=unit, seller=unit.seller) for unit in units)
    only = Specification.objects.filter(unit=OuterRef("pk")).values("pk")
    Unit.objects.filter(pk__in=[unit.pk for unit in units]).update(latest=Subquery(only))
    entries = []
    for unit, specification, (seller, details) in zip(units, specifications, new, strict=True):
        unit.latest, summary = specification, f"{verb} the unit {unit} ({unit.code})"
        entries.append(entry_for(act, "unit.added", summary, seller=seller.pk, about=[unit], details=vars(details)))
    log_many(entries)
    return units


def change_unit(actor: User, now: datetime, unit: Unit, details: UnitDetails, fitted_to: Sequence[Point] = ()) -> None:
    clean_details(details)
    with acting_on_unit(actor, now, unit) as act:
        require_seller(actor, unit.seller_id, "change a unit")
        before, after = asdict(details_of(unit)), asdict(details)
        if changes := {name: [before[name], after[name]] for name in after if before[name] != after[name]}:
            _save(act, unit, details)
            what = words.listed(dict.fromkeys(_DETAIL_NAMES[name] for name in changes))
            if fitted_to:
                points = (f"{words.number(heat)} MMBtu/h at {words.number(mw)} MW" for mw, heat in fitted_to)
                what += f", fitted to {words.listed(points, POINTS_IN_SUMMARY)}"
                changes["test_points"] = list(fitted_to)
            log(act, "unit.changed", f"Changed {unit}: {what}", seller=unit.seller_id, about=[unit], details=changes)
            specification_changed.send(Unit, act=act, unit=unit)


def save_fitted_curve(actor: User, now: datetime, unit: Unit, points: Sequence[Point]) -> None:
    a, b, c = fit(points).stored.values()
    with acting_on_unit(actor, now, unit):  # under the lock, so that a colleague's change to the rest is kept
        change_unit(actor, now, unit, replace(details_of(unit), a=a, b=b, c=c), points)


_DETAIL_NAMES = {
    "code": "unit ID",
    "name": "name",
    "plant": "plant",
    "technology": "technology",
    "fuels": "fuels",
    "regulation_only": "regulation-only",
    "intraday": "intraday offers",
    **dict.fromkeys(["min_mw", "max_mw"], "output limits"),
    **dict.fromkeys("abc", "heat input curve"),
    **dict.fromkeys(["shape", "outputs"], "offer curve"),
    "performance_factor": "performance factor",
    **dict.fromkeys(["start_fuel_mmbtu", "station_service_mwh", "station_service_rate"], "start-up"),
}


def _save(act: Act, unit: Unit, details: UnitDetails) -> None:
    values = asdict(details)
    for name in _OF_THE_UNIT:
        setattr(unit, name, values.pop(name))
    try:
        with transaction.atomic():
            unit.save()
    except IntegrityError:
        message = ID_TAKEN.format(unit.code)
        unit.refresh_from_db()  # the caller goes on to show it
        raise Refusal(message, field="code") from None
    unit.latest = Specification.objects.create(unit=unit, since=act.day, **values)
    unit.save(update_fields=["latest"])


def clean_details(details: UnitDetails) -> None:
    details.code = words.one_line(require_text(details.code, "Give the unit's ID.", field="code"))
    details.plant = words.one_line(details.plant)
    details.name = words.one_line(require_text(details.name, "Give the unit's name.", field="name"))
    if details.technology not in Technology.values or details.shape not in Shape.values:
        raise Refusal("Choose a technology and an offer shape from the lists.", field="technology")
    if not set(details.fuels) <= set(Fuel.values) or not (details.fuels or details.regulation_only):
        raise Refusal("Choose every fuel that the unit can burn.", "§2.2", field="fuels")
    details.fuels = [fuel for fuel in Fuel.values if fuel in details.fuels]
    if details.min_mw < 0:
        raise Refusal("The minimum output cannot be negative.", field="min_mw")
    if details.max_mw <= 0 or details.max_mw < details.min_mw:
        raise Refusal("The maximum output must be above zero, and no less than the minimum.", field="max_mw")
    if details.performance_factor <= 0:
        raise Refusal("The performance factor must be above zero. Blank means 1.", field="performance_factor")
    _check_outputs(details)
    _check_start(details)
    if (details.a, details.b, details.c) != (None, None, None):
        _clean_curve(details)


def _clean_curve(details: UnitDetails) -> None:
    if details.b is None:
        raise Refusal("A heat input curve needs b, the MMBtu for each MWh.", field="b")
    details.a, details.c = details.a or Decimal(0), details.c or Decimal(0)
    for mw in (details.min_mw, details.max_mw):
        if mw and details.a + details.b * mw + details.c * mw**2 <= 0:
            raise Refusal(f"This curve burns no fuel at {words.number(mw)} MW. Check a, b and c.", field="b")


def _check_start(details: UnitDetails) -> None:
    for name, what in {"start_fuel_mmbtu": "Start fuel", "station_service_mwh": "Station service"}.items():
        if (getattr(details, name) or 0) < 0:
            raise Refusal(f"{what} cannot be negative.", field=name)
    if details.start_fuel_mmbtu is None and (details.station_service_mwh or details.station_service_rate):
        message = "Station service counts only as part of a start. Give the start fuel, even if it is 0."
        raise Refusal(message, field="start_fuel_mmbtu")


def _check_outputs(details: UnitDetails) -> None:
    outputs, most = details.outputs, 1 if details.shape == Shape.BLOCK else MAX_OUTPUTS
    if len(outputs) > most:
        raise Refusal(f"A {details.shape} offer has at most {words.count(most, 'output')}.", field="outputs")
    if any(low >= high for low, high in pairwise(outputs)):
        raise Refusal("Each output must be higher than the one before.", field="outputs")
    if outputs and not details.min_mw <= outputs[0] <= outputs[-1] <= details.max_mw:
        raise Refusal("Every output must lie within the unit's limits.", field="outputs")
    if outputs and outputs[0] == 0 and details.shape != Shape.SLOPED:
        raise Refusal("Only a sloped offer may begin at 0 MW.", field="outputs")


@dataclass(frozen=True)
class PointChoice:
    fuel: str
    series: Series
    name: str = ""  # the series' own name, if blank
    heat_content: Decimal | None = None


def assign_pricing_points(
    actor: User, now: datetime, unit: Unit, choices: Sequence[PointChoice], *, consultation: str = "", advice: str = ""
) -> None:
    require_party(actor, Party.PJM, "assign a pricing point", "§2.2.1.3")
    with acting_on_unit(actor, now, unit) as act:
        if not choices:
            raise Refusal("Choose an index series for at least one fuel.")
        record_pricing_points(act, unit.seller_id, [(unit, choice) for choice in choices], consultation, advice)


def record_pricing_points(
    act: Act, seller_id: int, choices: Sequence[tuple[Unit, PointChoice]], consultation: str, advice: str
) -> None:
    """The part of an act that assigns points to units of one seller. One that is already so is left alone."""
    lines = []
    for unit, choice in choices:
        values, _ = check_point(unit, choice)
        if values is None:
            continue
        notes = {"consultation": consultation, "advice": advice}
        PricingPoint.objects.create(unit=unit, fuel=choice.fuel, since=act.day, **values, **notes)
        index = f"{choice.series} ({choice.series.source})"
        lines.append(f"{unit}, {fuel_name(choice.fuel)}: pricing point {values['name']}, priced from {index}")
        summary = f"Assigned to {lines[-1]}"
        log(act, "unit.pricing_point", summary, seller=seller_id, about=[unit], details=values | notes)
    if lines:
        units = list(dict.fromkeys(unit for unit, _ in choices))
        body = "\n".join([f"From {words.day(act.day)}, a temporary offer is priced as follows (§2.2.1.3).", *lines])
        item = Item(f"PJM assigned pricing points to {words.listed(units, 2)}", body, units[0].get_absolute_url())
        notify(act, [seller_id, Party.MMU], item)


def check_point(unit: Unit, choice: PointChoice) -> tuple[dict[str, Any] | None, PricingPoint | None]:
    """Refuse a point that the unit cannot have. Returns its values (None if it is already so) and the present point."""
    if choice.fuel not in unit.current.fuels:
        raise Refusal(f"{unit} does not burn {fuel_name(choice.fuel)}.")
    if choice.series.owner_id:
        raise Refusal("A pricing point needs one of PJM's index series, not a seller's own.", "§2.2.1.3")
    name = words.one_line(choice.name) or choice.series.name
    values = {"name": name, "series_id": choice.series.pk, "heat_content": _heat_content(choice)}
    present = {point.fuel: point for point in unit.pricing_points.all()}.get(choice.fuel)
    same = present and all(getattr(present, key) == value for key, value in values.items())
    return None if same else values, present


def _heat_content(choice: PointChoice) -> Decimal:
    exact, given, per = EXACT_HEAT_CONTENT.get(choice.series.unit), choice.heat_content, choice.series.per
    where = f"{choice.fuel}_heat_content"
    if exact and given not in (None, exact):
        raise Refusal(f"{choice.series} is priced per {per}, so leave the heat content blank.", field=where)
    if exact:
        return exact
    if given is None or given <= 0:
        raise Refusal(f"{choice.series} is priced per {per}. Give the MMBtu in one {per}, above zero.", field=where)
    return given
