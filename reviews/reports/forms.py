from datetime import date, timedelta
from typing import Any

from django import forms

from fcp.accounts.models import Organisation, User
from fcp.pages.forms import DayField, Form
from fcp.pages.picking import PickField
from reviews.reports.base import Filters, Report
from units.registry.models import Fuel, Unit


class FilterForm(Form):
    """A blank day means the report's usual one. `unit` is a unit's ID or its name."""

    first_day = DayField(label="From", required=False)
    last_day = DayField(label="To", required=False)
    seller = PickField(Organisation.objects.none(), label="Market Seller", required=False, empty_label="Any")
    unit = forms.CharField(label="Unit ID or name", max_length=120, required=False)
    fuel = forms.ChoiceField(choices=[("", "Any"), *Fuel.choices], required=False)

    def __init__(self, data: Any, *, user: User, report: Report, today: date) -> None:
        given = {name: data.get(name) for name in self.base_fields}
        usual = {"first_day": today - timedelta(report.days_back), "last_day": today + timedelta(report.days_ahead)}
        super().__init__(
            usual | ({"last_day": today} if report.one_day else {}) | {k: v for k, v in given.items() if v}
        )
        self.user, self.report = user, report
        self.fields["seller"].queryset = Organisation.objects.visible_to(user).sellers()  # type: ignore[attr-defined]
        if not user.sees_market:
            self.fields["seller"].widget = forms.HiddenInput()
        if report.one_day:
            del self.fields["first_day"]
            self.fields["last_day"].label = "Day"

    def clean_unit(self) -> Unit | None:
        if not (typed := self.cleaned_data["unit"]):
            return None
        units = Unit.objects.ever_held(self.user)
        found = list(units.filter(code__iexact=typed) or units.filter(name__iexact=typed)[:2])
        if len(found) != 1:
            raise forms.ValidationError("Several units have that name. Give the ID." if found else "No such unit.")
        return found[0]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if self.report.one_day:
            data["first_day"] = data.get("last_day")
        if not self.errors and data["last_day"] < data["first_day"]:
            self.add_error("last_day", "The period ends before it begins.")
        return data

    def filters(self) -> Filters:
        return Filters(**self.cleaned_data)
