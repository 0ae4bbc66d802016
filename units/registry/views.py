from functools import cached_property
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.http import QueryDict
from django.urls import reverse

from fcp import words
from fcp.accounts.models import User
from fcp.audit.models import Entry
from fcp.audit.views import Log
from fcp.pages.forms import Form
from fcp.pages.views import ActionPage, Page, one_or_404
from fcp.sql.prepared import prepared
from units.prices.models import Series
from units.registry import actions
from units.registry.forms import PointsForm, UnitForm
from units.registry.models import Fuel, Unit, fuel_name


@prepared
def _unit(user: User, pk: int) -> QuerySet[Unit]:
    return Unit.objects.ever_held(user).filter(pk=pk).select_related("seller", "latest")


class AboutUnit(Page):
    @cached_property
    def unit(self) -> Unit:
        return one_or_404(_unit(self.user, self.kwargs["pk"]))

    def subject(self) -> object:
        return self.unit

    def back(self) -> str:
        return self.unit.get_absolute_url()


class AddUnit(ActionPage):
    title = button = "Add a unit"
    template_name = "units/form.html"
    form_class = UnitForm
    done = "Unit added."

    def allows(self, user: User) -> bool:
        return user.is_seller

    def back(self) -> str:
        return reverse("units")

    def perform(self, data: dict[str, Any]) -> str:
        return actions.add_unit(self.user, self.now, actions.UnitDetails(**data)).get_absolute_url()


class ChangeUnit(AboutUnit, ActionPage):
    title = "Change the unit"
    template_name = "units/form.html"
    form_class = UnitForm
    consequence = "Changes count from today. Earlier days keep their standing and figures."
    done = "Unit saved."

    def allows(self, user: User) -> bool:
        return user.files_for(self.unit.seller_id)

    def initial(self) -> dict[str, Any]:
        return vars(actions.details_of(self.unit))

    def make_form(self, data: QueryDict | None) -> Form:
        form, now = super().make_form(data), self.unit.current
        chosen = data.getlist("fuels") if data else []
        if added := [fuel_name(fuel) for fuel in Fuel.values if fuel in chosen and fuel not in now.fuels]:
            warning = (
                f"From today the unit also needs a policy for {words.listed(added)}. Until one is in effect, "
                "it may offer "
                "only the temporary offer or zero, on any fuel (§2.2). Tick the box to go ahead."
            )
            form.fields["accept_fuels"] = forms.BooleanField(
                label="Add the fuel anyway", error_messages={"required": warning}
            )
        return form

    def perform(self, data: dict[str, Any]) -> None:
        data.pop("accept_fuels", None)
        actions.change_unit(self.user, self.now, self.unit, actions.UnitDetails(**data))


class AssignPoints(AboutUnit, ActionPage):
    title = button = "Assign pricing points"
    template_name = "units/points.html"
    form_class = PointsForm
    consequence = "From today, these price the unit's temporary offer whenever no policy covers the fuel (§2.2.1.3)."
    done = "Pricing points saved."

    def allows(self, user: User) -> bool:
        return bool(self.unit) and user.is_pjm

    def form_arguments(self) -> dict[str, Any]:
        return {"user": self.user, "fuels": self.unit.current.fuels}

    def context(self) -> dict[str, Any]:
        points = {point.fuel: point for point in self.unit.pricing_points.select_related("series")}
        return {"points": points.values(), "has_series": Series.objects.public().exists()}

    def perform(self, data: dict[str, Any]) -> None:
        actions.assign_pricing_points(self.user, self.now, self.unit, data.pop("points"), **data)


class UnitHistory(AboutUnit, Log):
    title = "History"

    def rows(self) -> QuerySet[Any]:
        return Entry.objects.visible_to(self.user).about(self.unit)
