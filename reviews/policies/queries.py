"""What the pages need to know about a policy."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import QuerySet

from fcp import words
from fcp.accounts.models import Party, User
from fcp.calendar.business_days import Calendar
from fcp.sql.prepared import prepared
from reviews.policies import records
from reviews.policies.models import Coverage, Policy, State, Term


@dataclass(frozen=True)
class TimeLeft:
    text: str
    tone: str  # "late", "soon" or "calm"


def business_days_left(due: date, today: date, calendar: Calendar) -> TimeLeft:
    if due < today:
        late = calendar.between(due, today)
        return TimeLeft(f"{words.count(late, 'Business Day')} overdue" if late else "Overdue", "late")
    left = calendar.between(today, due)
    text = "Due today" if due == today else f"{words.count(left, 'Business Day')} left"
    return TimeLeft(text, "soon" if left <= 2 else "calm")


def days_left(due: date, today: date) -> TimeLeft:
    left = (due - today).days
    if left < 0:
        return TimeLeft(f"{words.count(-left, 'day')} overdue", "late")
    return TimeLeft(f"{words.count(left, 'day')} left" if left else "Due today", "soon" if left <= 7 else "calm")


@prepared
def _covered_before(user: User, units: list[int], today: date, decision_id: int | None) -> QuerySet[Coverage, Any]:
    rows = Coverage.objects.visible_to(user).filter(unit__in=units, during__startswith__lte=today)
    earlier = rows if decision_id is None else rows.filter(policy__decision__pk__lt=decision_id)
    return earlier.values_list("unit", "fuel", "policy", "during")


def predecessors(user: User, policy: Policy, pairs: set[tuple[int, str]], today: date) -> dict[Policy, bool]:
    """The policies that last covered these units and fuels before this one, and whether each is still in effect."""
    decided = not policy.under_review and hasattr(policy, "decision")
    rows = _covered_before(user, list({unit for unit, _ in pairs}), today, policy.decision.pk if decided else None)
    last = {(unit, fuel): (pk, during) for unit, fuel, pk, during in rows}
    found: dict[int, bool] = {}
    for pk, during in (last[pair] for pair in sorted(pairs & last.keys())):
        found[pk] = found.get(pk, False) or today in during
    return {records.policy(user, pk, False)[0]: in_effect for pk, in_effect in found.items()}


@prepared
def _terms_on(policy_id: int, day: date) -> QuerySet[Term]:
    return Term.objects.filter(policy=policy_id, first_day__lte=day, last_day__gte=day)


def progress(policy: Policy, today: date) -> list[tuple[str, str]]:
    """The row of steps, each "done", "now" or "ahead"."""
    path = ["Draft", "Submitted", "MMU review", "PJM review", "Approved", "In effect"]
    label = policy.get_state_display()
    if policy.state == State.APPROVED and _terms_on(policy.pk, today):
        label = "In effect"
    if label not in path:
        if policy.state in (State.EXPIRED, State.SUPERSEDED):
            reached = 6 if policy.coverage.exists() else 5
        else:
            reached = 4 if policy.clocks.filter(party=Party.PJM).exists() else 2
        path[reached:] = [label]
    at = path.index(label)
    return [(step, "done" if n < at else "now" if n == at else "ahead") for n, step in enumerate(path)]


def whose_turn(policy: Policy, today: date) -> str:
    if policy.state == State.DRAFT:
        return "The seller's turn: finish the draft and submit it. Nobody else can see it yet."
    if policy.state == State.PJM_REVIEW:
        also = " The MMU's review goes on in parallel." if policy.open_clock(Party.MMU) else ""
        return f"PJM's turn: approve or reject.{also}"
    if policy.under_review:
        return f"The MMU's turn: pass or fail.{' PJM waits for it, as the seller asked.' if policy.pjm_waits else ''}"
    if policy.effective_on and policy.expires_on and policy.state == State.APPROVED:
        tense = "Takes" if today < policy.effective_on else "Took"
        return f"{tense} effect on {words.day(policy.effective_on)}. Its last day is {words.day(policy.expires_on)}."
    rebuttal = policy.rebuttals.last()
    if rebuttal and rebuttal.state == "open":
        return f"The seller's turn: it may rebut the expiry until the end of {words.day(rebuttal.due_on)}."
    if rebuttal and rebuttal.state == "filed":
        return "PJM's turn: decide the rebuttal."
    return "Nothing more will happen to this policy. The seller can start a new one from a copy."
