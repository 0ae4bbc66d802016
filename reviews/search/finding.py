"""One search over everything that a user may see. Each kind of record starts from its `visible_to`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.contrib.postgres.search import SearchHeadline
from django.db import models
from django.db.models import Case, F, Q, QuerySet, When
from django.urls import reverse
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from fcp import fulltext, words
from fcp.accounts.models import Organisation, User
from fcp.fulltext import NAMES, PROSE
from fcp.sql.prepared import prepared, window
from reviews.discussion.models import Comment
from reviews.evidence.models import Evidence
from reviews.monthly.models import FuelReview
from reviews.policies.models import Decision, Determination, Draft, Policy, Revision
from units.registry.models import Unit

# Private-use characters mark a match, so that the text around them can be escaped first.
OPEN, CLOSE = "\ue000", "\ue001"
Hit = tuple[object, str, SafeString]  # a title, its link, and an extract


class Kind(models.TextChoices):
    POLICIES = "policies", "Policies and filings"
    UNITS = "units", "Units"
    SELLERS = "sellers", "Market Sellers"
    REVISIONS = "revisions", "Filed text"
    DRAFTS = "drafts", "Drafts"
    DETERMINATIONS = "determinations", "Determinations"
    DECISIONS = "decisions", "Decisions"
    COMMENTS = "comments", "Comments"
    EVIDENCE = "evidence", "Evidence"
    REVIEWS = "reviews", "Fuel cost reviews"


@dataclass(frozen=True)
class Source:
    visible: Callable[[User], QuerySet[Any]]
    fields: tuple[str, ...]
    describe: Callable[[Any], tuple[object, str]]
    related: tuple[str, ...] = ()
    config: str = PROSE
    newest: int = 20  # how many are read directly, before the index is asked


def _itself(record: Any) -> tuple[object, str]:
    return record, record.get_absolute_url()


def _revision(revision: Revision) -> tuple[object, str]:
    link = f"{revision.policy.get_absolute_url()}?revision={revision.number}"
    return f"{revision.policy}, revision {revision.number}", link


def _on(record: Any) -> str:
    return f"{record.unit}, {words.day(record.day)}"


SOURCES = {
    Kind.POLICIES: Source(Policy.with_filings.visible_to, ("title",), _itself, config=NAMES),
    Kind.UNITS: Source(
        Unit.objects.visible_to,
        ("name", "code", "plant"),
        lambda unit: (f"{unit} ({unit.code})", unit.get_absolute_url()),
        config=NAMES,
    ),
    Kind.SELLERS: Source(
        lambda user: Organisation.objects.visible_to(user).sellers(),
        ("name",),
        lambda seller: (seller, f"{reverse('units')}?seller={seller.pk}"),
        config=NAMES,
    ),
    Kind.REVISIONS: Source(Revision.objects.visible_to, ("text",), _revision, ("policy",), newest=8),
    Kind.DRAFTS: Source(Draft.objects.visible_to, ("text",), lambda row: _itself(row.policy), ("policy",), newest=8),
    Kind.DETERMINATIONS: Source(
        Determination.objects.visible_to, ("reasons",), lambda row: _revision(row.revision), ("revision__policy",)
    ),
    Kind.DECISIONS: Source(Decision.objects.visible_to, ("explanation",), lambda row: _itself(row.policy), ("policy",)),
    Kind.COMMENTS: Source(
        Comment.objects.visible_to, ("text",), lambda row: (row.policy, row.get_absolute_url()), ("policy",)
    ),
    Kind.EVIDENCE: Source(
        Evidence.objects.visible_to, ("description",), lambda row: (_on(row), row.get_absolute_url()), ("unit",)
    ),
    Kind.REVIEWS: Source(
        FuelReview.objects.visible_to, ("checked",), lambda row: (_on(row), row.unit.get_absolute_url()), ("unit",)
    ),
}
UNSHOWN = {
    Kind.REVISIONS: ("stored", "examples", "text"),
    Kind.DRAFTS: ("stored", "text"),
    Kind.DETERMINATIONS: ("revision__stored", "revision__examples", "revision__text"),
}


def matching_ids(user: User, kind: Kind, typed: str, skip: int, most: int) -> list[int]:
    """Newest first. The index is slow for a word that most rows have, and then the newest rows are enough."""
    digits = typed.upper().removeprefix("FCP-")
    number = int(digits) if kind == Kind.POLICIES and digits.isdecimal() and len(digits) < 15 else None
    asked = (user, kind, typed, fulltext.beginnings(typed), number)
    if not (skip or number) and most <= SOURCES[kind].newest and len(found := _among_newest(*asked, most)) == most:
        return found
    return _by_index(*asked, skip, most)


def hits(user: User, kind: Kind, typed: str, ids: list[int]) -> list[Hit]:
    rows = _shown(user, kind, typed, fulltext.beginnings(typed), ids)
    return [(*SOURCES[kind].describe(row), _marked(getattr(row, "extract", ""))) for row in rows]


def _searched(user: User, kind: Kind, typed: str, beginnings: str, number: int | None) -> tuple[QuerySet[Any], Q]:
    source = SOURCES[kind]
    rows = source.visible(user).alias(words=fulltext.vector(source.config, *source.fields))
    return rows, Q(words=fulltext.query(source.config, typed, beginnings)) | (Q() if number is None else Q(pk=number))


@prepared
def _among_newest(user: User, kind: Kind, typed: str, beginnings: str, number: int | None, most: int) -> QuerySet[Any]:
    rows, match = _searched(user, kind, typed, beginnings, number)
    newest = rows.order_by("-pk").values("pk")[: SOURCES[kind].newest]
    unindexed = Case(When(match, then=True), default=False)
    return window(rows.filter(unindexed, pk__in=newest).order_by("-pk").values_list("pk", flat=True), 0, most)


@prepared
def _by_index(
    user: User, kind: Kind, typed: str, beginnings: str, number: int | None, skip: int, most: int
) -> QuerySet[Any]:
    rows, match = _searched(user, kind, typed, beginnings, number)
    # Ordered by the bare id, PostgreSQL would read the whole table backwards in hope of an early match.
    return window(rows.filter(match).order_by((F("pk") + 0).desc()).values_list("pk", flat=True), skip, most)


@prepared
def _shown(user: User, kind: Kind, typed: str, beginnings: str, ids: list[int]) -> QuerySet[Any]:
    source = SOURCES[kind]
    rows = source.visible(user).filter(pk__in=ids).order_by("-pk").defer(*UNSHOWN.get(kind, ()))
    if source.config == NAMES:
        return rows
    options = {"config": PROSE, "start_sel": OPEN, "stop_sel": CLOSE, "max_fragments": 2}
    extract = SearchHeadline(source.fields[0], fulltext.query(PROSE, typed, beginnings), **options)  # type: ignore[arg-type]
    return rows.select_related(*source.related).annotate(extract=extract)


def _marked(extract: str) -> SafeString:
    return mark_safe(escape(extract).replace(OPEN, "<mark>").replace(CLOSE, "</mark>"))
