"""Choose, preview, confirm: one form, carried from each page to the next."""

from collections.abc import Collection
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.urls import reverse

from fcp import words
from fcp.accounts.models import User
from fcp.pages.views import ActionPage
from fcp.refusal import Refusal
from reviews import periods
from reviews.bulk import forms, steps
from reviews.expiry.queries import confirmed
from reviews.policies.models import Policy, State
from units.registry.models import Fuel, Unit


class BulkPage(ActionPage):
    template_name = "bulk/choose.html"
    form_class: type[forms.StepForm]
    filter_class: Any
    noun: tuple[str, str]
    detail_heading: str
    empty: str

    def allows(self, user: User) -> bool:
        return user.is_pjm

    def subject(self) -> object:
        return self.noun[1].capitalize()

    def back(self) -> str:
        return reverse(self.noun[1])

    def candidates(self) -> QuerySet[Any]:
        raise NotImplementedError

    def detail(self, record: Any) -> str:
        raise NotImplementedError

    def show(self, ticked: Collection[str] | None = None, **extra: Any) -> HttpResponse:
        """`ticked` is what a bound form says, unless given. A new form has every row ticked."""
        form, filters = extra["form"], self.filter_class(self.request.GET, self.candidates(), request=self.request)
        found = filters.qs if filters.is_valid() else filters.queryset.none()
        if ticked is None and form.is_bound:
            ticked = set(form.data.getlist("ticked"))
        rows = [(row, self.detail(row), ticked is None or str(row.pk) in ticked) for row in found[: steps.MOST]]
        return super().show(filters=filters.form, rows=rows, found=found.count(), **extra)

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        wanted, posted = request.POST.get("do"), request.POST.copy()
        if wanted == "apply":
            return super().post(request, **kwargs)
        if wanted in ("all", "none", "edit"):
            ticked = {"all": None, "none": set(), "edit": set(posted.getlist("ticked"))}[wanted]
            return self.show(ticked, form=self.form_class(initial=posted.dict()))
        if wanted == "drop":
            refused = set(posted.getlist("refused"))
            posted.setlist("ticked", [pk for pk in posted.getlist("ticked") if pk not in refused])
        form = self.form_class(posted)
        if form.is_valid():
            try:
                step = form.step_of(form.cleaned_data)
                preview = steps.preview(self.user, self.now, step, form.cleaned_data["ticked"])
                count = words.count(len(preview.outcomes), *self.noun)
                page = {"view": self, "form": form, "preview": preview, "count": count}
                return render(request, "bulk/preview.html", page)
            except Refusal as refusal:
                form.refuse(refusal)
        return self.show(form=form)

    def perform(self, data: dict[str, Any]) -> None:
        step = self.form_class.step_of(data)
        count = steps.apply(self.user, self.now, step, data["ticked"], previewed=data["previewed"])
        messages.success(self.request, f"Applied to {words.count(count, *self.noun)}.")


class MoveExpirations(BulkPage):
    title = "Move expiration dates"
    lead = (
        f"For a business rule change. An earlier date needs {periods.EXPIRATION_NOTICE_DAYS} days' notice "
        "(§2.2.1.2(a))."
    )
    form_class: type[forms.StepForm] = forms.MoveForm
    filter_class = forms.PolicyFilter
    noun = ("policy", "policies")
    detail_heading = "Expires"
    empty = "No approved policy matches."

    def candidates(self) -> QuerySet[Any]:
        approved = Policy.objects.visible_to(self.user).filter(state=State.APPROVED)
        return approved.select_related("seller").order_by("seller__name", "pk")

    def detail(self, record: Any) -> str:
        return words.day(record.expires_on)


class ExtendConfirmed(MoveExpirations):
    title = "Extend confirmed policies"
    lead = "Their sellers have confirmed that they still comply (§2.2.1)."
    form_class = forms.ExtendForm
    empty = "No confirmed policy matches."

    def candidates(self) -> QuerySet[Any]:
        return super().candidates().filter(confirmed())


class AssignPoints(BulkPage):
    title = "Assign a pricing point to many units"
    lead = "From today it prices their temporary offers for one fuel (§2.2.1.3)."
    form_class = forms.PointForm
    filter_class = forms.UnitFilter
    noun = ("unit", "units")
    detail_heading = "Present points"
    empty = "No unit matches."

    def initial(self) -> dict[str, Any]:
        return {"fuel": self.request.GET.get("fuel")}

    def candidates(self) -> QuerySet[Any]:
        units = Unit.objects.visible_to(self.user).in_service(self.today).exclude(latest__fuels=[])
        return units.select_related("seller", "latest").prefetch_related("pricing_points")

    def detail(self, record: Any) -> str:
        points = {point.fuel: point.name for point in record.pricing_points.all()}
        return "; ".join(f"{Fuel(fuel).label}: {points.get(fuel, 'none')}" for fuel in record.current.fuels)
