from collections.abc import Sequence
from typing import Any

import django_filters
import django_tables2 as tables
from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404
from django.urls import reverse

from fcp.accounts.models import User
from fcp.pages.lists import ListPage, SellerFilter
from fcp.pages.views import ActionPage
from reviews import periods
from reviews.monthly.actions import record_fuel_reviews, spell_costs
from reviews.monthly.forms import FuelReviewForm
from reviews.monthly.models import FuelReview
from reviews.offers.policy_cost import delivered_costs
from reviews.policies.models import Coverage
from units.registry.models import Unit


class ReviewTable(tables.Table):
    day = tables.DateColumn(attrs={"td": {"class": "text-nowrap"}})
    unit = tables.Column(linkify=True)
    seller = tables.Column("Market Seller")
    costs = tables.Column("Cost", orderable=False)
    checked = tables.Column(orderable=False, attrs={"td": {"class": "prose"}})
    needs_update = tables.Column()

    def render_costs(self, record: FuelReview) -> str:
        return spell_costs(record.costs, record.computed)

    def render_needs_update(self, value: bool) -> str:
        return "Yes" if value else "No"


class ReviewFilter(SellerFilter):
    unit = django_filters.CharFilter("unit__name", "icontains", label="Unit")


class FuelReviews(ListPage):
    title = "Fuel cost reviews"
    lead = (
        "Each unit's fuel cost is reviewed every month, "
        f"and within {periods.FUEL_REVIEW_DAYS} days of the last review (§2.2.2)."
    )
    template_name = "monthly/list.html"
    table_class = ReviewTable
    filter_class = ReviewFilter
    empty = "No reviews yet. They fall due once a policy covers a unit."
    export_header = ("Reviewed", "Unit ID", "Unit", "Market Seller", "Cost", "What was checked", "Needs an update")

    def rows(self) -> QuerySet[Any]:
        return FuelReview.objects.visible_to(self.user).select_related("unit", "seller")

    def export_row(self, row: FuelReview) -> Sequence[object]:
        unit = (row.unit.code, row.unit.name, row.seller.name)
        return (row.day, *unit, spell_costs(row.costs, row.computed), row.checked, "Yes" if row.needs_update else "No")


class RecordReview(ActionPage):
    title = "Record a fuel cost review"
    template_name = "monthly/record.html"
    form_class = FuelReviewForm
    button = "Record the review"
    consequence = "A review bears today's date, and cannot be changed afterwards."
    done = "Review recorded."

    def allows(self, user: User) -> bool:
        return user.is_seller

    def back(self) -> str:
        return reverse("fuel_reviews")

    def form_arguments(self) -> dict[str, Any]:
        units = Unit.objects.visible_to(self.user).select_related("latest", "fuel_review_clock")
        timed = list(units.exclude(fuel_review_clock=None).order_by("fuel_review_clock__due_on", "name"))
        if wanted := self.request.GET.get("unit"):
            timed = [unit for unit in timed if str(unit.pk) == wanted]
            if not timed:
                raise Http404
        return {
            "units": timed,
            "computed": delivered_costs(units.filter(pk__in=[unit.pk for unit in timed]), self.today),
        }

    def perform(self, data: dict[str, Any]) -> str | None:
        record_fuel_reviews(self.user, self.now, **data)
        wanting = [review.unit for review in data["reviews"] if review.needs_update]
        cover = Coverage.objects.visible_to(self.user).filter(unit__in=wanting, during__contains=self.today).first()
        if cover is None:
            return None
        messages.info(
            self.request, f"You found that {cover.policy} needs an update. You can start it here, or later from Home."
        )
        return f"{reverse('policy_new')}?copy={cover.policy_id}"
