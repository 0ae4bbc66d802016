"""What the MMU and PJM must do. Each list is cut short, so that the page does not grow with the market."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse

from fcp import words
from fcp.accounts.models import Party, User
from fcp.calendar.business_days import Calendar
from fcp.sql.prepared import prepared
from reviews.expiry.models import Rebuttal, RebuttalState
from reviews.expiry.queries import confirmed
from reviews.home import exposure
from reviews.home.duties import FEW, NOW, Duty, expiring_duty
from reviews.home.models import Overview
from reviews.offers.standing import Standing
from reviews.policies.models import Policy, State
from reviews.policies.queries import business_days_left
from units.registry.models import fuel_name


def queue_duties(user: User, clocks: list[Any], today: date, calendar: Calendar) -> Iterator[Duty]:
    for clock in clocks:
        policy = clock.policy
        kind = f"{policy.get_kind_display()}, " if policy.is_filing else ""
        detail = f"{kind}{clock.seller_name}. Revision {clock.revision}."
        if clock.party == Party.MMU:
            detail += " Not yet taken up." if policy.state == State.SUBMITTED else ""
        elif clock.passed is None:
            detail += " The MMU has not determined it."
        else:
            detail += f" The MMU {'passed' if clock.passed else 'failed'} it."
        if clock.party == user.organisation.party:
            detail += f" Assigned to {clock.assignee_name}." if clock.assignee else " Unassigned."
        left = business_days_left(clock.due_on, today, calendar)
        action = "Read and determine" if clock.party == Party.MMU else "Read and decide"
        yield Duty(policy, policy.get_absolute_url(), detail, action, due=clock.due_on, left=left)


def pjm_duties(user: User, today: date, overview: Overview) -> Iterator[Duty]:
    for rebuttal in _filed_rebuttals(user):
        policy = rebuttal.policy
        detail = f"{policy.seller} rebutted the expiry of {words.day(rebuttal.expiry.day)}."
        yield Duty(policy, policy.get_absolute_url(), detail, "Read and decide", left=NOW)
    waiting = _confirmed(user)
    for policy in waiting[:FEW]:
        extend = reverse("policy_expiration", args=[policy.pk])
        yield expiring_duty(policy, today, f"{policy.seller} confirmed that it still complies.", "Extend", extend)
    if waiting[FEW:]:
        yield Duty("More confirmed policies", reverse("bulk_extend"), "They expire later.", "Extend in bulk")
    yield from _pricing_points(user, today, overview)
    yield from _idle_units(user, today, overview)


def _pricing_points(user: User, today: date, overview: Overview) -> Iterator[Duty]:
    if overview.unpointed > FEW:
        about, bulk = f"{overview.unpointed:,} units lack a pricing point", reverse("bulk_points")
        yield Duty(about, bulk, "Without a policy, they can offer only zero.", "Assign in bulk", left=NOW)
    for unit in _still_unpointed(user, today, overview.unpointed_ids) if overview.unpointed_ids else ():
        fuels = words.listed(fuel_name(fuel) for fuel in unit.current.fuels if fuel not in unit.pointed)
        detail = f"{unit.seller}. No pricing point for {fuels}, so no temporary offer."
        left = NOW if unit.standing == Standing.ZERO_ONLY else None
        yield Duty(unit, unit.get_absolute_url(), detail, "Assign", reverse("unit_points", args=[unit.pk]), left=left)


def _idle_units(user: User, today: date, overview: Overview) -> Iterator[Duty]:
    if overview.idle > FEW:
        about, url = f"{overview.idle:,} units are on the temporary offer", f"{reverse('units')}?standing=temporary"
        yield Duty(about, url, "None of them has a policy under review (§2.2.1.3).", "See the units")
    for unit in _still_idle(user, today, overview.idle_ids) if overview.idle_ids else ():
        detail = f"{unit.seller}. On the temporary offer with no policy under review (§2.2.1.3)."
        yield Duty(unit, unit.get_absolute_url(), detail, "See the unit")


@prepared
def _filed_rebuttals(user: User) -> QuerySet[Rebuttal]:
    return (
        Rebuttal.objects.visible_to(user).filter(state=RebuttalState.FILED).select_related("policy__seller", "expiry")
    )


@prepared
def _confirmed(user: User) -> QuerySet[Policy]:
    policies = Policy.objects.visible_to(user).filter(confirmed(), state=State.APPROVED)
    return policies.select_related("seller").order_by("expires_on", "pk")[: FEW + 1]


@prepared
def _still_unpointed(user: User, today: date, ids: list[int]) -> QuerySet[Any]:
    return exposure.unpointed(user, today).filter(pk__in=ids).select_related("seller", "latest")


@prepared
def _still_idle(user: User, today: date, ids: list[int]) -> QuerySet[Any]:
    return exposure.unfiled(user, today, Standing.TEMPORARY).filter(pk__in=ids).select_related("seller")
