"""One search over everything that a user may see. Each kind of record starts from its `visible_to`."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from django.contrib.postgres.search import SearchHeadline
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from fcp import fulltext, words
from fcp.accounts.models import Organisation, User
from fcp.fulltext import NAMES, PROSE
from reviews.discussion.models import Comment
from reviews.evidence.models import Evidence
from reviews.monthly.models import FuelReview
from reviews.policies.models import Decision, Determination, Draft, Policy, Revision
from units.registry.models import Unit

# Private-use characters mark a match, so that the text around them can be escaped first.
OPEN, CLOSE = "\ue000", "\ue001"


@dataclass(frozen=True)
class Kind:
    key: str
    label: str
    rows: QuerySet[Any]
    describe: Callable[[Any], tuple[object, str]]  # a title and its link

    def hits(self, rows: Any) -> list[tuple[object, str, SafeString]]:
        return [(*self.describe(row), _marked(getattr(row, "extract", ""))) for row in rows]


def kinds(user: User, typed: str) -> Iterator[Kind]:
    def matching(rows: QuerySet[Any], config: str, *fields: str, also: Q | None = None) -> QuerySet[Any]:
        found = Q(words=fulltext.query(config, typed)) | (also or Q())
        return rows.alias(words=fulltext.vector(config, *fields)).filter(found)

    def prose(rows: QuerySet[Any], field: str) -> QuerySet[Any]:
        options = {"config": PROSE, "start_sel": OPEN, "stop_sel": CLOSE, "max_fragments": 2}
        extract = SearchHeadline(field, fulltext.query(PROSE, typed), **options)  # type: ignore[arg-type]
        return matching(rows, PROSE, field).annotate(extract=extract).order_by("-pk")

    policies = Policy.with_filings.visible_to(user)
    digits = typed.upper().removeprefix("FCP-")
    numbered = Q(pk=int(digits)) if digits.isdecimal() and len(digits) < 15 else None
    yield Kind("policies", "Policies and filings", matching(policies, NAMES, "title", also=numbered), _itself)
    units = matching(Unit.objects.visible_to(user), NAMES, "name", "code", "plant")
    yield Kind("units", "Units", units, lambda unit: (f"{unit} ({unit.code})", unit.get_absolute_url()))
    sellers = matching(Organisation.objects.visible_to(user).sellers(), NAMES, "name")
    yield Kind("sellers", "Market Sellers", sellers, lambda seller: (seller, f"{reverse('units')}?seller={seller.pk}"))

    revisions = prose(Revision.objects.visible_to(user).select_related("policy"), "text")
    yield Kind("revisions", "Filed text", revisions, _revision)
    drafts = prose(Draft.objects.visible_to(user).select_related("policy"), "text")
    yield Kind("drafts", "Drafts", drafts, lambda draft: _itself(draft.policy))
    determinations = Determination.objects.filter(revision__policy__in=policies).select_related("revision__policy")
    yield Kind(
        "determinations", "Determinations", prose(determinations, "reasons"), lambda row: _revision(row.revision)
    )
    decisions = prose(Decision.objects.filter(policy__in=policies).select_related("policy"), "explanation")
    yield Kind("decisions", "Decisions", decisions, lambda decision: _itself(decision.policy))
    comments = prose(Comment.objects.visible_to(user).select_related("policy"), "text")
    yield Kind("comments", "Comments", comments, lambda comment: (comment.policy, comment.get_absolute_url()))
    evidence = prose(Evidence.objects.visible_to(user).select_related("unit"), "description")
    yield Kind("evidence", "Evidence", evidence, lambda row: (_on(row), row.get_absolute_url()))
    reviews = prose(FuelReview.objects.visible_to(user).select_related("unit"), "checked")
    yield Kind("reviews", "Fuel cost reviews", reviews, lambda review: (_on(review), review.unit.get_absolute_url()))


def _itself(policy: Policy) -> tuple[object, str]:
    return policy, policy.get_absolute_url()


def _revision(revision: Revision) -> tuple[object, str]:
    link = f"{revision.policy.get_absolute_url()}?revision={revision.number}"
    return f"{revision.policy}, revision {revision.number}", link


def _on(record: Any) -> str:
    return f"{record.unit}, {words.day(record.day)}"


def _marked(extract: str) -> SafeString:
    return mark_safe(escape(extract).replace(OPEN, "<mark>").replace(CLOSE, "</mark>"))
