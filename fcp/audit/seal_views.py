from collections.abc import Sequence
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404

from fcp.audit.models import Verification
from fcp.pages.forms import DayInput
from fcp.pages.lists import ListPage
from fcp.pages.views import Page


class SealTable(tables.Table):
    day = tables.DateColumn(verbose_name="Day", attrs={"td": {"class": "text-nowrap"}})
    at = tables.DateTimeColumn(verbose_name="Verified", attrs={"td": {"class": "text-nowrap"}})
    entries = tables.Column()
    fault = tables.TemplateColumn(template_name="audit/seal.html", verbose_name="Result")


class SealFilter(django_filters.FilterSet):
    since = django_filters.DateFilter("day", "gte", label="From", widget=DayInput)
    until = django_filters.DateFilter("day", "lte", label="To", widget=DayInput)


class Seals(ListPage):
    title = "Seals"
    lead = "Each night the log is verified and sealed. A seal kept elsewhere can later show that it was not rewritten."
    table_class = SealTable
    filter_class = SealFilter
    empty = "No day has been sealed yet. The first seal is made after midnight, Eastern time."
    export_header = ("Day", "Verified (ET)", "Entries", "Last hash", "Fault")

    def rows(self) -> QuerySet[Any]:
        return Verification.objects.all()

    def export_row(self, row: Verification) -> Sequence[object]:
        return (row.day, row.at, row.entries, row.last_hash, row.fault_for(self.user))


class SealDownload(Page):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        seal = get_object_or_404(Verification, day=kwargs["day"], fault="").seal
        headers = {"Content-Disposition": f'attachment; filename="seal-{seal.day}.txt"'}
        return HttpResponse(seal.text, content_type="text/plain; charset=utf-8", headers=headers)
