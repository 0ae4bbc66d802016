from collections.abc import Sequence
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet

from fcp.pages.forms import DayInput
from fcp.pages.lists import ListPage, SellerFilter
from reviews.findings.models import Finding, FindingKind


class FindingTable(tables.Table):
    due_on = tables.DateColumn(attrs={"td": {"class": "text-nowrap"}})
    kind = tables.Column()
    seller = tables.Column(order_by="seller__name")
    policy = tables.Column(linkify=True)
    unit = tables.Column(linkify=True)
    detail = tables.Column(orderable=False)


class FindingFilter(SellerFilter):
    kind = django_filters.ChoiceFilter(choices=FindingKind.choices, empty_label="Any", label="Finding")
    since = django_filters.DateFilter("due_on", "gte", label="From", widget=DayInput)
    until = django_filters.DateFilter("due_on", "lte", label="To", widget=DayInput)


class Findings(ListPage):
    title = "Findings"
    lead = (
        "Missed deadlines, and offers found outside their limits. A finding never approves, rejects or ends a policy."
    )
    table_class = FindingTable
    filter_class = FindingFilter
    empty = "No findings."
    export_header = ("Day", "Finding", "Market Seller", "Policy", "Revision", "Unit ID", "Unit", "Detail")

    def rows(self) -> QuerySet[Any]:
        return Finding.objects.visible_to(self.user).select_related("seller", "policy", "unit")

    def export_row(self, row: Finding) -> Sequence[object]:
        policy = (row.policy and row.policy.number, row.revision)
        unit = (row.unit.code, row.unit.name) if row.unit else (None, None)
        return (row.due_on, row.get_kind_display(), row.seller.name, *policy, *unit, row.detail)
