"""Who has which review."""

from datetime import date
from typing import Any

from django.db.models import OuterRef, Q, QuerySet, Subquery

from fcp.accounts.models import Party, Role, User
from reviews.assignment.models import Assignment
from reviews.policies.models import Policy
from reviews.policies.queries import review_queue


def colleagues(user: User) -> QuerySet[User]:
    return User.objects.filter(organisation=user.organisation_id, is_active=True).exclude(role=Role.COMPLIANCE)


def assignee_of(user: User, policy: Policy) -> User | None:
    held = Assignment.objects.visible_to(user).in_force().filter(policy=policy).select_related("assignee").first()
    return held.assignee if held else None


def queue_with_assignees(user: User, party: Party) -> QuerySet[Any]:
    """Open review clocks, each with `assignee` (an id) and `assignee_name` if it is the user's own body's."""
    held = Assignment.objects.visible_to(user).in_force().filter(policy=OuterRef("policy"), party=party)
    return review_queue(user, party).annotate(
        assignee=Subquery(held.values("assignee")), assignee_name=Subquery(held.values("assignee__name"))
    )


def queue_views(user: User, today: date) -> dict[str, tuple[str, Q]]:
    """Each view's label, and its filter on `queue_with_assignees`."""
    return {
        "all": ("All", Q()),
        "mine": ("Mine", Q(assignee=user.pk)),
        "unassigned": ("Unassigned", Q(assignee__isnull=True)),
        "overdue": ("Overdue", Q(due_on__lt=today)),
    }
