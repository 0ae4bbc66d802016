"""A seller imports a month's fuel cost reviews for its fleet."""

from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from fcp import words
from fcp.accounts.models import User
from fcp.documents.models import Document
from fcp.imports.kinds import Importer, Plan, register
from fcp.pages.forms import TEXT_LENGTH
from fcp.tabular.cells import plain
from fcp.tabular.records import Field, Record, Records
from reviews.monthly.actions import UnitReview, record_fuel_reviews
from reviews.monthly.models import FuelReview
from reviews.moving_in.cells import UNIT, BadCell, Fleet, fuels_of
from units.registry.models import Unit, fuel_name

ANSWERS = dict.fromkeys(["yes", "y", "true", "1", "x"], True) | dict.fromkeys(["no", "n", "false", "0", ""], False)
OTHER_UNITS = ("gal", "bbl", "barrel", "ton", "mcf", "therm", "mwh", "cent", "¢", "€", "£")


@register
class FuelReviews(Importer):
    name = "fuel-reviews"
    title = "Monthly fuel cost reviews"
    lead = (
        "One row for each fuel of each unit, with its cost in $/MMBtu. A review bears the day on which it is imported."
    )
    fields = (
        UNIT,
        Field("fuel", "text", ["Fuel", "Fuel type"], required=False),
        Field("cost", "number", ["Cost ($/MMBtu)", "Cost", "Fuel cost", "Cost paid", "Price"]),
        Field("checked", "text", ["What was checked", "Checked", "Notes", "Comments"]),
        Field("update", "text", ["Needs an update", "Needs update", "Update needed"], required=False),
        Field("day", "date", ["Reviewed", "Review date", "Date"], required=False),
    )
    template_rows = (
        ("00101", "gas", Decimal("3.25"), "Made-up invoices against the index", "no", None),
        ("00101", "oil", Decimal("18.10"), "Made-up delivery tickets", "no", None),
    )

    def allows(self, user: User) -> bool:
        return user.is_seller

    def plan(
        self, user: User, today: date, records: Records, options: dict[str, Any], documents: list[Document]
    ) -> Plan:
        if any(unit in plain(records.columns["cost"].name) for unit in OTHER_UNITS):
            records.fault(records.table.header, "cost", "is not in $/MMBtu.")
        fleet, by_unit = Fleet(user, today), dict[Unit, dict[str, Record]]()
        for record in records.records:
            _read(record, records, fleet, today, by_unit)
        all_read = not records.faults  # or else a fuel's row may be there, with a problem of its own
        recorded = FuelReview.objects.visible_to(user).filter(day=today)
        same = [(row.unit_id, {f: Decimal(c) for f, c in row.costs.items()}, row.needs_update) for row in recorded]
        reviews, repeats = [], []
        for unit, rows in by_unit.items():
            if all_read and (missing := [fuel_name(fuel) for fuel in unit.current.fuels if fuel not in rows]):
                records.fault(next(iter(rows.values())).row, "unit", f"has no row for its {words.listed(missing)}.")
            review = UnitReview(
                unit,
                {fuel: row.values["cost"] for fuel, row in rows.items()},
                any(ANSWERS.get(plain(row.values["update"] or "")) for row in rows.values()),
                "\n".join(dict.fromkeys(row.values["checked"] for row in rows.values())),
            )
            if (unit.pk, review.costs, review.needs_update) in same:
                repeats.append(unit)
            else:
                reviews.append(review)
        notes = [f"Already recorded today, and left as they are: {words.listed(repeats, 10)}."] if repeats else []
        header = ("Unit", "Cost, $/MMBtu", "What was checked", "Needs an update")
        return Plan(header, [_preview(review) for review in reviews], reviews, notes)

    def save(self, actor: User, now: datetime, plan: Plan, progress: Callable[[int], None]) -> str:
        if plan.items:
            record_fuel_reviews(actor, now, plan.items)
        progress(len(plan.items))
        return f"Recorded {words.count(len(plan.items), 'review')}."


def _read(record: Record, records: Records, fleet: Fleet, today: date, by_unit: dict[Unit, dict[str, Record]]) -> None:
    values, key = record.values, "unit"
    if values["day"] not in (None, today):
        records.fault(record.row, "day", "is not today, and a review cannot be back-dated (rule F3). Leave it blank.")
    if plain(values["update"] or "") not in ANSWERS:
        records.fault(record.row, "update", "is neither yes nor no.")
    if len(values["checked"]) > TEXT_LENGTH:
        records.fault(record.row, "checked", f"is longer than {TEXT_LENGTH:,} characters.")
    try:
        unit = fleet.one(values["unit"])
        key = "fuel" if "fuel" in records.columns else "unit"
        fuel, *others = fuels_of(values["fuel"], unit)
        if others:
            raise BadCell(f"does not say which one fuel of {unit} the cost is for.")
        if by_unit.setdefault(unit, {}).setdefault(fuel, record) is not record:
            raise BadCell(f"repeats row {by_unit[unit][fuel].row.number}.")
    except BadCell as bad:
        records.fault(record.row, key, str(bad))


def _preview(review: UnitReview) -> tuple[object, ...]:
    costs = words.listed(f"{fuel_name(fuel)} {words.dollars(cost)}" for fuel, cost in review.costs.items())
    return review.unit.name, costs, review.checked, "Yes" if review.needs_update else "No"
