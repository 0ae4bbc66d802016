"""Importing units: a seller's own, or for PJM those of many sellers."""

from collections import defaultdict
from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django import forms
from django.db.models.functions import Upper

from fcp import words
from fcp.accounts.models import Organisation, Party, User
from fcp.acts import Act
from fcp.audit.log import entry_for, log_many
from fcp.documents.models import Document
from fcp.imports.kinds import Importer, Plan, register
from fcp.refusal import Refusal
from fcp.tabular.cells import quoted
from fcp.tabular.matching import Match
from fcp.tabular.records import Records
from fcp.tabular.sheets import Sheet, squeezed
from units.registry import unit_tables
from units.registry.actions import ID_TAKEN, UnitDetails, clean_details, record_units
from units.registry.models import Fuel, Ownership, Technology
from units.registry.unit_filters import narrow
from units.registry.unit_reader import FoundUnit, id_key, units_in

BATCH = 500
LONGEST_ID, LONGEST_NAME = 40, 120
LARGEST, SMALLEST = 10**9, Decimal("1e-10")  # as the columns hold them
HEADER = (
    "Unit ID",
    "Name",
    "Market Seller",
    "Technology",
    "Fuels",
    "Min MW",
    "Max MW",
    "a",
    "b",
    "c",
    "Regulation-only",
    "Intraday",
)


@register
class UnitImporter(Importer):
    name = "units"
    title = "Units"
    lead = "From a plain table, or from EIA's 860 or 860M generator workbook as downloaded."
    fields = unit_tables.TEMPLATE
    template_rows = (
        ("00101", "Example CT 1", "Example", "Example Power", "Combustion turbine",
         "gas, oil", 20, 80, 150, Decimal("8.5"), Decimal("0.012"), None, "no", "yes"),
        ("00102", "Example Engine", "Example", "Example Power", "Engine",
         "oil", 0, 5, None, None, None, 9800, "no", "no"),
    )  # fmt: skip
    second_table = ("Plant list", "Optional: EIA-860's plant workbook, if the file lacks the balancing authority.")
    most_rows = unit_tables.MOST_UNITS

    def allows(self, user: User) -> bool:
        return user.is_seller or user.is_pjm

    def option_fields(self, user: User) -> dict[str, forms.Field]:
        filters = {
            "owner": ("Only these owners", "As the file names them, with ; between. Blank means all."),
            "state": ("Only these states", "Such as PA, NJ."),
            "balancing_authority": ("Only these balancing authorities", "Such as PJM."),
        }
        fields: dict[str, forms.Field] = {
            key: forms.CharField(label=label, help_text=help_text, required=False, max_length=2000)
            for key, (label, help_text) in filters.items()
        }
        fields["fuel_burning"] = forms.BooleanField(
            label="Leave out wind, solar, hydro, geothermal and storage",
            help_text='Otherwise they come in with "Other fuel".',
            required=False,
        )
        if user.sees_market:
            names = Organisation.objects.visible_to(user).sellers().values_list("name", "name")
            fields["seller"] = forms.ChoiceField(
                label="Market Seller", required=False, choices=[("", "The one named as each unit's owner"), *names]
            )
        if user.administers_market:
            fields["add_sellers"] = forms.BooleanField(
                label="Add owners that are not yet Market Sellers", required=False
            )
        return fields

    def match(self, sheets: list[Sheet]) -> Match:
        return unit_tables.match_units(sheets)

    def plan(
        self, user: User, today: date, records: Records, options: dict[str, Any], documents: list[Document]
    ) -> Plan:
        for key, heading in (("max_mw", "Maximum output MW"), ("fuels", "Fuels")):
            if key not in records.columns and not (key == "fuels" and "prime_mover" in records.columns):
                raise Refusal(f'No column is headed "{heading}". Add one, or match one to it.')
        narrow(records, options, _authorities(documents))
        plan, units = Plan(HEADER, [], []), units_in(records)
        if unfuelled := sum(unit.burns_nothing for unit in units):
            fate = "Left out" if options.get("fuel_burning") else 'Given "Other fuel"'
            plan.notes.append(f"{fate}, as burning nothing: {words.count(unfuelled, 'unit')}.")
        units = [unit for unit in units if not (unit.burns_nothing and options.get("fuel_burning"))]
        sellers, holders, present = _Sellers(user, records, options, units), _holders(), []
        for unit in units:
            seller, details = sellers.of(unit), _details(records, unit)
            if not (seller and details):
                continue
            if unit.code.upper() not in holders:
                plan.items.append((seller, details))
                plan.rows.append(_shown(seller, details))
            elif seller.pk in holders[unit.code.upper()]:
                present.append(unit.code)
            else:
                records.fault(unit.row, id_key(records, unit.row), f"cannot be used. {ID_TAKEN.format(unit.code)}")
        if present:
            count = words.count(len(present), "unit")
            plan.notes.append(f"Already here, and left unchanged: {count} ({words.listed(present, 5)}).")
        if new := _new_sellers(plan):
            plan.notes.append(f"New to the market: {words.count(len(new), 'Market Seller')} ({words.listed(new, 5)}).")
        return plan

    def save(self, actor: User, now: datetime, plan: Plan, progress: Callable[[int], None]) -> str:
        act, new = Act(actor, now, now), Organisation.objects.bulk_create(_new_sellers(plan))
        log_many([entry_for(act, "organisation.added", f"Added the Market Seller {one}", seller=one.pk) for one in new])
        for start in range(0, len(plan.items), BATCH):
            progress(start + len(record_units(act, plan.items[start : start + BATCH], "Imported")))
        sellers = f" and {words.count(len(new), 'Market Seller')}" if new else ""
        return f"Added {words.count(len(plan.items), 'unit')}{sellers}."


