from collections.abc import Sequence
from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.contrib import messages
from django.db.models import Count, Exists, Max, Min, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.shortcuts import get_object_or_404
from django.urls import reverse

from fcp import words
from fcp.accounts.models import User
from fcp.pages import charts
from fcp.pages.forms import DayInput
from fcp.pages.lists import ListPage, SellerFilter
from fcp.pages.views import ActionPage, Page
from units.prices import actions
from units.prices.forms import OwnSeriesForm, PriceForm, SeriesForm
from units.prices.keeping import keeps
from units.prices.models import Delivery, Price, Series, SeriesKind


class SeriesTable(tables.Table):
    name = tables.Column("Series", linkify=True)
    kind = tables.Column("Holds")
    owner = tables.Column("Kept by", accessor="owner__name", default="PJM")
    source = tables.Column("Source")
    unit = tables.Column()
    days = tables.Column("Days")
    first = tables.DateColumn(verbose_name="From")
    last = tables.DateColumn(verbose_name="Latest")


class SeriesFilter(SellerFilter):
    seller_field = "owner"

    name = django_filters.CharFilter(lookup_expr="icontains", label="Name")
    kind = django_filters.ChoiceFilter(choices=SeriesKind.choices, label="Holds", empty_label="Any")


class SeriesList(ListPage):
    title = "Prices"
    lead = "PJM's indexes are open to the market. A Market Seller keeps its own indexes, quotes and fuel deliveries."
    template_name = "prices/list.html"
    table_class = SeriesTable
    filter_class = SeriesFilter
    empty = "No prices yet. Import a price file, or add a series and type them in."
    export_header = ("Series", "Holds", "Kept by", "Source", "Unit", "Days", "From", "Latest")

    def rows(self) -> QuerySet[Any]:
        prices = Price.objects.filter(series=OuterRef("pk")).values("series")
        deliveries = Delivery.objects.filter(series=OuterRef("pk"), struck_out=False)
        later = Delivery.objects.filter(
            series=OuterRef("series"), reference=OuterRef("reference"), version__gt=OuterRef("version")
        )
        standing = deliveries.exclude(Exists(later)).values("series")

        def over_days(total: Any, **options: Any) -> Coalesce:
            sources = ((prices, "trade_date"), (standing, "day"))
            return Coalesce(*(Subquery(rows.annotate(it=total(day, **options)).values("it")) for rows, day in sources))

        series = Series.objects.visible_to(self.user).select_related("owner").order_by("name")
        return series.annotate(days=over_days(Count, distinct=True), first=over_days(Min), last=over_days(Max))

    def export_row(self, row: Any) -> Sequence[object]:
        kept_by = row.owner or "PJM"
        return row.name, row.get_kind_display(), kept_by, row.source, row.unit, row.days or 0, row.first, row.last


class AboutSeries(Page):
    kind = ""  # of series that the page is for, if not any

    @cached_property
    def series(self) -> Series:
        visible = Series.objects.visible_to(self.user)
        return get_object_or_404(visible.filter(kind=self.kind) if self.kind else visible, pk=self.kwargs["pk"])

    @property
    def keeps_it(self) -> bool:
        return keeps(self.user, self.series)

    def subject(self) -> object:
        return self.series

    def back(self) -> str:
        return self.series.get_absolute_url()


class VersionTable(tables.Table):
    version = tables.Column("Status")
    recorded_at = tables.DateTimeColumn()
    upload = tables.Column("From", accessor="upload__document__name", default="Typed in")

    def render_version(self, record: Any) -> str:
        return status(record)


class PriceTable(VersionTable):
    trade_date = tables.DateColumn()
    value = tables.Column()

    class Meta:
        sequence = ("trade_date", "value", "...")

    def render_value(self, value: Any) -> str:
        return words.dollars(value)


def status(price: Any) -> str:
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
    line = "Settle"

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
        title = f"{self.line}s of {self.series}"
        return {"chart": settles and charts.by_day(title, self.series.unit, {self.line: settles})}


class PriceAction(ActionPage):
    def allows(self, user: User) -> bool:
        return user.is_pjm or user.is_seller

    def subject(self) -> object:
        return "Prices"

    def back(self) -> str:
        return reverse("prices")


class SeriesAction(AboutSeries, ActionPage):
    def allows(self, user: User) -> bool:
        return self.keeps_it


class AddSeries(PriceAction):
    title = button = "Add a series"
    done = "Series added."

    @property
    def form_class(self) -> Any:  # type: ignore[override]
        return OwnSeriesForm if self.user.is_seller else SeriesForm

    @property
    def consequence(self) -> str:  # type: ignore[override]
        return "The MMU and PJM can read your series. Other Market Sellers cannot." if self.user.is_seller else ""

    def perform(self, data: dict[str, Any]) -> str:
        return actions.add_series(self.user, self.now, **data).get_absolute_url()


class EnterPrice(SeriesAction):
    kind = SeriesKind.INDEX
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
