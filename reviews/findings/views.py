from collections.abc import Sequence
from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Exists, OuterRef, QuerySet
from django.shortcuts import get_object_or_404
from django.utils.text import Truncator

from fcp.accounts.models import User
from fcp.pages.forms import DayInput, Form, ProseField
from fcp.pages.lists import ListPage, SellerFilter
from fcp.pages.views import ActionPage, Page
from reviews.findings.actions import respond
from reviews.findings.models import Finding, FindingKind, FindingResponse


class FindingTable(tables.Table):
    due_on = tables.DateColumn(attrs={"td": {"class": "text-nowrap"}})
    kind = tables.Column(linkify=True)
    seller = tables.Column(order_by="seller__name")
    policy = tables.Column(linkify=True, verbose_name="Policy or filing")
    unit = tables.Column(linkify=True)
    detail = tables.Column(orderable=False)
    response = tables.Column(orderable=False, empty_values=())

    def render_response(self, value: str) -> str:
        return Truncator(value).chars(160) or "Unanswered"


class FindingFilter(SellerFilter):
    kind = django_filters.ChoiceFilter(choices=FindingKind.choices, empty_label="Any", label="Finding")
    answered = django_filters.ChoiceFilter(
        choices=[("True", "Answered"), ("False", "Unanswered")], empty_label="Any", label="Response"
    )
    since = django_filters.DateFilter("due_on", "gte", label="From", widget=DayInput)
    until = django_filters.DateFilter("due_on", "lte", label="To", widget=DayInput)


def _findings(user: User) -> QuerySet[Finding]:
    return Finding.objects.visible_to(user).select_related("seller", "policy", "unit").prefetch_related("responses__by")


class Findings(ListPage):
    title = "Findings"
    lead = (
        "Missed deadlines, and offers found outside their limits. A finding never approves, rejects or ends a policy."
    )
    table_class = FindingTable
    filter_class = FindingFilter
    empty = "No findings."
    export_header = (
        *("Day", "Finding", "Market Seller", "Policy", "Revision", "Unit ID", "Unit", "Detail"),
        *("Owner", "Answered", "Response"),
    )

    def rows(self) -> QuerySet[Any]:
        answered = Exists(FindingResponse.objects.filter(finding=OuterRef("pk")))
        return _findings(self.user).alias(answered=answered)

    def export_row(self, row: Finding) -> Sequence[object]:
        policy = (row.policy and row.policy.number, row.revision)
        unit = (row.unit.code, row.unit.name) if row.unit else (None, None)
        response = (row.owner_name, row.answered_on, row.response)
        return (row.due_on, row.get_kind_display(), row.seller.name, *policy, *unit, row.detail, *response)


class AboutFinding(Page):
    @cached_property
    def finding(self) -> Finding:
        return get_object_or_404(_findings(self.user), pk=self.kwargs["pk"])

    def allows(self, user: User) -> bool:
        # What is not visible is a 404, whatever the method.
        return bool(self.finding)


class FindingPage(AboutFinding):
    template_name = "findings/finding.html"

    def context(self) -> dict[str, Any]:
        finding = self.finding
        return {"finding": finding, "responses": finding.responses.all(), "may_respond": finding.is_owned_by(self.user)}


class ResponseForm(Form):
    text = ProseField(label="Response", rows=6, help_text="What happened, and what was done about it.")


class Respond(AboutFinding, ActionPage):
    title = "Respond to the finding"
    form_class = ResponseForm
    button = "Record the response"
    done = "Response recorded."
    consequence = (
        "The seller, the MMU, PJM and their compliance staff can read it. "
        "It can be added to, but never changed or deleted, and the finding stands."
    )

    def allows(self, user: User) -> bool:
        return self.finding.is_owned_by(user)

    def subject(self) -> object:
        return f"{self.finding.unit or self.finding.policy}: {self.finding}"

    def back(self) -> str:
        return self.finding.get_absolute_url()

    def perform(self, data: dict[str, Any]) -> None:
        respond(self.user, self.now, self.finding, **data)
