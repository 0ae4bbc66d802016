from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet

from fcp.clock import DAY
from reviews import periods
from reviews.expiry.models import Confirmation
from reviews.policies.models import Coverage, Policy, Scope, State


def unreplaced(by: date) -> Exists:
    """The policy has a unit and fuel that has not been replaced, sold or retired by that day."""
    return Exists(_still_its_own(by))


def _still_its_own(on: date) -> QuerySet[Scope]:
    return Scope.objects.filter(policy=OuterRef("pk")).exclude(replaced_on__lte=on).exclude(left_on__lte=on)


def expiring(policies: QuerySet[Policy], today: date) -> QuerySet[Policy]:
    """Those inside the notice period whose end will leave something uncovered (E1)."""
    soon = policies.filter(state=State.APPROVED, expires_on__lte=today + periods.EXPIRATION_NOTICE_DAYS * DAY)
    morrow = OuterRef(OuterRef("expires_on")) + DAY
    succeeded = Coverage.objects.filter(
        unit=OuterRef("unit"), fuel=OuterRef("fuel"), during__startswith__lte=morrow, during__endswith__gt=morrow
    )
    needed = _still_its_own(today).filter(
        Q(unit__retired_on=None) | Q(unit__retired_on__gt=OuterRef("expires_on") + DAY)
    )
    return soon.filter(Exists(needed.filter(~Exists(succeeded))))


def confirmed() -> Exists:
    return Exists(Confirmation.objects.filter(policy=OuterRef("pk"), expires_on=OuterRef("expires_on")))
