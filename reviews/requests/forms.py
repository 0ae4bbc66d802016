from typing import Any

from django import forms
from django.db.models import QuerySet

from fcp.pages.forms import DayField, Form, ProseField
from units.registry.models import Fuel, Unit


class RequestForm(Form):
    due_on = DayField(label="File by")
    reason = ProseField(help_text="What must change, and why. The seller, the MMU and PJM all read it.")


class UnitsRequestForm(RequestForm):
    units = forms.ModelMultipleChoiceField(Unit.objects.none(), widget=forms.CheckboxSelectMultiple, required=False)
    fuel = forms.ChoiceField(
        choices=[("", "Any"), *Fuel.choices], required=False, help_text="Only a filing for this fuel will answer it."
    )

    field_order = ["units", "resource", "fuel"]

    def __init__(self, *args: Any, units: QuerySet[Unit], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["units"].queryset = units  # type: ignore[attr-defined]


class NoticeForm(UnitsRequestForm):
    due_on = DayField(label="You expect to file by")
    resource = forms.CharField(
        label="A resource that is not yet entered",
        max_length=120,
        required=False,
        help_text="Use the name, plant or unit ID under which you will enter it.",
    )


class CallOffForm(Form):
    note = ProseField(required=False, help_text="Optional. The other parties read it.")
