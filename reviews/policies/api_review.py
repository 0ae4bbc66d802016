"""The review's actions. Each answers with the policy as it then stands."""

from typing import Any

from ninja import Router
from pydantic import StrictBool

from fcp.accounts.models import Party
from fcp.api.gate import Call
from fcp.api.schemas import Day, Given, Id, Line, Prose
from reviews.policies import filing, reviewing
from reviews.policies.api import act_on, policy_for
from reviews.policies.api_schemas import PolicyOut
from units.registry.api import PointsIn, point_choices

router = Router()


class NoteIn(Given):
    note: Prose = ""


class FilingIn(NoteIn):
    accept_gaps: bool = False
    seen: Line = ""


class DeterminationIn(Given):
    revision: Id
    passed: StrictBool
    reasons: Prose


class AgreedDateIn(NoteIn):
    due: Day


class ApprovalIn(PointsIn):
    revision: Id
    effective_on: Day | None = None
    expires_on: Day | None = None
    reason: Prose = ""


class RejectionIn(Given):
    revision: Id
    explanation: Prose


@router.post("/policies/{policy}/submit", response=PolicyOut)
def submit(request: Call, policy: Id, body: FilingIn) -> Any:
    return act_on(request, policy, Party.SELLER, filing.submit, **dict(body))


@router.post("/policies/{policy}/revise", response=PolicyOut)
def revise(request: Call, policy: Id, body: FilingIn) -> Any:
    """Files the open draft as the next revision."""
    return act_on(request, policy, Party.SELLER, filing.revise, **dict(body))


@router.post("/policies/{policy}/withdraw", response=PolicyOut)
def withdraw(request: Call, policy: Id, body: NoteIn) -> Any:
    return act_on(request, policy, Party.SELLER, filing.withdraw, filings_too=True, **dict(body))


@router.post("/policies/{policy}/early", response=PolicyOut)
def request_early_review(request: Call, policy: Id) -> Any:
    return act_on(request, policy, Party.SELLER, filing.request_early_review)


@router.post("/policies/{policy}/delay", response=PolicyOut)
def request_delay(request: Call, policy: Id) -> Any:
    return act_on(request, policy, Party.SELLER, filing.request_delay)


@router.post("/policies/{policy}/take-up", response=PolicyOut)
def take_up(request: Call, policy: Id) -> Any:
    return act_on(request, policy, Party.MMU, reviewing.take_up)


@router.post("/policies/{policy}/determine", response=PolicyOut)
def determine(request: Call, policy: Id, body: DeterminationIn) -> Any:
    return act_on(request, policy, Party.MMU, reviewing.determine, filings_too=True, **dict(body))


@router.post("/policies/{policy}/agree-date", response=PolicyOut)
def agree_date(request: Call, policy: Id, body: AgreedDateIn) -> Any:
    return act_on(request, policy, Party.PJM, reviewing.agree_date, filings_too=True, **dict(body))


@router.post("/policies/{policy}/approve", response=PolicyOut)
def approve(request: Call, policy: Id, body: ApprovalIn) -> Any:
    policy_for(request, policy, Party.PJM)
    given: dict[str, Any] = dict(body) | {"points": point_choices(request.user, body.points)}
    return act_on(request, policy, Party.PJM, reviewing.approve, **given)


@router.post("/policies/{policy}/reject", response=PolicyOut)
def reject(request: Call, policy: Id, body: RejectionIn) -> Any:
    return act_on(request, policy, Party.PJM, reviewing.reject, filings_too=True, **dict(body))
