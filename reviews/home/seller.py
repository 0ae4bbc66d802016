"""What a Market Seller must do."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db.models import Exists, F, OuterRef, QuerySet, Subquery
from django.urls import reverse
from django.utils.text import Truncator

from fcp import words
from fcp.accounts.models import User
from fcp.calendar.models import load_calendar
from fcp.clock import DAY
from fcp.sql.prepared import prepared
from reviews.discussion.models import Comment
from reviews.discussion.queries import open_requests
from reviews.expiry.models import Rebuttal, RebuttalState
from reviews.expiry.queries import confirmed, expiring
from reviews.home import exposure
from reviews.home.duties import FEW, NOW, Duty, expiring_duty
from reviews.monthly.models import FuelReview, FuelReviewClock
from reviews.offers.standing import FALLEN_BACK, Standing
from reviews.policies.models import UNDER_REVIEW, Coverage, Policy, Scope, State
from reviews.policies.queries import business_days_left, days_left
from reviews.transfers.queries import buyer_has_filed
from units.registry.models import Ownership


def seller_duties(user: User, today: date, waiting: list[Any]) -> Iterator[Duty]:
    """`waiting` is from `under_review`."""
    for rebuttal in _open_rebuttals(user):
        policy, left = rebuttal.policy, business_days_left(rebuttal.due_on, today, load_calendar())
        detail = f"PJM expired it on {words.day(rebuttal.expiry.day)}. You may rebut that, with documents."
        rebut = reverse("policy_rebut", args=[policy.pk])
        yield Duty(policy, policy.get_absolute_url(), detail, "Rebut", rebut, rebuttal.due_on, left)
    for request in _requests_for_change(user) if waiting else ():
        detail = f"{request.organisation} requests a change: {Truncator(request.text).chars(160)}"
        answer = reverse("comment_answer", args=[request.policy_id, request.pk])
        yield Duty(request.policy, request.get_absolute_url(), detail, "Answer", answer, left=NOW)
    yield from _fuel_reviews(user, today)
    yield from _purchases(user, today)
    for policy in _to_renew(user, today):
        yield expiring_duty(
            policy, today, "It is expiring. File an update, or confirm that it still complies.", "Renew"
        )
    for policy in waiting:
        if policy.passed is False:
            yield Duty(policy, policy.get_absolute_url(), "The MMU failed it. PJM still decides.", "Read and revise")
    for policy in _found_wanting(user, today):
        detail, start = "Your fuel cost review found that it needs an update.", reverse("policy_new")
        yield Duty(policy, policy.get_absolute_url(), detail, "Start the update", f"{start}?copy={policy.pk}", left=NOW)
    yield from _wanting_policies(user, today)
    yield from _wanting_curves(user, today)
    for policy in _with_drafts(user):
        edit = reverse("policy_edit", args=[policy.pk])
        yield Duty(policy, policy.get_absolute_url(), "A draft that is not yet submitted.", "Continue", edit)


def _wanting_policies(user: User, today: date) -> Iterator[Duty]:
    units, start = _unfiled(user, today), reverse("policy_new")
    if len(units) > FEW:
        detail = f"{words.listed(units, 3)}. None is under review for them. One policy can cover many."
        about = f"{words.count(len(units), 'unit')} have no policy"
        yield Duty(about, reverse("units"), detail, "Write a policy", start, left=NOW)
        return
    for unit in units:
        detail = f"It is on {Standing(unit.standing).label.lower()}, with no policy under review."
        yield Duty(unit, unit.get_absolute_url(), detail, "Write a policy", f"{start}?unit={unit.pk}", left=NOW)


def _wanting_curves(user: User, today: date) -> Iterator[Duty]:
    units = _without_curves(user, today)
    if len(units) > FEW:
        detail = f"{words.listed(units, 3)}. Without a policy they can offer only zero."
        about = f"{words.count(len(units), 'unit')} have no heat input curve"
        yield Duty(about, reverse("units"), detail, "Add the next", reverse("unit_change", args=[units[0].pk]))
        return
    for unit in units:
        detail = "It has no heat input curve, so without a policy it can offer only zero."
        yield Duty(unit, unit.get_absolute_url(), detail, "Add the curve", reverse("unit_change", args=[unit.pk]))


def _purchases(user: User, today: date) -> Iterator[Duty]:
    for day, units in _by_day(_bought_without_a_policy(user, today)).items():
        detail = f"{words.listed(units, 3)}. Affirm the present policy or file your own, or you start without one."
        about, eve = f"You are buying {words.count(len(units), 'unit')}", day - DAY
        yield Duty(about, reverse("transfers"), detail, "Affirm or file", due=eve, left=days_left(eve, today))


def _fuel_reviews(user: User, today: date) -> Iterator[Duty]:
    for due, units in _by_day(_fuel_review_days(user)).items():
        about, url = f"Fuel cost review of {words.count(len(units), 'unit')}", reverse("fuel_review")
        yield Duty(about, url, words.listed(units, 3), "Record", url, due, days_left(due, today))


def _by_day(rows: list[tuple[date, str]]) -> dict[date, list[str]]:
    names = defaultdict(list)
    for day, name in rows:
        names[day].append(name)
    return names


def _unrenewed() -> Exists:
    renewal = Scope.objects.filter(under_review=True, ownership=OuterRef("ownership"), fuel=OuterRef("fuel"))
    return Exists(Scope.objects.filter(~Exists(renewal), policy=OuterRef("pk"), replaced_on=None))


@prepared
def under_review(user: User) -> QuerySet[Any]:
    policies = Policy.with_filings.visible_to(user).filter(state__in=UNDER_REVIEW)
    return policies.annotate(passed=F("latest__determination__passed"))


@prepared
def _open_rebuttals(user: User) -> QuerySet[Rebuttal]:
    return Rebuttal.objects.visible_to(user).filter(state=RebuttalState.OPEN).select_related("policy", "expiry")


@prepared
def _requests_for_change(user: User) -> QuerySet[Comment]:
    return open_requests(user)


@prepared
def _to_renew(user: User, today: date) -> QuerySet[Policy]:
    return expiring(Policy.objects.visible_to(user), today).filter(_unrenewed(), ~confirmed())


@prepared
def _found_wanting(user: User, today: date) -> QuerySet[Policy]:
    """Policies in effect for a unit whose latest review, made under them, asks for an update."""
    reviews = FuelReview.objects.filter(unit=OuterRef("unit"), day__gte=OuterRef("policy__effective_on"))
    cover = Coverage.objects.visible_to(user).filter(during__contains=today)
    wanting = cover.annotate(wanting=Subquery(reviews.values("needs_update")[:1])).filter(wanting=True)
    return Policy.objects.visible_to(user).filter(_unrenewed(), pk__in=wanting.values("policy"), state=State.APPROVED)


@prepared
def _with_drafts(user: User) -> QuerySet[Policy]:
    policies = Policy.objects.filter(seller=user.organisation_id, state__in=[State.DRAFT, *UNDER_REVIEW])
    return policies.filter(draft__isnull=False).order_by("pk")


@prepared
def _unfiled(user: User, today: date) -> QuerySet[Any]:
    return exposure.unfiled(user, today, *FALLEN_BACK)


@prepared
def _without_curves(user: User, today: date) -> QuerySet[Any]:
    return exposure.exposed(user, today).filter(latest__b=None)


@prepared
def _bought_without_a_policy(user: User, today: date) -> QuerySet[Ownership, tuple[date, str]]:
    bought = Ownership.objects.visible_to(user).pending(today).filter(~buyer_has_filed())
    return bought.order_by("first_day", "unit__name").values_list("first_day", "unit__name")


@prepared
def _fuel_review_days(user: User) -> QuerySet[Any]:
    return FuelReviewClock.objects.visible_to(user).order_by("unit__name").values_list("due_on", "unit__name")
