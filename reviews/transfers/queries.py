from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from django.db.models import Exists, OuterRef, Q, QuerySet

from fcp.accounts.models import Organisation, User
from fcp.accounts.permissions import own_or_market
from fcp.refusal import Refusal
from reviews.policies.models import UNDER_REVIEW, Scope, State
from units.registry.models import Ownership, Unit


def pending_transfers(user: User, today: date) -> QuerySet[Ownership]:
    """Each is the buyer's time to come. Both its sellers see it."""
    ours = own_or_market(user) | own_or_market(user, "previous__seller") if not user.sees_market else Q()
    pending = Ownership.objects.pending(today).filter(ours).select_related("unit", "seller", "previous__seller")
    return pending.order_by("first_day", "unit__name")


def buyer_has_filed() -> Exists:
    """Of a transfer: its buyer has affirmed a policy, or has one under review or approved."""
    return Exists(Scope.objects.filter(ownership=OuterRef("pk"), policy__state__in=[*UNDER_REVIEW, State.APPROVED]))


def transfer_of(unit: Unit, today: date) -> Ownership:
    transfer = unit.owners.pending(today).select_related("unit", "seller", "previous__seller").first()
    if transfer is None:
        raise Refusal(f"{unit} has no transfer still to come.", "rule X1")
    return transfer


def by_parties(transfers: Iterable[Ownership]) -> dict[tuple[Organisation, Organisation], list[Unit]]:
    """The units that go from each seller to each buyer."""
    units = defaultdict(list)
    for transfer in transfers:
        assert transfer.previous
        units[transfer.previous.seller, transfer.seller].append(transfer.unit)
    return units
