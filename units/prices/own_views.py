"""The pages of a seller's book of quotes and of its stock's deliveries."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.contrib import messages
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.html import format_html

from fcp import words
from fcp.documents.storing import download
from fcp.pages import charts
from fcp.pages.forms import DayInput
from units.prices import actions, changes
from units.prices.batches import header_for
from units.prices.books import Books
from units.prices.forms import DeliveryForm, QuoteForm
from units.prices.models import Delivery, Price, SeriesKind
from units.prices.views import AboutSeries, PriceTable, SeriesAction, SeriesPage, VersionTable, status

AVERAGE_PLACES = 6


class QuoteTable(PriceTable):
    trade_date = tables.DateColumn(verbose_name="Operating Day")
    supplier = tables.Column()
    evidence = tables.Column(
        "Evidence",
        accessor="evidence__name",
        linkify=lambda record: reverse("quote_evidence", args=[record.series_id, record.pk]),
    )

    class Meta:
        sequence = ("trade_date", "value", "supplier", "evidence", "...")


class QuotesPage(SeriesPage):
    title = "Quotes"
    table_class = QuoteTable
    empty = "No quotes yet."
    line = "Quote"

    @property
    def export_header(self) -> Sequence[str]:  # type: ignore[override]
        return [*header_for(self.series), "Evidence"]

    def rows(self) -> QuerySet[Any]:
        return super().rows().select_related("evidence")

    def export_row(self, row: Price) -> Sequence[object]:
        return (*super().export_row(row), row.supplier, row.evidence)


class Evidence(AboutSeries):
    kind = SeriesKind.QUOTES

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        quote = get_object_or_404(self.series.prices, pk=kwargs["quote"])
        assert quote.evidence
        return download(quote.evidence)


class DeliveryTable(VersionTable):
    day = tables.DateColumn()
    reference = tables.Column()
    quantity = tables.Column()
    price = tables.Column()
    on_hand = tables.Column("Stock before")
    average = tables.Column("Average after that day", orderable=False, empty_values=())
    change = tables.Column(orderable=False, empty_values=())

    class Meta:
        sequence = ("day", "reference", "quantity", "price", "on_hand", "average", "...", "change")

    def __init__(self, *args: Any, page: "StockPage", exclude: Sequence[str]) -> None:
        super().__init__(*args, exclude=exclude if page.keeps_it else (*exclude, "change"))
        self.view = page

    def render_quantity(self, value: Decimal) -> str:
        return words.number(value)

    render_on_hand = render_quantity

    def render_price(self, value: Decimal) -> str:
        return words.dollars(value)

    def render_version(self, record: Any) -> str:
        return "Struck out" if record.struck_out and not record.corrected else status(record)

    def render_average(self, record: Any) -> str:
        return "—" if record.corrected or record.struck_out else words.dollars(self.view.averages[record.day])

    def render_change(self, record: Any) -> str:
        if record.corrected:
            return ""
        link = '<a href="{0}" aria-label="{1} {2}" class="me-2 text-nowrap">{1}</a> '
        place, deed = [record.series_id, record.pk], "Restore" if record.struck_out else "Correct"
        correct = format_html(link, reverse("delivery_correct", args=place), deed, record.reference)
        strike = format_html(link, reverse("delivery_strike", args=place), "Strike out", record.reference)
        return correct if record.struck_out else correct + strike


class DeliveryFilter(django_filters.FilterSet):
    since = django_filters.DateFilter("day", "gte", label="From", widget=DayInput)
    until = django_filters.DateFilter("day", "lte", label="To", widget=DayInput)


class StockPage(SeriesPage):
    title = "Deliveries"
    filter_class = DeliveryFilter
    empty = "No deliveries yet."

    def table_class(self, rows: QuerySet[Any], exclude: Sequence[str]) -> DeliveryTable:  # type: ignore[override]
        return DeliveryTable(rows, page=self, exclude=exclude)

    @property
    def export_header(self) -> Sequence[str]:  # type: ignore[override]
        return [*header_for(self.series), f"Average after that day ({self.series.unit})"]

    @cached_property
    def averages(self) -> dict[date, Decimal]:
        """The stock's weighted average cost at the end of each day with a delivery, as a method would find it."""
        books = Books(self.today, self.today)
        days = sorted({delivery.day for delivery in books.deliveries(self.series.pk) if not delivery.struck_out})
        stocks = ((day, books.stock(self.series.pk, date.min, day)) for day in days)
        scale = 10**AVERAGE_PLACES
        return {day: Decimal(round(stock.average * scale)) / scale for day, stock in stocks if stock}

    def rows(self) -> QuerySet[Any]:
        deliveries = Delivery.objects.visible_to(self.user).filter(series=self.series)
        later = Exists(deliveries.filter(reference=OuterRef("reference"), version__gt=OuterRef("version")))
        shown = deliveries.exclude(later).filter(struck_out=False) if "format" in self.request.GET else deliveries
        shown = shown.select_related("upload__document").order_by("-day", "-reference", "-version")
        return shown.annotate(corrected=later)

    def export_row(self, row: Any) -> Sequence[object]:
        on_hand = None if row.on_hand is None else row.on_hand.normalize()
        return row.day, row.quantity.normalize(), row.price.normalize(), row.reference, on_hand, self.averages[row.day]

    def context(self) -> dict[str, Any]:
        days = set(DeliveryFilter(self.request.GET, self.series.deliveries.all()).qs.values_list("day", flat=True))
        line = {day: average for day, average in self.averages.items() if day in days}
        title = f"Weighted average cost of {self.series}"
        return {"chart": line and charts.by_day(title, self.series.unit, {"Weighted average cost": line})}


