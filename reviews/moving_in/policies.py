"""PJM imports the policies that it approved elsewhere."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date, datetime
from typing import Any

from django.urls import reverse

from fcp import words
from fcp.accounts.models import Party, User
from fcp.accounts.permissions import require_party
from fcp.deadlines.settling import acting
from fcp.documents.models import Document
from fcp.imports.kinds import Importer, Plan, register
from fcp.notices.outbox import notify_once
from fcp.tabular.cells import plain
from fcp.tabular.records import Field, Record, Records
from reviews.monthly.clocks import due_after
from reviews.moving_in.approved import Approved, record_approved, review_counted_from
from reviews.moving_in.cells import UNIT, BadCell, Fleet, fuels_of
from reviews.policies.events import item_about
from reviews.policies.models import Coverage, Policy
from units.registry.models import Unit, fuel_name

TITLE_LENGTH = 200


@register
class ApprovedPolicies(Importer):
    name = "policies"
    title = "Policies approved elsewhere"
    lead = (
        "One row for each unit of each policy. Import the units first. The policies count as approved and documented "
        "only, and their clocks run from today."
    )
    takes_documents = True
    fields = (
        Field("title", "text", ["Policy", "Policy title", "Policy name", "Title", "Policy ID"]),
        UNIT,
        Field("fuels", "text", ["Fuels", "Fuel", "Fuel type"], required=False),
        Field("effective_on", "date", ["Effective", "Effective date", "Effective day", "Start date"]),
        Field("expires_on", "date", ["Expires", "Expiration date", "Expiration", "Expiry date", "End date"]),
        Field("last_review", "date", ["Last fuel review", "Last review", "Last reviewed"], required=False),
        Field("documents", "text", ["Documents", "Document", "Files", "File"], required=False),
    )
    template_rows = (
        (
            "Example peakers",
            "00101",
            "gas; oil",
            date(2026, 1, 1),
            date(2028, 12, 31),
            date(2026, 12, 1),
            "peakers.pdf",
        ),
        ("Example peakers", "00102", "gas", date(2026, 1, 1), date(2028, 12, 31), None, "peakers.pdf"),
    )

    def allows(self, user: User) -> bool:
        return user.is_pjm

    def plan(
        self, user: User, today: date, records: Records, options: dict[str, Any], documents: list[Document]
    ) -> Plan:
        table = _Table(user, today, records, documents)
        for record in records.records:
            table.read(record)
        policies = sorted(table.policies.values(), key=lambda policy: policy.effective_on)
        notes = [f"Already imported, and left as they are: {words.listed(table.known, 10)}."] if table.known else []
        used = {document for policy in policies for document in policy.documents}
        if unused := [document for document in documents if document not in used]:
            notes.append(f"No new policy names {words.listed(unused, 10)}, so nothing is done with that.")
        header = ("Policy", "Market Seller", "Unit", "Fuels", "Effective", "Expires", "Fuel review due", "Documents")
        return Plan(header, [row for policy in policies for row in _preview(policy, today)], policies, notes)

    def save(self, actor: User, now: datetime, plan: Plan, progress: Callable[[int], None]) -> str:
        require_party(actor, Party.PJM, "import approved policies")
        by_seller = defaultdict(list)
        with acting(actor, now, whole_market=True) as act:
            for done, given in enumerate(plan.items, 1):
                policy = record_approved(act, given)
                text = f"It is approved from {words.day(given.effective_on)} to {words.day(given.expires_on)}."
                by_seller[policy.seller_id].append(item_about(policy, "Imported by PJM", text))
                progress(done)
            for seller, items in by_seller.items():
                notify_once(act, [seller], items, f"PJM imported {len(items)} of your policies", reverse("policies"))
        return f"Imported {words.count(len(plan.items), 'policy', 'policies')}."


def _title_key(title: str) -> str:
    """A stray full stop must not split one policy in two."""
    return plain(title).rstrip(" .,;:")


def _preview(policy: Approved, today: date) -> list[Sequence[object]]:
    rows: list[Sequence[object]] = []
    for unit, fuels in policy.fuels.items():
        begun = policy.effective_on <= today
        counted_from = review_counted_from(policy.last_review.get(unit), today) if begun else policy.effective_on
        what = (policy.title, unit.seller.name, unit.name, words.listed(map(fuel_name, fuels)))
        rows.append(
            (*what, policy.effective_on, policy.expires_on, due_after(counted_from), words.listed(policy.documents))
        )
    return rows


class _Table:
    """Gathers rows into policies. Rows of one seller with one title are one policy."""

    def __init__(self, user: User, today: date, records: Records, documents: list[Document]) -> None:
        self.today, self.records, self.fleet = today, records, Fleet(user, today)
        self.documents = {plain(document.name): document for document in documents}
        self.policies: dict[tuple[int, str], Approved] = {}
        self.known: dict[str, None] = {}
        imported = Policy.objects.filter(imported=True).values_list("seller", "title", "decision__effective_on")
        self.imported = {(seller, _title_key(title), day) for seller, title, day in imported}
        self.covered_to = {(row.unit_id, row.fuel): row for row in Coverage.objects.select_related("policy")}
        self.starts: dict[tuple[int, str, date], str] = {}

    def read(self, record: Record) -> None:
        try:
            units = self.fleet.several(record.values["unit"])
        except BadCell as bad:
            self.records.fault(record.row, "unit", str(bad))
            return
        for unit in units:
            for key, complaint in self._add(record.values, unit):
                self.records.fault(record.row, key if key in self.records.columns else "unit", complaint)

    def _add(self, values: dict[str, Any], unit: Unit) -> list[tuple[str, str]]:
        title, effective_on = words.one_line(values["title"]), values["effective_on"]
        if (unit.seller_id, _title_key(title), effective_on) in self.imported:
            self.known[title] = None
            return []
        policy = self.policies.setdefault(
            (unit.seller_id, _title_key(title)), Approved(title, effective_on, values["expires_on"])
        )
        faults = self._date_faults(values, policy)
        if len(title) > TITLE_LENGTH:
            faults.append(("title", f"is longer than {TITLE_LENGTH} characters."))
        try:
            fuels = fuels_of(values["fuels"], unit)
        except BadCell as bad:
            return [*faults, ("fuels", str(bad))]
        policy.fuels[unit] = list(dict.fromkeys([*policy.fuels.get(unit, []), *fuels]))
        if values["last_review"]:
            policy.last_review[unit] = max(values["last_review"], policy.last_review.get(unit, date.min))
        for fuel in fuels:
            if (cover := self.covered_to.get((unit.pk, fuel))) and cover.last_day >= effective_on:
                faults.append(
                    (
                        "unit",
                        (
                            f"is covered here for {fuel_name(fuel)} by {cover.policy.number}, "
                            f"to {words.day(cover.last_day)}."
                        ),
                    )
                )
            if (
                rival := self.starts.setdefault((unit.pk, fuel, max(effective_on, self.today)), policy.title)
            ) != policy.title:
                faults.append(("unit", f"is also under “{rival}” for {fuel_name(fuel)} at the same time."))
        for name in filter(None, map(plain, re.split(r"[;\n]", values["documents"] or ""))):
            if name not in self.documents:
                faults.append(("documents", f"names {name}, which was not uploaded with the table."))
            elif self.documents[name] not in policy.documents:
                policy.documents.append(self.documents[name])
        return faults

    def _date_faults(self, values: dict[str, Any], policy: Approved) -> list[tuple[str, str]]:
        faults = [
            (key, f"differs from an earlier row of “{policy.title}”, which has {words.day(getattr(policy, key))}.")
            for key in ("effective_on", "expires_on")
            if values[key] != getattr(policy, key)
        ]
        if values["expires_on"] < values["effective_on"]:
            faults.append(("expires_on", "is before the effective day."))
        elif values["expires_on"] < self.today:
            faults.append(("expires_on", "has passed. Import only policies that are in effect, or still to come."))
        if values["last_review"] and values["last_review"] > self.today:
            faults.append(("last_review", "is still to come."))
        return faults
