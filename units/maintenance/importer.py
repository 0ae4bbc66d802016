"""PJM's import of the escalation index."""

from collections.abc import Callable
from datetime import date, datetime
from typing import Any

from django import forms

from fcp import words
from fcp.accounts.models import User
from fcp.documents.models import Document
from fcp.imports.forms import UNTOLD
from fcp.imports.kinds import Importer, Plan, register
from fcp.tabular.matching import Match
from fcp.tabular.records import Records
from fcp.tabular.sheets import Sheet
from units.maintenance import actions
from units.maintenance.index_reader import FIELDS, MOST_VALUES, IndexYear, match_index, years_in
from units.maintenance.models import EscalationIndex

HEADER = ("Year", "Index", "Values averaged", "Partial year", "In use now")


@register
class IndexImporter(Importer):
    name = "escalation-index"
    title = "Escalation index"
    lead = "For maintenance adders. Yearly values, or quarterly, monthly or daily ones, which are averaged by year."
    fields = FIELDS
    template_rows = ((2024, None, 100), (2025, None, 103), (2026, None, 106))
    most_rows = MOST_VALUES

    def allows(self, user: User) -> bool:
        return user.is_pjm

    def option_fields(self, user: User) -> dict[str, forms.Field]:
        orders = [UNTOLD, ("mdy", "Month first"), ("dmy", "Day first")]
        return {
            "name": forms.CharField(label="Name of the index", max_length=120),
            "source": forms.CharField(
                max_length=500, help_text="Its publisher and edition. Every user will see this, and the values."
            ),
            "date_order": forms.ChoiceField(label="Dates like 01/02/2024", required=False, choices=orders),
        }

    def match(self, sheets: list[Sheet]) -> Match:
        return match_index(sheets)

    def plan(
        self, user: User, today: date, records: Records, options: dict[str, Any], documents: list[Document]
    ) -> Plan:
        years = years_in(records, options.get("date_order"))
        if not years:
            return Plan(HEADER, [], [])
        given = {"name": options.get("name", ""), "source": options.get("source", ""), "years": years}
        content, current = actions.index_content(**given), EscalationIndex.objects.visible_to(user).first()
        if current and all(getattr(current, key) == value for key, value in content.items()):
            return Plan(HEADER, [], [], [f"This is the same as {current}, which is in use."])
        before = current.by_year if current else {}
        plan = Plan(HEADER, [], [given], _notes(years, current, today))
        plan.rows += [(one.year, one.value, one.count, one.partial, before.get(one.year)) for one in reversed(years)]
        return plan

    def save(self, actor: User, now: datetime, plan: Plan, progress: Callable[[int], None]) -> str:
        index = actions.load_index(actor, now, **plan.items[0])
        return f"Loaded {index}, with {words.count(len(index.yearly), 'year')}."


def _notes(years: list[IndexYear], current: EscalationIndex | None, today: date) -> list[str]:
    held = {one.year for one in years}
    notes = [
        f"{one.year} is a partial year ({one.partial}). Its value is the mean of what there is."
        for one in years
        if one.partial
    ]
    if lacking := [year for year in range(min(held), max(*held, today.year) + 1) if year not in held]:
        notes.append(f"There is no value for {words.listed(lacking, 10)}. A worksheet that needs one has no result.")
    if current:
        notes.append(f"This takes the place of {current}, whole. Worksheets already filed keep their figures.")
        if dropped := sorted(current.by_year.keys() - held):
            notes.append(f"In that version but not in this file: {words.listed(dropped, 10)}.")
    return notes
