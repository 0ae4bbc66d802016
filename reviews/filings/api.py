"""Cost filings over HTTP. Reading one, its files, and the steps that it shares with a policy are under /policies."""

from typing import Any

from django.shortcuts import get_object_or_404
from ninja import File, Form, Router, Schema, UploadedFile
from pydantic import StrictBool

from fcp.api.errors import permit
from fcp.api.gate import Call
from fcp.api.schemas import Day, Given, Id, Prose, chosen, paged
from reviews.filings import actions
from reviews.filings.models import Filing
from reviews.policies.api import read_policy
from reviews.policies.api_schemas import PolicyOut, PolicyRow
from reviews.policies.models import Kind, State
from units.worksheets.api import worksheet_for

router = Router()


class FilingRow(Schema):
    policy: PolicyRow
    unit_id: int
    terms: dict[str, str]
    late_for: Day | None


class RemarksIn(Schema):
    note: Prose = ""
    cause: Prose = ""
    remove: list[Id] = []


class FilingApprovalIn(Given):
    revision: Id
    effective_on: Day | None = None
    expires_on: Day | None = None
    reason: Prose = ""
    accept_period: StrictBool = False


@router.get("/filings", response=list[FilingRow])
@paged
def list_filings(request: Call, kind: Kind | None = None, state: State | None = None, unit: Id | None = None) -> Any:
    filings = Filing.objects.visible_to(request.user).select_related("policy__seller", "policy__latest")
    wanted = chosen(policy__kind=kind, policy__state=state, unit=unit)
    return filings.filter(**wanted).defer("policy__latest__stored").reverse()


@router.post("/worksheets/{worksheet}/file", response=PolicyOut)
def file_worksheet(request: Call, worksheet: Id, remarks: Form[RemarksIn], files: File[list[UploadedFile]] = []) -> Any:  # noqa: B006
    """Makes a filing, or the next revision of the one under review. `cause` is a reason to change the period."""
    found = worksheet_for(request, worksheet)
    permit(request.user.is_seller, "a Market Seller")
    return read_policy(request, actions.submit(request.user, request.now, found, files=files, **dict(remarks)).pk)


@router.post("/filings/{filing}/approve", response=PolicyOut)
def approve_filing(request: Call, filing: Id, body: FilingApprovalIn) -> Any:
    found = get_object_or_404(Filing.objects.visible_to(request.user), pk=filing)
    permit(request.user.is_pjm, "PJM staff")
    actions.approve(request.user, request.now, found.policy, **dict(body))
    return read_policy(request, filing)
