"""Units that lack a policy, or soon will."""

from datetime import date
from typing import Any

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import Count, Exists, OuterRef, Q, QuerySet

from fcp.accounts.models import User
from fcp.sql.prepared import prepared
from reviews.expiry.models import Rebuttal
from reviews.expiry.queries import expiring
from reviews.offers.standing import Standing, with_standing
from reviews.policies.models import Policy, Scope, State
from units.registry.models import PricingPoint, Unit


def _units(user: User, today: date) -> QuerySet[Any]:
    return with_standing(Unit.objects.visible_to(user).in_service(today), today)


@prepared
def standings(user: User, today: date) -> QuerySet[Any]:
    return _units(user, today).order_by().values_list("standing").annotate(Count("pk"))


def unfiled(user: User, today: date, *standings: Standing) -> QuerySet[Any]:
    """Units without a policy, and with none under review or approved to come (S3)."""
    coming = Q(under_review=True) | Q(policy__state=State.APPROVED, policy__terms__first_day__gt=today)
    filed = Exists(Scope.objects.filter(coming, unit=OuterRef("pk"), policy__seller=OuterRef("seller")))
    return _units(user, today).filter(~filed, standing__in=standings)


def exposed(user: User, today: date) -> QuerySet[Any]:
    """Units that need the fall-back now, or will when a policy that is about to end does (S2)."""
    rebuttals, policies = Rebuttal.objects.visible_to(user), Policy.objects.visible_to(user)
    cut_short = rebuttals.filter(policy__terms__last_day__gte=today, policy__state=State.EXPIRED)
    ending = Q(policy__in=expiring(policies, today).values("pk")) | Q(policy__in=cut_short.values("policy"))
    soon = Exists(Scope.objects.filter(ending, unit=OuterRef("pk")))
    return _units(user, today).exclude(standing=Standing.EXEMPT).filter(Q(standing=Standing.ZERO_ONLY) | soon)


def unpointed(user: User, today: date) -> QuerySet[Any]:
    """Exposed units that lack a pricing point, each with the fuels that are `pointed`."""
    pointed = ArraySubquery(PricingPoint.objects.filter(unit=OuterRef("pk")).values("fuel"))
    return exposed(user, today).exclude(latest__fuels__contained_by=pointed).annotate(pointed=pointed)