class AnySeries(AboutSeries):
    """A series has one address, whatever it holds."""

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        pages: dict[str, type[SeriesPage]] = {SeriesKind.QUOTES: QuotesPage, SeriesKind.DELIVERIES: StockPage}
        return pages.get(self.series.kind, SeriesPage).as_view()(request, **kwargs)


class EnterQuote(SeriesAction):
    title = "Enter a quote"
    kind = SeriesKind.QUOTES
    form_class = QuoteForm
    consequence = "If the day already has a quote, this is kept as its correction, and the earlier one stays on record."

    def form_arguments(self) -> dict[str, Any]:
        return {"series": self.series}

    def perform(self, data: dict[str, Any]) -> None:
        done = actions.enter_quote(self.user, self.now, self.series, **data)
        messages.success(self.request, f"{self.series}: {done}.")


class EnterDelivery(SeriesAction):
    title = "Record a delivery"
    kind = SeriesKind.DELIVERIES
    form_class = DeliveryForm
    consequence = (
        "If the reference is already here, this is kept as its correction, and the earlier one stays on record."
    )

    def form_arguments(self) -> dict[str, Any]:
        return {"series": self.series}

    def perform(self, data: dict[str, Any]) -> None:
        done = actions.record_deliveries(self.user, self.now, self.series, [changes.DeliveryRow(**data)])
        messages.success(self.request, f"{self.series}: {done}.")


class AboutDelivery(SeriesAction):
    kind = SeriesKind.DELIVERIES

    @cached_property
    def delivery(self) -> Delivery:
        """As it now stands, whichever version the link named."""
        named = get_object_or_404(self.series.deliveries, pk=self.kwargs["delivery"])
        return self.series.deliveries.filter(reference=named.reference).latest("version")


class CorrectDelivery(AboutDelivery, EnterDelivery):
    title = "Correct a delivery"
    consequence = "The delivery will count with these figures, and the earlier ones stay on record."

    def initial(self) -> dict[str, Any]:
        return changes.as_row(self.delivery)._asdict()

    def make_form(self, data: Any) -> Any:
        form = super().make_form(data)
        form.fields["reference"].disabled = True
        return form


class StrikeOutDelivery(AboutDelivery):
    title = "Strike out a delivery"
    button = "Strike out"
    done = "Delivery struck out."
    grave = True

    @property
    def consequence(self) -> str:  # type: ignore[override]
        return f"{changes.as_row(self.delivery)}. It will stay on record, and no longer count in the average cost."

    def perform(self, data: dict[str, Any]) -> None:
        actions.strike_out_delivery(self.user, self.now, self.series, self.delivery.reference)
