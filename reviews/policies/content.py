"""The text of a policy, as a draft holds it and a revision freezes it."""

from datetime import date
from typing import Any, Literal

from django.db import models
from pydantic import BaseModel, ConfigDict

from fcp.audit.chain import digest
from reviews.methods import sentences
from reviews.methods.method import Method, Stage
from reviews.policies.questions import QUESTIONS, STAGES, TOPICS, YES_NO, Answer, as_list, is_computed
from units.worksheets.sheet import Sheet


class Reason(models.TextChoices):
    NEW_RESOURCE = "new_resource", "A unit has no approved policy"
    RENEWAL = "renewal", "Renewal of an expiring policy"
    VOLUNTARY = "voluntary", "A change by choice"
    MATERIAL_CHANGE = "material_change", "A material change"
    CONFORMANCE = "conformance", "To conform to PJM's governing documents"
    REGULATORY = "regulatory", "Action by a government or regulator"
    PJM_REQUEST = "pjm_request", "PJM asked for an update"
    TRANSFER = "transfer", "A unit changes owner"


SEARCHED_LENGTH = 200_000  # PostgreSQL's search vectors hold a megabyte
BY_CHOICE = (Reason.VOLUNTARY, Reason.RENEWAL)


class FiledUnit(BaseModel):
    id: int
    code: str = ""
    name: str = ""
    fuels: list[str] = []


class FrozenWorksheet(BaseModel):
    key: str
    given: dict[str, Any]
    sources: dict[str, int]  # its files, by field
    sheet: Sheet


class Content(BaseModel):
    model_config = ConfigDict(extra="forbid")

    version: Literal[1] = 1
    title: str = ""
    reason: str = ""
    cause: str = ""  # what required a change of method (R13)
    summary: str = ""
    units: list[FiledUnit] = []
    fuels: list[str] = []
    answers: dict[str, dict[str, Answer]] = {}  # by fuel
    methods: dict[str, Method] = {}  # by fuel
    example_day: date | None = None
    example_unit: int | None = None
    worksheet: FrozenWorksheet | None = None  # a cost filing has this, one unit, and no fuels

    @property
    def pairs(self) -> list[tuple[FiledUnit, str]]:
        return [(unit, fuel) for unit in self.units for fuel in self.fuels if fuel in unit.fuels]

    def answered(self, fuel: str) -> dict[str, Answer]:
        """A draft also keeps answers to questions that no longer apply, in case the seller changes back."""
        given = self.answers.get(fuel, {})
        return {q.key: given[q.key] for q in QUESTIONS if given.get(q.key) and q.applies(given)}

    def method(self, fuel: str) -> Method | None:
        """The fuel's computed method, or None if it is documented only."""
        answers = self.answers.get(fuel, {})
        if fuel not in self.fuels or not is_computed(answers):
            return None
        unused: dict[str, list] = {s.value: [] for s in (Stage.REBID, Stage.INTRADAY) if answers.get(s) != "yes"}
        return self.methods.get(fuel, Method()).model_copy(update=unused)

    @property
    def computed_fuels(self) -> list[str]:
        return [fuel for fuel in self.fuels if is_computed(self.answers.get(fuel, {}))]

    def searchable(self) -> str:
        said = [self.title, self.cause, self.summary, *(f"{unit.name} {unit.code}" for unit in self.units)]
        for fuel in self.fuels:
            answers, method = self.answered(fuel), self.method(fuel)
            said += [q.spell(answers[q.key]) for q in QUESTIONS if q.key in answers and q.choices != YES_NO]
            said += [sentence for _, _, sentence in sentences.lines(method)] if method else []
        said += [text for _, _, text in self.worksheet.sheet.lines()] if self.worksheet else []
        return "\n".join(filter(None, said))[:SEARCHED_LENGTH]

    def as_filed(self) -> "Content":
        answers = {fuel: self.answered(fuel) for fuel in self.fuels}
        methods = {fuel: self.method(fuel) for fuel in self.computed_fuels}
        no_example = {} if methods else {"example_day": None, "example_unit": None}
        return self.model_copy(update={"answers": answers, "methods": methods, **no_example})

    def method_digest(self, fuel: str) -> str:
        """Equal for equal methods (R13). Spacing and capitals are not method, nor is prose about a computed one."""
        given, method = self.answered(fuel), self.method(fuel)
        topics = [STAGES] if method else [topic for topic in TOPICS if topic.is_method]
        keys = [q.key for topic in topics for q in topic.questions if q.key in given]
        said = {key: sorted(" ".join(v.casefold().split()) for v in as_list(given[key])) for key in keys}
        return digest([said, method and method.essence()])
