"""What a policy's page reads. What takes no user hangs from a policy that the user has been found to see."""

from typing import Any

from django.db.models import QuerySet

from fcp.accounts.models import User
from fcp.sql.prepared import prepared
from reviews.discussion.models import Comment
from reviews.discussion.queries import open_requests
from reviews.expiry.models import Confirmation, DateChange, Rebuttal
from reviews.findings.models import Finding
from reviews.letters.models import Letter
from reviews.policies.models import Coverage, Decision, Draft, Policy, ReviewClock, Revision


@prepared
def policy(user: User, pk: int, filings_too: bool) -> QuerySet[Policy]:
    policies = (Policy.with_filings if filings_too else Policy.objects).visible_to(user)
    return policies.filter(pk=pk).select_related("seller", "latest").defer("latest__text", "latest__examples")


@prepared
def draft(user: User, policy_id: int) -> QuerySet[Draft]:
    return Draft.objects.visible_to(user).filter(policy=policy_id)


@prepared
def revisions(user: User, policy_id: int) -> QuerySet[Revision]:
    filed = Revision.objects.visible_to(user).filter(policy=policy_id)
    return filed.select_related("by", "determination__by").defer("text")


def with_documents(filed: list[Revision]) -> list[Revision]:
    """As `prefetch_related("documents")`."""
    files = _files([revision.pk for revision in filed]) if filed else []
    for revision in filed:
        documents: Any = revision.documents.all()
        documents._result_cache = [row.document for row in files if row.revision_id == revision.pk]
        revision._prefetched_objects_cache = {"documents": documents}  # type: ignore[attr-defined]
    return filed


@prepared
def _files(revision_ids: list[int]) -> QuerySet[Any]:
    ties = Revision.documents.through.objects.filter(revision__in=revision_ids)
    return ties.select_related("document").order_by("document")


def load_decision(policy: Policy) -> Decision | None:
    """Also keeps it as `policy.decision`."""
    found = next(iter(_decision(policy.pk)), None)
    policy._state.fields_cache["decision"] = found
    return found


@prepared
def _decision(policy_id: int) -> QuerySet[Decision]:
    return Decision.objects.filter(policy=policy_id).select_related("by")


@prepared
def requests_for_change(user: User, policy_id: int) -> QuerySet[Comment]:
    return open_requests(user).filter(policy=policy_id).prefetch_related("documents")


@prepared
def rebuttals(user: User, policy_id: int) -> QuerySet[Rebuttal]:
    found = Rebuttal.objects.visible_to(user).filter(policy=policy_id).select_related("expiry", "ruling")
    return found.prefetch_related("documents", "make_whole__unit")


@prepared
def clocks(policy_id: int) -> QuerySet[ReviewClock]:
    return ReviewClock.objects.filter(policy=policy_id)


@prepared
def findings(policy_id: int) -> QuerySet[Finding]:
    return Finding.objects.filter(policy=policy_id)


@prepared
def letters(policy_id: int) -> QuerySet[Letter]:
    return Letter.objects.filter(policy=policy_id).defer("frozen")


@prepared
def date_changes(policy_id: int) -> QuerySet[DateChange]:
    return DateChange.objects.filter(policy=policy_id).select_related("by")


@prepared
def confirmations(policy_id: int) -> QuerySet[Confirmation]:
    return Confirmation.objects.filter(policy=policy_id).select_related("by")


@prepared
def coverage(policy_id: int) -> QuerySet[Coverage]:
    return Coverage.objects.filter(policy=policy_id).select_related("unit").order_by("unit__name", "fuel", "during")
