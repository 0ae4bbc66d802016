from collections.abc import Iterator, Sequence
from datetime import date
from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import F, Q, QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.template.loader import render_to_string

from fcp import words
from fcp.pages import charts
from fcp.pages.lists import ListPage, SellerFilter, csv_download
from reviews.monthly import clocks
from reviews.monthly.models import FuelReviewClock
from reviews.offers.band import band
from reviews.offers.cost_views import DayForm, cost_panels
from reviews.offers.standing import Standing, timeline_of, with_standing
from reviews.offers.temporary import DayOffer, FuelOffer, day_offer, hours_ending
from reviews.policies.models import Policy
from reviews.policies.queries import days_left
from units.registry.models import Fuel, Shape, Unit
from units.registry.views import AboutUnit


class UnitTable(tables.Table):
    name = tables.Column("Unit", linkify=True)
    standing = tables.Column("Standing today")
    code = tables.Column("Unit ID")
    seller = tables.Column(order_by="seller__name")
    fuels = tables.Column(accessor="latest__fuel_labels", order_by="latest__fuels", verbose_name="Fuels")
    max_mw = tables.Column("MW", accessor="latest__max_mw")
    review_due = tables.DateColumn(verbose_name="Fuel review due")

    def render_fuels(self, value: list[str]) -> str:
        return ", ".join(value)

    def render_standing(self, value: str) -> str:
        return render_to_string("units/standing.html", {"standing": Standing(value)})

    def render_max_mw(self, value: Any) -> str:
        return words.number(value)


class UnitFilter(SellerFilter):
    text = django_filters.CharFilter(label="Name or ID", method="search")
    standing = django_filters.ChoiceFilter(choices=Standing.choices, empty_label="Any", label="Standing")
    fuel = django_filters.ChoiceFilter(choices=Fuel.choices, empty_label="Any", label="Fuel", method="burning")

    def search(self, units: QuerySet[Unit], name: str, text: str) -> QuerySet[Unit]:
        return units.filter(Q(name__icontains=text) | Q(code__icontains=text))

    def burning(self, units: QuerySet[Unit], name: str, fuel: str) -> QuerySet[Unit]:
        return units.filter(latest__fuels__contains=[fuel])


class Units(ListPage):
    title = "Units"
    template_name = "units/list.html"
    table_class = UnitTable
    filter_class = UnitFilter
    empty = "No units yet. A Market Seller adds its units first."
    export_header = ("Unit ID", "Unit", "Market Seller", "Technology", "Fuels", "MW", "Standing", "Fuel review due")

    def rows(self) -> QuerySet[Any]:
        units = Unit.objects.visible_to(self.user).select_related("seller", "latest")
        return with_standing(units, self.today).annotate(review_due=F("fuel_review_clock__due_on"))

    def export_row(self, row: Any) -> Sequence[object]:
        what = (row.get_technology_display(), ", ".join(row.current.fuel_labels), row.current.max_mw.normalize())
        return (row.code, row.name, row.seller.name, *what, Standing(row.standing).label, row.review_due)


class UnitPage(AboutUnit):
    template_name = "units/unit.html"

    @cached_property
    def form(self) -> DayForm:
        return DayForm(self.request.GET.dict() | {"day": self.request.GET.get("day") or self.today})

    @property
    def day(self) -> date:
        return (self.form.is_valid() and self.form.cleaned_data["day"]) or self.today

    def context(self) -> dict[str, Any]:
        timeline = timeline_of(self.unit)
        offer = day_offer(timeline, self.day, self.today)
        review = FuelReviewClock.objects.visible_to(self.user).filter(unit=self.unit).first()
        return {
            "unit": self.unit,
            "form": self.form,
            "standing": timeline.on(self.day),
            "known_at": self.form.known_at(),
            "cost_panels": cost_panels(timeline.on(self.day), self.form.known_at()),
            "band": band(timeline, self.day),
            "offer": offer,
            "fuel_offers": [(fuel, _chart(fuel)) for fuel in offer.fuels],
            "points": reversed(timeline.points),
            "policies": Policy.objects.visible_to(self.user).filter(scope__unit=self.unit).distinct(),
            "review": review and {"left": days_left(review.due_on, self.today), "why": clocks.why(review)},
            "make_whole": self.unit.make_whole.select_related("rebuttal__policy"),
        }


def _chart(fuel: FuelOffer) -> dict[str, Any] | None:
    lines = {f"Hours ending {period.from_he} to {period.to_he}": period.prices for period, _ in fuel.periods()}
    outputs, stepped = fuel.specification.offer_outputs, fuel.specification.shape != Shape.SLOPED
    return (
        charts.by_output(f"{fuel.label} offer by output", "$/MWh", outputs, lines, stepped=stepped) if lines else None
    )


class TemporaryOfferDownload(AboutUnit):
    header = (
        "Unit ID",
        "Operating Day",
        "Basis",
        "Fuel",
        "Hour ending (ET)",
        "MW",
        "Price ($/MWh)",
        "No-load ($/h)",
        "Fuel price ($/MMBtu)",
        "Settle",
        "Trade date",
        "Pricing point",
        "Note",
    )

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        offer = day_offer(timeline_of(self.unit), kwargs["day"], self.today)
        name = f"{self.unit.code} {'what-if' if offer.what_if else 'temporary offer'} {offer.day}"
        return csv_download(name, self.header, self.rows(offer))

    def rows(self, offer: DayOffer) -> Iterator[Sequence[object]]:
        for fuel in offer.fuels:
            lead = (self.unit.code, offer.day, "What-if" if offer.what_if else "Temporary offer", fuel.label)
            point = fuel.point and fuel.point.name
            if fuel.offer is None:
                yield (*lead, *[None] * 7, point, fuel.problem)
                continue
            note = "The settle is stale." if fuel.offer.stale else None
            for period, settle in fuel.periods():
                trail = (period.no_load, period.fuel_price, settle, period.trade_date, point, note)
                for hour in hours_ending(period):
                    for mw, price in zip(fuel.specification.offer_outputs, period.prices, strict=True):
                        yield (*lead, hour, mw.normalize(), price, *trail)
