from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import F, Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase

from fcp import words
from fcp.accounts.models import User
from fcp.pages import charts
from fcp.pages.lists import ListPage, SellerFilter, csv_download
from fcp.pages.widgets import tag
from fcp.sql.prepared import prepared
from reviews.expiry.models import MakeWhole, Rebuttal
from reviews.monthly import clocks
from reviews.monthly.models import FuelReviewClock
from reviews.offers.band import band
from reviews.offers.cost_views import DayForm, cost_panels
from reviews.offers.standing import Standing, with_standing
from reviews.offers.temporary import DayOffer, FuelOffer, day_offer, hours_ending
from reviews.offers.unit_pages import AboutTimeline
from reviews.policies.models import Policy
from reviews.policies.queries import days_left
from reviews.transfers.queries import pending_transfers
from units.registry.models import Fuel, Shape, Unit
from units.worksheets import kinds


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
        return tag(value, Standing(value).label)

    def render_max_mw(self, value: Any) -> str:
        return words.number(value)


class UnitFilter(SellerFilter):
    text = django_filters.CharFilter(label="Name, plant or ID", method="search")
    standing = django_filters.ChoiceFilter(choices=Standing.choices, empty_label="Any", label="Standing")
    fuel = django_filters.ChoiceFilter(choices=Fuel.choices, empty_label="Any", label="Fuel", method="burning")

    def search(self, units: QuerySet[Unit], name: str, text: str) -> QuerySet[Unit]:
        return units.filter(Q(name__icontains=text) | Q(plant__icontains=text) | Q(code__icontains=text))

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


class UnitPage(AboutTimeline):
    template_name = "units/unit.html"

    @cached_property
    def form(self) -> DayForm:
        return DayForm(self.request.GET.dict() | {"day": self.request.GET.get("day") or self.seen_on})

    def context(self) -> dict[str, Any]:
        timeline, user = self.timeline, self.user
        day = (self.form.is_valid() and self.form.cleaned_data["day"]) or self.seen_on
        page = {
            "unit": self.unit,
            "form": self.form,
            "owned": user.sees_market or self.unit.seller == user.organisation,
        }
        page["owners"] = [owner for owner in timeline.owners if timeline.open_to(user, owner.first_day)]
        page["transfer"] = (
            pending_transfers(user, self.today).filter(unit=self.unit).first()
            if timeline.owners[-1].first_day > self.today
            else None
        )
        page["policies"] = _policies(user, self.unit.pk)
        page["filings"] = _filings(user, self.unit.pk)
        page["worksheet_kinds"] = [kind for kind in kinds.in_order() if kind.filed_as]
        if not self.may_see(day):
            return page
        standing, known_at = timeline.on(day), self.form.known_at()
        offer = day_offer(timeline, day, self.seen_on)
        review = next(iter(_review_clock(user, self.unit.pk)), None)
        return page | {
            "standing": standing,
            "known_at": known_at,
            "cost_panels": cost_panels(standing, known_at),
            "band": band(timeline, day, whole=user.sees_market),
            "offer": offer,
            "fuel_offers": [] if standing.retired else [(fuel, _chart(fuel)) for fuel in offer.fuels],
            "details": timeline.on(self.seen_on).specification,
            "points": [
                (p, timeline.open_to(user, p.since)) for p in reversed(timeline.points) if p.since <= self.seen_on
            ],
            "review": review and {"left": days_left(review.due_on, self.today), "why": clocks.why(review)},
            "make_whole": _make_whole(user, self.unit.pk),
        }


@prepared
def _policies(user: User, unit_id: int) -> QuerySet[Policy]:
    return Policy.objects.visible_to(user).filter(scope__unit=unit_id).distinct()


@prepared
def _filings(user: User, unit_id: int) -> QuerySet[Policy]:
    return Policy.with_filings.visible_to(user).filter(filing__unit=unit_id)


@prepared
def _review_clock(user: User, unit_id: int) -> QuerySet[FuelReviewClock]:
    return FuelReviewClock.objects.visible_to(user).filter(unit=unit_id)


@prepared
def _make_whole(user: User, unit_id: int) -> QuerySet[MakeWhole]:
    periods = MakeWhole.objects.filter(unit=unit_id, rebuttal__in=Rebuttal.objects.visible_to(user))
    return periods.select_related("rebuttal__policy")


def _chart(fuel: FuelOffer) -> dict[str, Any] | None:
    lines = {f"Hours ending {period.from_he} to {period.to_he}": period.prices for period, _ in fuel.periods()}
    outputs, stepped = fuel.specification.offer_outputs, fuel.specification.shape != Shape.SLOPED
    return (
        charts.by_output(f"{fuel.label} offer by output", "$/MWh", outputs, lines, stepped=stepped) if lines else None
    )


class TemporaryOfferDownload(AboutTimeline):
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
        if not self.may_see(kwargs["day"]):
            raise Http404
        offer = day_offer(self.timeline, kwargs["day"], self.seen_on)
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
