"""What each kind of import gives the one flow that serves them all."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any

from django import forms

from fcp.accounts.models import User
from fcp.documents.models import Document
from fcp.tabular.matching import Match, match
from fcp.tabular.records import MOST_RECORDS, Field, Records
from fcp.tabular.sheets import Sheet


@dataclass
class Plan:
    header: Sequence[str]  # of the preview table
    rows: list[Sequence[object]]  # one for each record that would be saved
    items: list[Any]  # what save() needs
    notes: list[str] = field(default_factory=list)  # such as rows already imported, which are skipped


class Importer:
    """Subclass this, decorate with `register`, and import the module from its app's `ready()`."""

    name: str  # stored with each upload, so it must not change
    title: str
    lead: str
    fields: Sequence[Field]
    template_rows: Sequence[Sequence[object]]  # made-up examples, under the first heading of each field
    takes_documents: bool = False
    second_table: tuple[str, str] | None = None  # or one more table, given to `plan` likewise: its label and help
    most_rows: int = MOST_RECORDS

    def option_fields(self, user: User) -> dict[str, forms.Field]:
        """Further questions. The answers, which must suit JSON, are `plan`'s options."""
        return {}

    def match(self, sheets: list[Sheet]) -> Match:
        return match(sheets, self.fields)

    def allows(self, user: User) -> bool:
        raise NotImplementedError

    def plan(
        self, user: User, today: date, records: Records, options: dict[str, Any], documents: list[Document]
    ) -> Plan:
        """What would be saved. Writes nothing, and adds each problem with `records.fault`."""
        raise NotImplementedError

    def save(self, actor: User, now: datetime, plan: Plan, progress: Callable[[int], None]) -> str:
        """Save a plan just made under the same locks, telling `progress` how many items are done so far.

        Returns a sentence for the user.
        """
        raise NotImplementedError


KINDS: dict[str, Importer] = {}


def register(kind: type[Importer]) -> type[Importer]:
    KINDS[kind.name] = kind()
    return kind
