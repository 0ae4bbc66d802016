"""Reading policies, and a seller's work on a draft."""

from collections.abc import Callable
from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404
from ninja import File, Router, UploadedFile

from fcp.accounts.models import Party
from fcp.api.errors import permit
from fcp.api.gate import Call
from fcp.api.schemas import Id, Line, chosen, paged
from fcp.documents.storing import download
from fcp.refusal import Refusal
from reviews.policies import drafting
from reviews.policies.api_schemas import ContentIn, PolicyOut, PolicyRow, QuestionOut
from reviews.policies.content import Content
from reviews.policies.eligibility import gaps_before_filing, with_current_units
from reviews.policies.models import Draft, Policy, State
from reviews.policies.questions import QUESTIONS
from reviews.policies.vetting import vetted

router = Router()


def policy_for(request: Call, pk: int, party: Party | None = None, *, filings_too: bool = False) -> Policy:
    """It is looked up first, so that what is not visible is a 404 for every role."""
    policy = get_object_or_404((Policy.with_filings if filings_too else Policy.objects).visible_to(request.user), pk=pk)
    if party:
        permit(request.user.acts_as(party), f"{party.label} staff")
    return policy


def act_on(
    request: Call, pk: int, party: Party, action: Callable[..., None], *, filings_too: bool = False, **given: Any
) -> Any:
    action(request.user, request.now, policy_for(request, pk, party, filings_too=filings_too), **given)
    return read_policy(request, pk)


def _draft(request: Call, policy: Policy) -> Draft | None:
    return Draft.objects.visible_to(request.user).filter(policy=policy).first()


@router.get("/questions", response=list[QuestionOut])
@paged
def list_questions(request: Call) -> Any:
    """The keys and choices for a policy's `answers`."""
    return list(QUESTIONS)


@router.get("/policies", response=list[PolicyRow])
@paged
def list_policies(request: Call, state: State | None = None, seller: Id | None = None, unit: Id | None = None) -> Any:
    policies = Policy.objects.visible_to(request.user).select_related("seller", "latest").defer("latest__stored")
    return policies.filter(**chosen(state=state, seller=seller, scope__unit=unit)).distinct()


@router.post("/policies", response={201: PolicyOut})
def start_draft(request: Call, body: ContentIn) -> Any:
    permit(request.user.is_seller, "a Market Seller")
    policy = drafting.start_draft(request.user, request.now, vetted(body, request.user, request.today))
    return read_policy(request, policy.pk)


@router.get("/policies/{policy}", response=PolicyOut)
def read_policy(request: Call, policy: Id) -> Any:
    """Also reads a cost filing. Only its own company sees `draft`."""
    found = policy_for(request, policy, filings_too=True)
    draft = _draft(request, found)
    return {
        "policy": found,
        "draft": draft and _draft_out(request, found, draft),
        "revisions": found.revisions.select_related("determination").prefetch_related("documents"),
        "clocks": found.clocks.all(),
        "decision": getattr(found, "decision", None),
        "rebuttals": found.rebuttals.prefetch_related("documents"),
    }


def _draft_out(request: Call, policy: Policy, draft: Draft) -> dict[str, Any]:
    content = with_current_units(draft.content, policy.seller_id, request.today)
    return {
        "content": draft.stored,
        "documents": draft.documents.all(),
        "version": drafting.version_of(draft),
        "gaps": gaps_before_filing(policy, content, request.today),
    }


@router.post("/policies/{policy}/draft", response=PolicyOut)
def start_revision(request: Call, policy: Id) -> Any:
    """Opens a draft of the next revision, of a policy under review."""
    return act_on(request, policy, Party.SELLER, drafting.start_revision)


@router.put("/policies/{policy}/draft", response=PolicyOut)
def edit_draft(request: Call, policy: Id, body: ContentIn, seen: Line = "") -> Any:
    """Replaces the whole text."""
    found = policy_for(request, policy, Party.SELLER)
    content = vetted(body, request.user, request.today)

    def replace(_: Content) -> Content:
        if seen and seen != drafting.version_of(drafting.draft_of(found)):
            raise Refusal("The draft has changed since you read it. Read it again.", field="seen")
        return content

    drafting.edit_draft(request.user, request.now, found, replace)
    return read_policy(request, policy)


@router.delete("/policies/{policy}/draft", response={204: None})
def discard_draft(request: Call, policy: Id) -> None:
    drafting.discard_draft(request.user, request.now, policy_for(request, policy, Party.SELLER))


@router.post("/policies/{policy}/files", response=PolicyOut)
def attach_files(request: Call, policy: Id, files: File[list[UploadedFile]]) -> Any:
    return act_on(request, policy, Party.SELLER, drafting.attach_files, files=files)


@router.get("/policies/{policy}/files/{file}")
def download_file(request: Call, policy: Id, file: Id) -> Any:
    found = policy_for(request, policy, filings_too=True)
    for holder in [*found.revisions.all(), *found.rebuttals.all(), _draft(request, found)]:
        if holder and (document := holder.documents.filter(pk=file).first()):
            return download(document)
    raise Http404


@router.delete("/policies/{policy}/files/{file}", response=PolicyOut)
def detach_file(request: Call, policy: Id, file: Id) -> Any:
    return act_on(request, policy, Party.SELLER, drafting.detach_file, document_id=file)
