"""What a policy's page reads. All but the first are reached through a policy that the user can see."""

from django.db.models import QuerySet

from fcp.accounts.models import User
from fcp.sql.prepared import prepared
from reviews.policies.models import Policy


@prepared
def policy(user: User, pk: int, filings_too: bool) -> QuerySet[Policy]:
    policies = (Policy.with_filings if filings_too else Policy.objects).visible_to(user)
    return policies.filter(pk=pk).select_related("seller", "latest").defer("latest__text", "latest__examples")
