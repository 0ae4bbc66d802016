"""The pages that list checks, and one check's verdicts."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

import django_filters
import django_tables2 as tables
from django.db.models import Count, Q, QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse

from fcp.pages.forms import DayInput
from fcp.pages.lists import ListPage, SellerFilter
from fcp.pages.views import Page
from reviews.checks import export, recording
from reviews.checks.comparing import NO_LOAD, PRICE
from reviews.checks.models import CheckedOffer, OfferCheck, Verdict

REFRESH_SECONDS = 3


class OfCheck(Page):
    @cached_property
    def check(self) -> OfferCheck:
        return get_object_or_404(OfferCheck.objects.visible_to(self.user), pk=self.kwargs["pk"])


class CheckTable(tables.Table):
    at = tables.DateTimeColumn(verbose_name="When (ET)", linkify=True)
    document = tables.Column(verbose_name="File", default="Typed", order_by="document__name")
    by = tables.Column(order_by="by__name")
    done = tables.Column(verbose_name="Offers checked")
    finished = tables.Column(verbose_name="State")

    def render_finished(self, record: OfferCheck) -> str:
        return "Failed" if record.failure else "Finished" if record.finished else "Under way"


class CheckFilter(django_filters.FilterSet):
    file = django_filters.CharFilter("document__name", "icontains", label="File name")


class Checks(ListPage):
    title = "Offer checks"
    lead = "Only your organisation sees these."
    table_class = CheckTable
    filter_class = CheckFilter
    empty = "No offers have been checked yet."
    export_header = ("When (ET)", "File", "By", "Offers checked", "Finished", "Failure")

    def export_row(self, row: OfferCheck) -> tuple[object, ...]:
        return (row.at, row.document and row.document.name, row.by.name, row.done, row.finished, row.failure)

    def rows(self) -> QuerySet[Any]:
        return OfferCheck.objects.visible_to(self.user).select_related("document", "by")


class ResultTable(tables.Table):
    position = tables.TemplateColumn(template_name="checks/row.html", verbose_name="Row")
    unit = tables.TemplateColumn(template_name="checks/unit.html", order_by=("unit__name", "unit_given"))
    seller = tables.Column(verbose_name="Market Seller", order_by="seller__name")
    day = tables.TemplateColumn(template_name="checks/when.html", verbose_name="Operating Day")
    verdict = tables.TemplateColumn(template_name="checks/verdict.html", attrs={"td": {"class": "w-50"}})


class ResultFilter(SellerFilter):
    verdict = django_filters.ChoiceFilter(choices=Verdict.choices, empty_label="Any", label="Verdict")
    unit = django_filters.CharFilter(method="by_unit", label="Unit")
    day = django_filters.DateFilter(label="Operating Day", widget=DayInput)

    def by_unit(self, results: QuerySet[Any], name: str, text: str) -> QuerySet[Any]:
        return results.filter(
            Q(unit_given__icontains=text) | Q(unit__name__icontains=text) | Q(unit__code__icontains=text)
        )


class Results(OfCheck, ListPage):
    title = "Offer check results"
    template_name = "checks/results.html"
    table_class = ResultTable
    filter_class = ResultFilter
    empty = "No offer was checked."
    export_header = export.HEADER

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        if self.check.finished:
            return super().get(request, **kwargs)
        self.title, self.template_name = "Checking offers", "checks/progress.html"
        response = self.show()
        response["Refresh"] = str(REFRESH_SECONDS)
        return response

    def rows(self) -> QuerySet[Any]:
        return recording.results_of(self.check).select_related("unit", "seller")

    def export_row(self, row: CheckedOffer) -> Sequence[object]:
        return export.export_row(row)

    def context(self) -> dict[str, Any]:
        check = self.check
        if not check.finished:
            return {"check": check}
        counts = dict(check.results.order_by().values_list("verdict").annotate(Count("pk")))
        may_record = recording.may_record(self.user) and not check.failure
        return {
            "check": check,
            "summary": [(verdict, counts[verdict]) for verdict in Verdict if verdict in counts],
            "can_record": may_record and recording.recordable(check).exists(),
            "again": _retyping(check.results.get()) if check.total == 1 == check.done and not check.document_id else "",
        }


def _retyping(result: CheckedOffer) -> str:
    """The form's address, filled in with this offer."""
    given = {"unit": result.unit_id, "day": result.day, "fuel": result.fuel, "stage": result.stage}
    typed: dict[str, object] = {**given, "hours": f"{result.from_he}-{result.to_he}", "shape": result.shape}
    lines = result.comparisons[0].lines if result.comparisons else []
    typed |= {"no_load" if line.component == NO_LOAD else "start": line.offered for line in lines if line.mw is None}
    for n, line in enumerate((line for line in lines if line.component == PRICE), 1):
        typed |= {f"mw{n}": line.mw, f"price{n}": line.offered}
    return f"{reverse('offer_check')}?{urlencode(typed)}"
