"""Who has which review."""

from datetime import date
from typing import Any

from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet, Subquery, TextChoices

from fcp.accounts.models import Party, Role, User
from fcp.sql.prepared import prepared, window
from reviews.assignment.models import Assignment
from reviews.policies.models import Policy, ReviewClock


def colleagues(user: User) -> QuerySet[User]:
    return User.objects.filter(organisation=user.organisation_id, is_active=True).exclude(role=Role.COMPLIANCE)


def assignee_of(user: User, policy: Policy) -> User | None:
    held = Assignment.objects.visible_to(user).in_force().filter(policy=policy).select_related("assignee").first()
    return held.assignee if held else None


class QueueView(TextChoices):
    ALL = "all", "All"
    MINE = "mine", "Mine"
    UNASSIGNED = "unassigned", "Unassigned"
    OVERDUE = "overdue", "Overdue"


def _open_clocks(user: User, party: str) -> QuerySet[Any]:
    """Each with `assignee` (an id) and `assignee_name` if it is the user's own body's."""
    held = Assignment.objects.visible_to(user).in_force().filter(policy=OuterRef("policy"), party=party)
    clocks = ReviewClock.objects.visible_to(user).filter(party=party, closed_on=None).defer("events", "why")
    return clocks.annotate(
        assignee=Subquery(held.values("assignee")), assignee_name=Subquery(held.values("assignee__name"))
    )


@prepared
def own_reviews(user: User, policy_id: int) -> QuerySet[Any]:
    return _open_clocks(user, user.organisation.party).filter(policy=policy_id)


def queue_rows(user: User, party: Party, view: QueueView, today: date, skip: int, most: int) -> list[Any]:
    """The page is chosen first, so that only its rows are joined to the rest."""
    ids = _queue_page(user, party, view, today, skip, most)
    return _described(user, party, ids) if ids else []


@prepared
def _queue_page(user: User, party: Party, view: QueueView, today: date, skip: int, most: int) -> QuerySet[Any, int]:
    mine = Assignment.objects.visible_to(user).in_force().filter(assignee=user.pk)
    wanted = {
        QueueView.ALL: Q(),
        QueueView.MINE: Q(policy__in=mine.values("policy")),
        QueueView.UNASSIGNED: Q(assignee__isnull=True),
        QueueView.OVERDUE: Q(due_on__lt=today),
    }
    clocks = _open_clocks(user, party).filter(wanted[view]).order_by("due_on", "pk")
    return window(clocks.values_list("pk", flat=True), skip, most)


@prepared
def _described(user: User, party: Party, ids: list[int]) -> QuerySet[Any]:
    clocks = _open_clocks(user, party).filter(pk__in=ids).select_related("policy").order_by("due_on", "pk")
    latest = {"revision": F("policy__latest__number"), "passed": F("policy__latest__determination__passed")}
    return clocks.annotate(seller_name=F("policy__seller__name"), **latest)


def queue_counts(user: User, today: date) -> dict[QueueView, int]:
    waiting, overdue = next(iter(_waiting(user, today)), (0, 0))
    assigned = dict(_assigned(user))
    return dict(
        zip(QueueView, (waiting, assigned.get(user.pk, 0), waiting - sum(assigned.values()), overdue), strict=True)
    )


@prepared
def _waiting(user: User, today: date) -> QuerySet[Any]:
    clocks = ReviewClock.objects.visible_to(user).filter(party=user.organisation.party, closed_on=None).order_by()
    return (
        clocks.values("party").annotate(n=Count("pk"), late=Count("pk", Q(due_on__lt=today))).values_list("n", "late")
    )


@prepared
def _assigned(user: User) -> QuerySet[Any]:
    running = ReviewClock.objects.filter(policy=OuterRef("policy"), party=user.organisation.party, closed_on=None)
    held = Assignment.objects.visible_to(user).in_force().filter(Exists(running))
    return held.values_list("assignee").annotate(Count("pk"))
