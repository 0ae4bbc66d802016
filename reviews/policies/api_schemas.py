"""A policy as the API takes and shows it."""

from datetime import date, datetime
from typing import Any

from ninja import Schema
from pydantic import Field, field_validator

from fcp.api.schemas import FileOut, Named
from reviews.policies.content import Content


class ContentIn(Content):
    """A series needs only its `id`, as does a unit: the names are filled in."""

    worksheet: None = None

    @field_validator("methods", mode="before")
    @classmethod
    def names_may_be_left_out(cls, methods: Any) -> Any:
        return _with_blank_names(methods)


def _with_blank_names(value: Any, key: str = "") -> Any:
    if isinstance(value, list):
        return [_with_blank_names(item) for item in value]
    if not isinstance(value, dict):
        return value
    if key == "series":
        return dict.fromkeys(("name", "unit", "origin"), "") | value
    return {name: _with_blank_names(item, name) for name, item in value.items()}


class PolicyRow(Schema):
    id: int
    number: str
    kind: str
    title: str
    seller: Named
    reason: str
    state: str
    revision: int | None
    effective_on: date | None
    expires_on: date | None

    @staticmethod
    def resolve_revision(policy: Any) -> int | None:
        return policy.latest and policy.latest.number


class DeterminationOut(Schema):
    passed: bool
    reasons: str
    at: datetime


class FiledOut(Schema):
    content: dict[str, Any] = Field(description="In the form that creating a draft takes.")
    documents: list[FileOut]


class RevisionOut(FiledOut):
    number: int
    note: str
    at: datetime
    determination: DeterminationOut | None = None

    @staticmethod
    def resolve_content(revision: Any) -> dict[str, Any]:
        return revision.stored


class GapOut(Schema):
    text: str
    section: str
    field: str
    blocks: bool


class DraftOut(FiledOut):
    version: str = Field(description="Give it as `seen`, to be refused if a colleague has changed the draft since.")
    gaps: list[GapOut]


class ClockOut(Schema):
    party: str
    due_on: date
    closed_on: date | None
    outcome: str
    why: Any


class DecisionOut(Schema):
    approved: bool
    explanation: str
    at: datetime


class RebuttalOut(Schema):
    state: str
    due_on: date
    statement: str
    documents: list[FileOut]


class PolicyOut(Schema):
    policy: PolicyRow
    draft: DraftOut | None
    revisions: list[RevisionOut]
    clocks: list[ClockOut]
    decision: DecisionOut | None
    rebuttals: list[RebuttalOut]


class QuestionOut(Schema):
    key: str
    label: str
    kind: str
    choices: dict[str, str]
    section: str
    essential: bool
