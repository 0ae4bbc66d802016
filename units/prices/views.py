from collections.abc import Sequence
from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.contrib import messages
from django.db.models import Count, Exists, Max, Min, OuterRef, QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse

from fcp import words
from fcp.accounts.models import User
from fcp.pages import charts
from fcp.pages.forms import DayInput
from fcp.pages.lists import ListPage
from fcp.pages.views import ActionPage, Page
from units.prices import actions
from units.prices.forms import PriceForm, SeriesForm
from units.prices.models import Price, Series


class SeriesTable(tables.Table):
    name = tables.Column("Series", linkify=True)
    source = tables.Column()
    unit = tables.Column()
    days = tables.Column("Days priced")
    first = tables.DateColumn(verbose_name="From")
    last = tables.DateColumn(verbose_name="Latest trade date")


class SeriesFilter(django_filters.FilterSet):
    name = django_filters.CharFilter(lookup_expr="icontains", label="Name")


class SeriesList(ListPage):
    title = "Prices"
    lead = "Daily index settles. PJM loads them, and they price the temporary offer."
    template_name = "prices/list.html"
    table_class = SeriesTable
    filter_class = SeriesFilter
    empty = "No prices yet. PJM imports a price file, or adds a series and types them in."

    def rows(self) -> QuerySet[Any]:
        dates = "prices__trade_date"
        series = Series.objects.visible_to(self.user).order_by("name")
        return series.annotate(days=Count(dates, distinct=True), first=Min(dates), last=Max(dates))


class AboutSeries(Page):
    @cached_property
    def series(self) -> Series:
        return get_object_or_404(Series.objects.visible_to(self.user), pk=self.kwargs["pk"])

    def subject(self) -> object:
        return self.series

    def back(self) -> str:
        return self.series.get_absolute_url()


class PriceTable(tables.Table):
    trade_date = tables.DateColumn()
    value = tables.Column()
    version = tables.Column("Status")
    recorded_at = tables.DateTimeColumn()
    upload = tables.Column("From", accessor="upload__document__name", default="Typed in")

    def render_value(self, value: Any) -> str:
        return words.dollars(value)

    def render_version(self, record: Any) -> str:
        return _status(record)


def _status(price: Any) -> str:
    return "Corrected since" if price.corrected else "Correction" if price.version > 1 else "As first recorded"


class PriceFilter(django_filters.FilterSet):
    since = django_filters.DateFilter("trade_date", "gte", label="From", widget=DayInput)
    until = django_filters.DateFilter("trade_date", "lte", label="To", widget=DayInput)


class SeriesPage(AboutSeries, ListPage):
    title = "Prices"
    template_name = "prices/series.html"
    table_class = PriceTable
    filter_class = PriceFilter
    empty = "No prices yet."

    @property
    def export_header(self) -> Sequence[str]:  # type: ignore[override]
        return ("Trade date", f"Price ({self.series.unit})")

    def rows(self) -> QuerySet[Any]:
        prices = Price.objects.visible_to(self.user).filter(series=self.series)
        later = Exists(prices.filter(trade_date=OuterRef("trade_date"), version__gt=OuterRef("version")))
        # The download holds each day's price as it stands, so that it can be imported again.
        shown = prices.exclude(later) if "format" in self.request.GET else prices
        return shown.annotate(corrected=later).select_related("upload__document").order_by("-trade_date", "-version")

    def export_row(self, row: Price) -> Sequence[object]:
        return (row.trade_date, row.value.normalize())

    def context(self) -> dict[str, Any]:
        settles = PriceFilter(self.request.GET, self.series.prices.all()).qs.settles()
        return {"chart": settles and charts.by_day(f"Settles of {self.series}", self.series.unit, {"Settle": settles})}


class PriceAction(ActionPage):
    def allows(self, user: User) -> bool:
        return user.is_pjm

    def back(self) -> str:
        return reverse("prices")


class AddSeries(PriceAction):
    title = button = "Add a series"
    form_class = SeriesForm
    done = "Series added."

    def perform(self, data: dict[str, Any]) -> str:
        return actions.add_series(self.user, self.now, **data).get_absolute_url()


class EnterPrice(AboutSeries, PriceAction):
    title = "Type in a price"
    form_class = PriceForm
    consequence = "If the day already has a price, this is kept as its correction, and the earlier one stays on record."

    def make_form(self, data: Any) -> Any:
        form = super().make_form(data)
        form.fields["value"].label = f"Settle price, {self.series.unit}"
        return form

    def perform(self, data: dict[str, Any]) -> None:
        changes = actions.enter_prices(self.user, self.now, self.series, {data["trade_date"]: data["value"]})
        messages.success(self.request, f"{self.series}: {changes}.")
