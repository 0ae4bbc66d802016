"""Policies as they stood at the end of a day, read from the log and from revisions, which never change."""

from dataclasses import dataclass
from datetime import date, datetime

from fcp import clock
from fcp.accounts.models import User
from fcp.audit.models import Entry
from reviews.policies.models import Kind, Policy, Revision, State
from reviews.reports.base import Linked
from reviews.reports.holdings import address

APPROVALS = {"policy.approved": "Approved", "policy.affirmed": "Affirmed by the buyer", "policy.imported": "Imported"}


@dataclass
class PastPolicy:
    pk: int
    seller_id: int
    revision: int
    title: str
    pairs: set[tuple[int, str]]  # each unit and fuel
    state: State = State.SUBMITTED
    expires_on: date | None = None
    approval: str | None = None
    approved_by: str | None = None
    approved_at: datetime | None = None

    @property
    def link(self) -> Linked:
        return Linked(Policy(pk=self.pk).number, address("policy", self.pk, revision=self.revision))

    @property
    def approval_cells(self) -> list[object]:
        history = address("policy_history", self.pk)
        return [self.approval, self.approved_by, self.approved_at and Linked(self.approved_at, history)]


def end_of(day: date) -> datetime:
    return clock.start_of(min(day, date.max - 2 * clock.DAY) + clock.DAY)


def policies_on(user: User, day: date) -> dict[int, PastPolicy]:
    revisions = Revision.objects.visible_to(user).filter(at__lt=end_of(day), policy__kind=Kind.POLICY)
    latest = revisions.order_by("policy_id", "-number").distinct("policy_id")
    columns = ("policy_id", "policy__seller", "number", "stored__title", "stored__units", "stored__fuels")
    policies = {}
    for pk, seller, number, title, units, fuels in latest.values_list(*columns):
        pairs = {(unit["id"], fuel) for unit in units for fuel in unit["fuels"] if fuel in fuels}
        policies[f"policy:{pk}"] = PastPolicy(pk, seller, number, title, pairs)

    entries = Entry.objects.visible_to(user).filter(at__lt=end_of(day), details__has_keys=["state", "expires_on"])
    rows = entries.order_by("number").values_list("subjects__0", "action", "actor_name", "at", "details")
    for subject, action, actor, at, details in rows.iterator(2000):
        if policy := policies.get(subject):
            policy.state = State(details["state"])
            policy.expires_on = date.fromisoformat(details["expires_on"]) if details["expires_on"] else None
            if action in APPROVALS:
                policy.approval, policy.approved_by, policy.approved_at = APPROVALS[action], actor, at
    for policy in policies.values():
        if policy.state == State.APPROVED and policy.expires_on and policy.expires_on < day:
            policy.state = State.EXPIRED  # no worker has logged it yet
    return {policy.pk: policy for policy in policies.values()}
