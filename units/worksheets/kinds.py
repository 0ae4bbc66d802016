"""The kinds of worksheet. Each is a form and a calculation; saving, showing and downloading are shared."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from fcp.accounts.models import User
from units.registry.models import Unit
from units.worksheets.forms import Given, WorksheetForm
from units.worksheets.sheet import Sheet


@dataclass(frozen=True)
class Source:
    name: str
    content: bytes


@dataclass(frozen=True)
class Inputs:
    given: dict[str, Any]  # the form's cleaned data
    sources: dict[str, Source]  # by `SourceField`
    user: User
    unit: Unit | None
    today: date


class Kind:
    key: str  # stored with each worksheet, so it must not change
    title: str
    lead: str
    rank: int  # its place among the kinds
    form: type[WorksheetForm]
    filed_as = ""  # the kind of filing that it becomes, if any; such a worksheet is for one unit
    proposal = False  # it shows a stakeholder proposal

    def start(self, user: User, unit: Unit | None, today: date) -> Given:
        """What a new worksheet begins with."""
        return {}

    def compute(self, inputs: Inputs) -> Sheet:
        """Runs on saving and on each reading.

        A `Refusal` that names a field stops the save, and is shown at that field. With any other, or a
        `CalculationError`, the work is saved and its page says what is wrong.
        """
        raise NotImplementedError


KINDS: dict[str, Kind] = {}


def register(kind: type[Kind]) -> type[Kind]:
    """Name the kind's module in units/apps.py, so that it is imported."""
    KINDS[kind.key] = kind()
    return kind


def in_order() -> list[Kind]:
    return sorted(KINDS.values(), key=lambda kind: kind.rank)
