"""What goes into an evidence pack. Every query starts from `visible_to`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.db.models import Q, QuerySet

from fcp import words
from fcp.accounts.models import User
from fcp.audit.models import Entry, subject_of
from fcp.documents.models import Document
from fcp.notices.models import Notice
from fcp.refusal import Refusal
from reviews.discussion.models import Comment
from reviews.evidence.models import Answer, Evidence, EvidenceRequest
from reviews.expiry.models import Rebuttal, Ruling
from reviews.findings.models import Finding
from reviews.letters.models import Letter
from reviews.monthly.models import FuelReview
from reviews.policies.models import UNDER_REVIEW, Decision, Determination, Policy, Revision
from reviews.proof.vouching import subject_id
from units.registry.models import Ownership, Unit


@dataclass(frozen=True)
class Record:
    title: str
    facts: dict[str, object]
    documents: list[Document] = field(default_factory=list)
    letter: Letter | None = None


@dataclass(frozen=True)
class Contents:
    title: str
    policies: list[Policy]
    entries: QuerySet[Entry]
    notices: QuerySet[Notice]
    unit_records: list[Record] = field(default_factory=list)


def of_policy(user: User, policy: Policy) -> Contents:
    return _with_policies(user, str(policy), Policy.with_filings.visible_to(user).filter(pk=policy.pk), Q(), Q(), [])


def of_unit(user: User, unit: Unit, first: date, last: date) -> Contents:
    """The unit's own records for those days, and the whole of each policy that covered it or was before reviewers."""
    if last < first:
        raise Refusal("The last day cannot be before the first.", field="last_day")
    if not Ownership.objects.visible_to(user).filter(unit=unit, first_day__lte=last, last_day__gte=first).exists():
        raise Refusal("Your company did not own this unit on any of those days.", "rule X5", field="first_day")
    during = Q(at__date__range=(first, last))
    entries = during & Q(subjects__contains=[subject_of(unit)])
    subjects = Entry.objects.visible_to(user).filter(entries).values_list("subjects", flat=True)
    visible = Policy.with_filings.visible_to(user)
    covering = visible.filter(coverage__unit=unit, coverage__during__overlap=(first, last + date.resolution))
    waiting = visible.filter(
        Q(state__in=UNDER_REVIEW) | Q(clocks__closed_on__gte=first), scope__unit=unit, revisions__at__date__lte=last
    )
    acted_on = {subject_id(about, "policy") for about in subjects}
    adding = Q(filing__unit=unit, effective_on__lte=last, expires_on__gte=first)
    policies = visible.filter(adding | Q(pk__in=acted_on) | Q(pk__in=covering) | Q(pk__in=waiting))
    notices = during & _naming(unit.name, unit.get_absolute_url())
    title = f"{unit} ({unit.code}), {words.day(first)} to {words.day(last)}"
    return _with_policies(user, title, policies, entries, notices, list(_unit_records(user, unit, first, last)))


def revisions_of(user: User, policy: Policy) -> list[Revision]:
    revisions = Revision.objects.visible_to(user).filter(policy=policy)
    return list(revisions.select_related("by").prefetch_related("documents"))


def records_of(user: User, policy: Policy) -> Iterator[Record]:
    revisions = Revision.objects.visible_to(user).filter(policy=policy)
    for found in Determination.objects.filter(revision__in=revisions).order_by("pk"):
        yield _record(f"The MMU's determination on revision {found.revision.number}", found, "passed reasons by at")
    for decision in Decision.objects.filter(revision__in=revisions):
        facts = "approved explanation effective_on expires_on by at"
        yield _record(f"Decision on revision {decision.revision.number}", decision, facts)
    for letter in Letter.objects.visible_to(user).filter(policy=policy).order_by("pk"):
        yield Record(f"Letter: {letter.title}", {}, letter=letter)
    for rebuttal in Rebuttal.objects.visible_to(user).filter(policy=policy):
        yield _record("Immediate expiry", rebuttal.expiry, "day rationale by at")
        yield _record("Rebuttal", rebuttal, "state due_on statement filed_by filed_at")
        for ruling in Ruling.objects.filter(rebuttal=rebuttal):
            yield _record("PJM's decision on the rebuttal", ruling, "upheld reinstated explanation by at")
    for comment in Comment.objects.visible_to(user).filter(policy=policy).select_related("by", "organisation"):
        title = f"Comment {comment.pk}" + (f", in reply to {comment.parent_id}" if comment.parent_id else "")
        yield _record(title, comment, "revision section audience text by organisation at")
    for finding in Finding.objects.visible_to(user).filter(policy=policy):
        yield _record(f"Finding: {finding.get_kind_display()}", finding, "due_on detail")


def _unit_records(user: User, unit: Unit, first: date, last: date) -> Iterator[Record]:
    for review in FuelReview.objects.visible_to(user).filter(unit=unit, day__range=(first, last)):
        yield _record("Fuel cost review", review, "day checked costs needs_update by")
    for evidence in Evidence.objects.visible_to(user).filter(unit=unit, day__range=(first, last)):
        yield _record(f"Evidence: {evidence}", evidence, "description by at")
    for request in EvidenceRequest.objects.visible_to(user).filter(unit=unit, first_day__lte=last, last_day__gte=first):
        yield _record(str(request), request, "reason status requester at")
        for answer in Answer.objects.filter(request=request):
            yield _record("Answer to the request", answer, "note by at")
    for finding in Finding.objects.visible_to(user).filter(unit=unit, due_on__range=(first, last)):
        yield _record(f"Finding: {finding.get_kind_display()}", finding, "due_on detail")


def _with_policies(
    user: User, title: str, chosen: QuerySet[Policy], entries: Q, notices: Q, unit_records: list[Record]
) -> Contents:
    policies = list(chosen.select_related("seller").order_by("pk"))
    entries |= Q(subjects__overlap=[subject_of(policy) for policy in policies])
    notices |= Q(pk__in=[])
    for policy in policies:
        notices |= _naming(policy.number, policy.get_absolute_url())
    return Contents(
        title,
        policies,
        Entry.objects.visible_to(user).filter(entries).order_by("number"),
        Notice.objects.visible_to(user).filter(notices).order_by("pk"),
        unit_records,
    )


def _naming(name: str, link: str) -> Q:
    """One notice can be about many records, and then only its text names them."""
    return Q(link__startswith=link) | Q(body__regex=rf"(?<!\w){re.escape(name)}(?!\w)")


def _record(title: str, row: Any, facts: str) -> Record:
    documents = list(row.documents.all()) if hasattr(row, "documents") else []
    return Record(title, {name.replace("_", " "): getattr(row, name) for name in facts.split()}, documents)
