from typing import Any

from ninja import File, Form, Router, UploadedFile
from pydantic import StrictBool

from fcp.accounts.models import Party
from fcp.api.gate import Call
from fcp.api.schemas import Day, Given, Id, Prose
from reviews.expiry import actions
from reviews.policies.api import act_on
from reviews.policies.api_schemas import PolicyOut
from units.registry.api import Consulted

router = Router()


class StatementIn(Given):
    statement: Prose = ""


class GroundsIn(Consulted):
    rationale: Prose


class ExpirationIn(GroundsIn):
    expires_on: Day


class RulingIn(Given):
    upheld: StrictBool
    explanation: Prose
    reinstate: bool = False


@router.post("/policies/{policy}/confirm", response=PolicyOut)
def confirm(request: Call, policy: Id, body: StatementIn) -> Any:
    return act_on(request, policy, Party.SELLER, actions.confirm, **dict(body))


@router.post("/policies/{policy}/set-expiration", response=PolicyOut)
def set_expiration(request: Call, policy: Id, body: ExpirationIn) -> Any:
    return act_on(request, policy, Party.PJM, actions.set_expiration, **dict(body))


@router.post("/policies/{policy}/expire-now", response=PolicyOut)
def expire_now(request: Call, policy: Id, body: GroundsIn) -> Any:
    return act_on(request, policy, Party.PJM, actions.expire_now, **dict(body))


@router.post("/policies/{policy}/rebut", response=PolicyOut)
def rebut(request: Call, policy: Id, form: Form[StatementIn], files: File[list[UploadedFile]]) -> Any:
    return act_on(request, policy, Party.SELLER, actions.rebut, statement=form.statement, files=files)


@router.post("/policies/{policy}/decide-rebuttal", response=PolicyOut)
def decide_rebuttal(request: Call, policy: Id, body: RulingIn) -> Any:
    return act_on(request, policy, Party.PJM, actions.decide_rebuttal, **dict(body))
