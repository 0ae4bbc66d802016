"""Sharing out reviews. An assignment says whose job it is; any colleague can still decide."""

from datetime import datetime

from django.db.models import Q

from fcp.accounts.models import Party, User
from fcp.audit.log import log
from fcp.notices.outbox import notify
from fcp.refusal import Refusal
from reviews.assignment.models import Assignment
from reviews.assignment.queries import assignee_of, colleagues
from reviews.policies.clocks import due_sentence
from reviews.policies.events import acting_on, item_about
from reviews.policies.models import Policy


def assign(actor: User, now: datetime, policy: Policy, *, assignee: User | None) -> None:
    """Give the actor's organisation's open review to `assignee`, or to nobody."""
    if not (actor.is_mmu or actor.is_pjm):
        raise Refusal("Only the MMU's and PJM's reviewers can assign a review.")
    party = Party(actor.organisation.party)
    with acting_on(actor, now, policy) as act:
        clock = policy.open_clock(party)
        if clock is None:
            raise Refusal(f"{actor.organisation} has no open review of {policy.number}.")
        if assignee and not colleagues(actor).filter(pk=assignee.pk).exists():
            raise Refusal(f"Choose an active reviewer of {actor.organisation}.", field="assignee")
        former = assignee_of(actor, policy)
        Assignment.objects.filter(policy=policy, party=party).delete()
        if assignee:
            Assignment.objects.create(policy=policy, party=party, assignee=assignee)
        if assignee == former:
            return
        headline = f"Review assigned to {assignee or 'nobody'}" + (f", in place of {former}" if former else "")
        if told := [user.pk for user in (assignee, former) if user and user != actor]:
            item = item_about(policy, headline, f"{actor} made the change. {due_sentence(clock)}")
            notify(act, [party], item, among=Q(pk__in=told), routine=True)
        log(act, "review.assigned", f"{policy.number}: {headline}", private_to=actor.organisation, about=[policy])
