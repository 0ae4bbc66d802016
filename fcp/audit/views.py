from collections.abc import Sequence
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet

from fcp.audit.models import Entry
from fcp.pages.forms import DayInput
from fcp.pages.lists import ListPage


class EntryTable(tables.Table):
    number = tables.Column("Entry")
    at = tables.DateTimeColumn(attrs={"td": {"class": "text-nowrap"}})
    actor_name = tables.TemplateColumn(template_name="audit/who.html", verbose_name="Who")
    summary = tables.Column(orderable=False, attrs={"td": {"class": "prose"}})
    revision = tables.Column(orderable=False)


class EntryFilter(django_filters.FilterSet):
    summary = django_filters.CharFilter(lookup_expr="icontains", label="Text")
    actor_name = django_filters.CharFilter(lookup_expr="icontains", label="Who")
    since = django_filters.DateFilter("at", "date__gte", label="From", widget=DayInput)
    until = django_filters.DateFilter("at", "date__lte", label="To", widget=DayInput)


class Log(ListPage):
    title = "Log"
    lead = "Who did what, when, and on which revision. Entries are only ever added, and each is chained to the last."
    table_class = EntryTable
    filter_class = EntryFilter
    export_header = (
        "Entry",
        "When (ET)",
        "Recorded (ET)",
        "Who",
        "Organisation",
        "Action",
        "What",
        "Revision",
        "Previous hash",
        "Hash",
    )

    def rows(self) -> QuerySet[Any]:
        return Entry.objects.visible_to(self.user)

    def export_row(self, row: Entry) -> Sequence[object]:
        who = (row.actor_name, row.actor_organisation)
        what = (row.action, row.summary, row.revision)
        return (row.number, row.at, row.recorded_at, *who, *what, row.previous_hash, row.hash)