class _Sellers:
    """Whose each unit is to be. Names match whatever their case, spacing and punctuation."""

    def __init__(self, user: User, records: Records, options: dict[str, Any], units: list[FoundUnit]) -> None:
        self.records = records
        self.adds = user.administers_market and options.get("add_sellers")
        self.advice = (
            "Mend the name, or choose to add such owners."
            if user.administers_market
            else "An administrator can add it."
        )
        self.known: dict[str, list[Organisation]] = defaultdict(list)
        for organisation in Organisation.objects.visible_to(user):
            self.known[squeezed(organisation.name)].append(organisation)
        self.only = None if user.sees_market else user.organisation
        if user.sees_market and (name := options.get("seller")):
            self.only = Organisation.objects.sellers().filter(name__iexact=name).first()
            if not self.only:
                raise Refusal(f"There is no Market Seller named {quoted(name)}.")
        if not self.only and "owner" not in records.columns:
            raise Refusal('No column is headed "Owner". Match one to it, or choose one Market Seller for every unit.')
        # Otherwise one slip would register the whole country's units to one company, for good.
        owners = {squeezed(owner): owner for owner in dict.fromkeys(unit.owner for unit in units) if owner}
        if self.only and len(owners) > 1 and not squeezed(options.get("owner") or ""):
            raise Refusal(
                f"These rows have {len(owners):,} owners: {words.listed(map(quoted, owners.values()), 5)}. "
                f"Filter by the owners whose units belong to {self.only}."
            )

    def of(self, unit: FoundUnit) -> Organisation | None:
        if self.only:
            return self.only
        owner = unit.owner or ""
        alike = self.known[squeezed(owner)]
        if not owner and "generator_id" in self.records.columns:  # EIA's own files have a few
            self.records.notes.insert(0, f"{self.records.table.where(unit.row)} is left out: it names no owner.")
            return None
        if not squeezed(owner):
            complaint = "gives no owner."
        elif len(owner) > LONGEST_NAME:
            complaint = f"is longer than {LONGEST_NAME} characters."
        elif not (alike or self.adds):
            complaint = f"is not a Market Seller here. {self.advice}"
        else:
            if not alike:
                alike.append(Organisation(name=owner, party=Party.SELLER))
            found = [one for one in alike if one.name.lower() == owner.lower()] or alike
            if len(found) == 1 and found[0].party == Party.SELLER:
                return found[0]
            complaint = f"could be {' or '.join(map(str, found))}." if found[1:] else "is not a Market Seller."
        self.records.fault(unit.row, "owner", complaint)
        return None


def _authorities(documents: list[Document]) -> dict[str, str]:
    if not documents:
        return {}
    with documents[-1].file.open("rb") as stored:
        return unit_tables.authorities(stored.read())


def _holders() -> dict[str, set[int]]:
    """Past owners count too, so that an old file can be imported again after a transfer."""
    holders = defaultdict(set)
    for code, seller in Ownership.objects.order_by().values_list(Upper("unit__code"), "seller"):
        holders[code].add(seller)
    return holders


def _new_sellers(plan: Plan) -> list[Organisation]:
    return list({seller.name: seller for seller, _ in plan.items if seller.pk is None}.values())


def _details(records: Records, unit: FoundUnit) -> UnitDetails | None:
    """The unit as the form would take it, or None with its problems added to `records`."""
    texts = {"code": unit.code, "name": unit.name, "plant": unit.plant or ""}
    given = {"min_mw": unit.min_mw or Decimal(0), "max_mw": unit.max_mw or Decimal(0)}
    given |= {name: value for name, value in zip("abc", unit.curve, strict=True) if value is not None}
    limits = {key: LONGEST_ID if key == "code" else LONGEST_NAME for key in texts}
    faults = {
        key: f"makes a {key} over {most} characters long." for key, most in limits.items() if len(texts[key]) > most
    }
    faults |= {key: "is too large." for key, value in given.items() if abs(value) >= LARGEST - 1}
    if not faults:
        figures: dict[str, Any] = {key: _rounded(value) for key, value in given.items()}
        figures |= texts | {"regulation_only": unit.regulation_only, "intraday": unit.intraday}
        details = UnitDetails(technology=unit.technology, fuels=unit.fuels, **figures)
        # EIA's minimum load is as reported, and is now and then above the nameplate.
        if "generator_id" in records.columns and details.min_mw > details.max_mw > 0:
            records.notes.append(
                f"{records.table.where(unit.row)}: the minimum is above the maximum, and is taken as 0."
            )
            details.min_mw = Decimal(0)
        try:
            clean_details(details)
        except Refusal as refusal:
            faults[refusal.field or "code"] = f"will not do. {refusal}"
        else:
            return details
    for key, complaint in faults.items():
        records.fault(unit.row, key if key in records.columns else id_key(records, unit.row), complaint)
    return None


def _rounded(value: Decimal) -> Decimal:
    return value if value == value.quantize(SMALLEST) else value.quantize(SMALLEST)


def _shown(seller: Organisation, unit: UnitDetails) -> tuple[object, ...]:
    kinds = (Technology(unit.technology).label, ", ".join(Fuel(fuel).label for fuel in unit.fuels))
    figures = (unit.min_mw, unit.max_mw, unit.a, unit.b, unit.c)
    return (unit.code, unit.name, seller.name, *kinds, *figures, unit.regulation_only, unit.intraday)
