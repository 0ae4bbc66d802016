"""The actions that are open to one user on one policy. This only offers them: each action checks for itself."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import F
from django.urls import reverse

from fcp.accounts.models import Party, User
from fcp.pages.addresses import address
from reviews.expiry.models import RebuttalState
from reviews.policies.models import BEFORE_PJM, Policy, State


@dataclass(frozen=True)
class Choice:
    label: str
    url: str
    main: bool = False


def menu(user: User, policy: Policy, revision_read: int | None) -> list[Choice]:
    offered = (
        _seller(policy) if user.is_seller else _mmu(policy) if user.is_mmu else _pjm(policy) if user.is_pjm else ()
    )
    choices = []
    for label, name, main in offered:
        url = address(name, policy.pk)
        if name in ("policy_determine", "policy_approve", "policy_reject"):
            url += f"?revision={revision_read}"
        choices.append(Choice(label, url, main))
    if user.is_seller:
        label = "File an update" if policy.state == State.APPROVED else "Start a new policy from a copy"
        choices.append(Choice(label, f"{reverse('policy_new')}?copy={policy.pk}"))
    return choices


Offer = Iterator[tuple[str, str, bool]]


def _seller(policy: Policy) -> Offer:
    if policy.state == State.DRAFT:
        yield "Continue the draft", "policy_edit", True
        yield "Check and submit", "policy_submit", False
        yield "Discard the draft", "policy_discard", False
    if policy.under_review:
        if hasattr(policy, "draft"):
            yield "Continue the revision", "policy_edit", True
        else:
            yield "Revise", "policy_revise", True
        if policy.state in BEFORE_PJM:
            yield "Ask PJM to begin early", "policy_early", False
        if not policy.pjm_waits and policy.open_clock(Party.MMU):
            yield "Ask PJM to wait", "policy_delay", False
        yield "Withdraw", "policy_withdraw", False
    if policy.state == State.APPROVED and not policy.confirmations.filter(expires_on=F("policy__expires_on")).exists():
        yield "Confirm that it still complies", "policy_confirm", False
    if policy.state == State.EXPIRED and policy.rebuttals.filter(state=RebuttalState.OPEN).exists():
        yield "Rebut the expiry", "policy_rebut", True


def _mmu(policy: Policy) -> Offer:
    if policy.state == State.SUBMITTED:
        yield "Take up", "policy_take_up", False
    if policy.open_clock(Party.MMU):
        yield "Determine", "policy_determine", True


def _pjm(policy: Policy) -> Offer:
    if clock := policy.open_clock(Party.PJM):
        yield "Approve", "policy_approve", True
        yield "Reject", "policy_reject", False
        if clock.revised:
            yield "Record an agreed date", "policy_agree", False
    if policy.state == State.APPROVED:
        yield "Change or extend the expiration date", "policy_expiration", False
        yield "Request an update", "policy_request_update", False
        yield "Expire at once", "policy_expire", False
    if policy.state == State.EXPIRED and policy.rebuttals.filter(state=RebuttalState.FILED).exists():
        yield "Decide the rebuttal", "policy_ruling", True
