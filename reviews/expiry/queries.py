from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet

from fcp.clock import DAY
from reviews import periods
from reviews.expiry.models import Confirmation
from reviews.policies.models import Policy, Scope, State


def unreplaced(by: object) -> Exists:
    """The policy has a unit and fuel that no later approval has taken over by that day."""
    return Exists(Scope.objects.filter(Q(replaced_on=None) | Q(replaced_on__gt=by), policy=OuterRef("pk")))


def expiring(policies: QuerySet[Policy], today: date) -> QuerySet[Policy]:
    """Those inside the notice period whose end will leave something uncovered (E1)."""
    soon = policies.filter(state=State.APPROVED, expires_on__lte=today + periods.EXPIRATION_NOTICE_DAYS * DAY)
    return soon.filter(unreplaced(OuterRef("expires_on") + DAY))


def confirmed() -> Exists:
    return Exists(Confirmation.objects.filter(policy=OuterRef("pk"), expires_on=OuterRef("expires_on")))
