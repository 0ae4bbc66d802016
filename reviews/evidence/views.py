"""The evidence that a seller keeps."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.text import Truncator

from fcp.accounts.models import User
from fcp.documents.storing import download
from fcp.pages.forms import DayInput
from fcp.pages.lists import ListPage, SellerFilter
from fcp.pages.views import ActionPage, Page
from reviews.evidence import actions, forms
from reviews.evidence.models import Evidence, EvidenceRequest, Kind, disclosed
from units.registry.models import Unit


def _readers(is_disclosed: bool) -> str:
    return "Disclosed" if is_disclosed else "Private"


class EvidenceTable(tables.Table):
    day = tables.DateColumn(attrs={"td": {"class": "text-nowrap"}})
    unit = tables.Column(linkify=True, order_by="unit__name")
    seller = tables.Column(order_by="seller__name")
    kind = tables.Column()
    description = tables.Column(linkify=lambda record: record.get_absolute_url(), orderable=False)
    disclosed = tables.Column("Status")

    def render_description(self, value: str) -> str:
        return Truncator(value).chars(120)

    def render_disclosed(self, value: bool) -> str:
        return _readers(value)


class EvidenceFilter(SellerFilter):
    text = django_filters.CharFilter("description", "icontains", label="Words")
    unit = django_filters.CharFilter(method="of_unit", label="Unit name or ID")
    kind = django_filters.ChoiceFilter(choices=Kind.choices, empty_label="Any", label="Kind")
    since = django_filters.DateFilter("day", "gte", label="From", widget=DayInput)
    until = django_filters.DateFilter("day", "lte", label="To", widget=DayInput)

    def of_unit(self, rows: QuerySet[Evidence], name: str, text: str) -> QuerySet[Evidence]:
        return rows.filter(Q(unit__name__icontains=text) | Q(unit__code__iexact=text))


class EvidenceList(ListPage):
    title = "Evidence"
    lead = "The records behind cost-based offers (§2.2.7, §2.2.8). Reviewers see only what a seller has disclosed."
    template_name = "evidence/list.html"
    table_class = EvidenceTable
    filter_class = EvidenceFilter
    empty = "None yet. A seller adds it here, and a reviewer requests it from a unit's page."
    export_header = ("Operating Day", "Unit ID", "Unit", "Market Seller", "Kind", "Description", "Files", "Status")

    def rows(self) -> QuerySet[Any]:
        records = Evidence.objects.visible_to(self.user).annotate(disclosed=disclosed())
        return records.select_related("unit", "seller").prefetch_related("documents")

    def export_row(self, row: Any) -> Sequence[object]:
        files = "; ".join(document.name for document in row.documents.all())
        whose = (row.unit.code, row.unit.name, row.seller.name)
        return (row.day, *whose, row.get_kind_display(), row.description, files, _readers(row.disclosed))


class Keep(ActionPage):
    title = "Add evidence"
    form_class = forms.EvidenceForm
    consequence = "Only your company sees it, until you answer a request with it."
    done = "Evidence kept."

    def allows(self, user: User) -> bool:
        return user.is_seller

    def back(self) -> str:
        return reverse("evidence_list")

    def initial(self) -> dict[str, Any]:
        return {"unit": self.request.GET.get("unit"), "day": self.today}

    def form_arguments(self) -> dict[str, Any]:
        return {"units": Unit.objects.ever_held(self.user)}

    def perform(self, data: dict[str, Any]) -> None:
        actions.keep(self.user, self.now, **data)


class AboutEvidence(Page):
    @cached_property
    def record(self) -> Evidence:
        return get_object_or_404(Evidence.objects.visible_to(self.user), pk=self.kwargs["pk"])


class EvidencePage(AboutEvidence):
    template_name = "evidence/evidence.html"

    def context(self) -> dict[str, Any]:
        requests = EvidenceRequest.objects.visible_to(self.user).filter(answer__disclosures__evidence=self.record)
        return {"record": self.record, "requests": requests.select_related("unit", "answer")}


class EvidenceFile(AboutEvidence):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        return download(get_object_or_404(self.record.documents, pk=kwargs["document"]))


class Remove(AboutEvidence, ActionPage):
    title = button = "Remove"
    consequence = "It and its files can no longer be opened or disclosed. Your company's log keeps a line about it."
    done = "Evidence removed."
    grave = True

    def allows(self, user: User) -> bool:
        return user.files_for(self.record.seller_id)

    def subject(self) -> object:
        return self.record

    def back(self) -> str:
        return self.record.get_absolute_url()

    def perform(self, data: dict[str, Any]) -> str:
        actions.remove(self.user, self.now, self.record)
        return reverse("evidence_list")
