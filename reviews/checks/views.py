"""The pages that start a check, and the one that records its findings."""

from functools import cached_property
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Count
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse

from fcp import clock, words
from fcp.accounts.models import User
from fcp.pages.lists import csv_download
from fcp.pages.views import ActionPage, Page
from reviews.checks import actions, recording
from reviews.checks.forms import OfferFileForm, OfferForm
from reviews.checks.reader import TEMPLATE
from reviews.checks.results import OfCheck


class CheckPage(ActionPage):
    @property
    def privacy(self) -> str:
        if self.user.sees_market:
            return "Only your organisation sees the check. Recording findings from it is a separate step."
        return "This is a private trial. Only your company sees it, and it leaves no finding."


class TypeOffer(CheckPage):
    title = "Offer check"
    lead = "Whether a cost-based offer is within what the unit's standing allows that day, to the cent."
    template_name = "checks/type.html"
    form_class = OfferForm
    button = "Check the offer"

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        return super().get(request, **kwargs) if actions.may_check(self.user) else redirect("offer_checks")

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        if not actions.may_check(self.user):
            raise PermissionDenied
        return super().post(request, **kwargs)

    def initial(self) -> dict[str, Any]:
        return {"day": self.today + clock.DAY} | self.request.GET.dict()

    def form_arguments(self) -> dict[str, Any]:
        return {"user": self.user}

    def perform(self, data: dict[str, Any]) -> str:
        return actions.check_rows(self.user, self.now, [data["offered"]]).get_absolute_url()


class UploadOffers(CheckPage):
    title = "Check a file of offers"
    template_name = "checks/upload.html"
    form_class = OfferFileForm
    button = "Check the file"

    def allows(self, user: User) -> bool:
        return actions.may_check(user)

    def back(self) -> str:
        return reverse("offer_check")

    def perform(self, data: dict[str, Any]) -> str:
        return actions.check_file(self.user, self.now, **data).get_absolute_url()


class Template(Page):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        return csv_download("offers", TEMPLATE, [])


class RecordFindings(OfCheck, ActionPage):
    title = "Record findings"
    template_name = "checks/record.html"
    consequence = "A finding cannot be changed or removed. Each seller is told of its own, in one message."
    button = "Record findings"
    grave = True

    def allows(self, user: User) -> bool:
        return bool(self.check) and recording.may_record(user)

    def subject(self) -> object:
        return self.check

    def back(self) -> str:
        return self.check.get_absolute_url()

    @cached_property
    def positions(self) -> list[int] | None:
        if "all" in self.request.GET:
            return None
        return [int(row) for row in self.request.GET.getlist("row") if row.isdecimal() and len(row) < 10]

    def context(self) -> dict[str, Any]:
        by_seller = recording.recordable(self.check, self.positions).order_by("seller__name").values("seller__name")
        return {"sellers": by_seller.annotate(offers=Count("fingerprint", distinct=True))}

    def perform(self, data: dict[str, Any]) -> None:
        count = recording.record_findings(self.user, self.now, self.check, self.positions)
        messages.success(self.request, f"Recorded {words.count(count, 'finding')}.")
