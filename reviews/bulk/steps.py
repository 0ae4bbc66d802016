"""One change to many records: previewed by the single action's own checks, then applied through that action."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any, Protocol

from django.db.models import QuerySet

from fcp import words
from fcp.accounts.models import Party, User
from fcp.accounts.permissions import require_party
from fcp.acts import Act
from fcp.audit.chain import digest
from fcp.deadlines.settling import acting
from fcp.notices.batching import batched
from fcp.refusal import Refusal

MOST = 1000  # the whole market waits while a step runs


class Step(Protocol):
    """A dataclass, so that its repr holds everything that was typed."""

    def records(self, actor: User) -> QuerySet[Any]:
        """In the order in which they are to be changed."""

    def foresee(self, record: Any, today: date) -> str:
        """What would happen to it. Raises the Refusal that `carry_out` would."""

    def carry_out(self, actor: User, now: datetime, record: Any) -> None: ...

    def message(self) -> tuple[str, str]:
        """The subject and link of each organisation's one message."""


@dataclass(frozen=True)
class Outcome:
    record: Any
    text: str
    refused: bool = False


@dataclass(frozen=True)
class Preview:
    outcomes: list[Outcome]
    fingerprint: str

    @property
    def refused(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if outcome.refused]

    @property
    def sellers(self) -> int:
        return len({outcome.record.seller_id for outcome in self.outcomes})


def preview(actor: User, now: datetime, step: Step, ids: Sequence[int]) -> Preview:
    require_party(actor, Party.PJM, "change many records at once")
    with acting(actor, now, whole_market=True) as act:
        return _foresee(act, actor, step, ids)


def apply(actor: User, now: datetime, step: Step, ids: Sequence[int], *, previewed: str) -> int:
    """All or nothing, and only if every outcome is still the one whose fingerprint is `previewed`."""
    require_party(actor, Party.PJM, "change many records at once")
    with acting(actor, now, whole_market=True) as act, batched(*step.message()):
        plan = _foresee(act, actor, step, ids)
        if plan.fingerprint != previewed:
            raise Refusal("Something has changed since the preview, so nothing was applied. Preview it again.")
        if plan.refused:
            raise Refusal(f"Nothing was applied. {plan.refused[0].record}: {plan.refused[0].text}")
        for outcome in plan.outcomes:
            try:
                step.carry_out(actor, now, outcome.record)
            except Refusal as refusal:
                raise Refusal(f"Nothing was applied. {outcome.record}: {refusal}") from refusal
        return len(plan.outcomes)


def _foresee(act: Act, actor: User, step: Step, ids: Sequence[int]) -> Preview:
    if not ids:
        raise Refusal("Tick at least one row.")
    if len(set(ids)) > MOST:
        raise Refusal(f"One step takes up to {words.count(MOST, 'row')}. Narrow the filter.")
    outcomes = []
    for record in step.records(actor).filter(pk__in=ids):
        try:
            outcomes.append(Outcome(record, step.foresee(record, act.day)))
        except Refusal as refusal:
            outcomes.append(Outcome(record, str(refusal), refused=True))
    if len(outcomes) != len(set(ids)):
        raise Refusal("A row that was ticked does not exist. Choose again.")
    rows = [[outcome.record.pk, outcome.record.seller_id, outcome.text] for outcome in outcomes]
    return Preview(outcomes, digest([repr(step), rows]))
