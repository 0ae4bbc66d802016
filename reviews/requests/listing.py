"""One list of requests for updates, advance notices and requests for evidence."""

from collections.abc import Sequence
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Case, CharField, DateField, F, Q, QuerySet, TextField, Value, When
from django.db.models.functions import Cast
from django.urls import reverse
from django.utils.html import format_html

from fcp import clock, words
from fcp.pages.lists import ListPage, SellerFilter
from reviews.evidence.models import EvidenceRequest
from reviews.requests.models import Kind, Status, UpdateRequest

EVIDENCE, OVERDUE = "evidence", "overdue"
KINDS = {**dict(Kind.choices), EVIDENCE: "Request for evidence"}
STANDINGS = {**dict(Status.choices), OVERDUE: "Overdue"}
TONES = {OVERDUE: "late", "open": "calm", "answered": "approved"}
COLUMNS = (
    "pk",
    "kind",
    "about",
    "first_day",
    "last_day",
    "seller__name",
    "author",
    "at",
    "due_on",
    "standing",
    "reason",
)
Row = dict[str, Any]


def _about(row: Row) -> str:
    days = sorted({row["first_day"], row["last_day"]} - {None})
    return ", ".join(filter(None, [row["about"], " to ".join(map(words.day, days))]))


def _url(record: Row) -> str:
    return reverse("evidence_request" if record["kind"] == EVIDENCE else "update_request", args=[record["pk"]])


class RequestTable(tables.Table):
    about = tables.Column(linkify=_url)
    kind = tables.Column()
    seller = tables.Column("Market Seller", empty_values=(), order_by="seller__name")
    author = tables.Column("From")
    at = tables.DateColumn(verbose_name="Made", attrs={"td": {"class": "text-nowrap"}})
    due_on = tables.DateColumn(verbose_name="Due", attrs={"td": {"class": "text-nowrap"}})
    standing = tables.Column("Status")

    def render_standing(self, value: str) -> str:
        return format_html('<span class="tag tag-{}">{}</span>', TONES.get(value, "closed"), STANDINGS[value])

    def render_about(self, record: Row) -> str:
        return _about(record)

    def render_kind(self, value: str) -> str:
        return KINDS[value]

    def render_seller(self, record: Row) -> str:
        return record["seller__name"]


def _with_standing(rows: QuerySet[Any]) -> QuerySet[Any]:
    late = When(status=Status.OPEN, due_on__lt=clock.day_of(clock.now()), then=Value(OVERDUE))
    return rows.annotate(standing=Case(late, default=F("status"), output_field=CharField())).order_by()


class RequestFilter(SellerFilter):
    text = django_filters.CharFilter(method="mentioning", label="Words")
    kind = django_filters.ChoiceFilter(choices=list(KINDS.items()), empty_label="Any", label="Kind")
    status = django_filters.ChoiceFilter(
        choices=list(STANDINGS.items()), method="standing_as", empty_label="Any", label="Status"
    )

    def mentioning(self, rows: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        return rows.filter(Q(about__icontains=text) | Q(reason__icontains=text))

    def standing_as(self, rows: QuerySet[Any], name: str, status: str) -> QuerySet[Any]:
        return rows.filter(Q(status=status) | Q(standing=status))

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        # A union cannot be filtered, so each side is filtered first.
        evidence = EvidenceRequest.objects.visible_to(self.request.user).annotate(
            kind=Value(EVIDENCE), about=Cast("unit__name", TextField()), author=F("requester__name")
        )
        narrow = super().filter_queryset
        updates, asked = (narrow(_with_standing(rows)).values(*COLUMNS) for rows in (queryset, evidence))
        return updates.union(asked, all=True).order_by("-at", "kind")


class Requests(ListPage):
    title = "Requests"
    lead = "Filings that PJM has asked for or a seller has announced, and requests for evidence."
    template_name = "requests/list.html"
    table_class = RequestTable
    filter_class = RequestFilter
    empty = "Nothing is requested. A reviewer asks from the page of a policy or unit, and a seller gives notice here."
    export_header = ("Kind", "About", "Market Seller", "From", "Made", "Due", "Status", "Reason")

    def rows(self) -> QuerySet[Any]:
        no_day = Cast(Value(None), DateField())
        author = Case(When(kind=Kind.NOTICE, then=F("seller__name")), default=Value("PJM"))
        return UpdateRequest.objects.visible_to(self.user).annotate(first_day=no_day, last_day=no_day, author=author)

    def export_row(self, row: Row) -> Sequence[object]:
        parties = (row["seller__name"], row["author"])
        state = (row["at"], row["due_on"], STANDINGS[row["standing"]])
        return (KINDS[row["kind"]], _about(row), *parties, *state, row["reason"])
