"""The seller, unit and fuel filters, as they apply to policies."""

from django.db.models import QuerySet

from fcp.accounts.models import User
from reviews.policies.models import Policy, Scope
from reviews.reports.base import Filters, Linked


def chosen_scopes(user: User, filters: Filters) -> QuerySet[Scope]:
    """One scope must match both the unit and the fuel: gas at one unit and oil at another is no match."""
    wanted = {"policy__seller": filters.seller, "unit": filters.unit, "fuel": filters.fuel}
    scopes = Scope.objects.filter(policy__in=Policy.objects.visible_to(user))
    return scopes.filter(**{name: value for name, value in wanted.items() if value})


def chosen_policies(user: User, filters: Filters) -> QuerySet[Policy]:
    return Policy.objects.visible_to(user).filter(pk__in=chosen_scopes(user, filters).values("policy"))


def policy_link(policy: Policy) -> Linked:
    return Linked(str(policy), policy.get_absolute_url())
