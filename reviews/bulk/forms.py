from typing import Any

import django_filters
from django import forms
from django.db.models import Exists, OuterRef, Q, QuerySet

from fcp.pages.forms import AmountField, DayField, DayInput, Form, ProseField
from fcp.pages.lists import SellerFilter
from reviews.bulk.changes import AssignPoint, Extend, MoveExpiration
from reviews.bulk.steps import Step
from reviews.policies.models import Scope
from units.prices.models import Series
from units.registry.actions import PointChoice
from units.registry.forms import SeriesField
from units.registry.models import Fuel, PricingPoint

MOST_YEARS = 10


class PolicyFilter(SellerFilter):
    fuel = django_filters.ChoiceFilter(choices=Fuel.choices, method="for_fuel", label="Fuel", empty_label="Any")
    since = django_filters.DateFilter("expires_on", "gte", label="Expires from", widget=DayInput)
    until = django_filters.DateFilter("expires_on", "lte", label="Expires by", widget=DayInput)

    def for_fuel(self, rows: QuerySet[Any], name: str, fuel: str) -> QuerySet[Any]:
        return rows.filter(Exists(Scope.objects.filter(policy=OuterRef("pk"), fuel=fuel)))


class UnitFilter(SellerFilter):
    fuel = django_filters.ChoiceFilter(choices=Fuel.choices, method="burning", label="Fuel", empty_label="Any")
    plant = django_filters.CharFilter("plant", "icontains", label="Plant")
    lacking = django_filters.BooleanFilter(method="lacking_a_point", label="Lacks a point", widget=forms.CheckboxInput)

    def burning(self, rows: QuerySet[Any], name: str, fuel: str) -> QuerySet[Any]:
        return rows.filter(latest__fuels__contains=[fuel])

    def lacking_a_point(self, rows: QuerySet[Any], name: str, wanted: bool) -> QuerySet[Any]:
        if not wanted:
            return rows
        chosen, lacks = self.form.cleaned_data.get("fuel"), Q()
        for fuel in [chosen] if chosen else Fuel.values:
            assigned = Exists(PricingPoint.objects.filter(unit=OuterRef("pk"), fuel=fuel))
            lacks |= Q(~assigned, latest__fuels__contains=[fuel])
        return rows.filter(lacks)


class TicksField(forms.TypedMultipleChoiceField):
    """Any ids: the step says what is wrong with each, which a list of choices could not."""

    def __init__(self) -> None:
        errors = {"required": "Tick at least one row.", "invalid_choice": "Choose from the rows shown."}
        super().__init__(coerce=int, widget=forms.MultipleHiddenInput, error_messages=errors)

    def valid_value(self, value: str) -> bool:
        return value.isascii() and value.isdecimal() and len(value) < 19


class StepForm(Form):
    ticked = TicksField()
    previewed = forms.CharField(widget=forms.HiddenInput, required=False)
    consultation = ProseField(
        label="Consultation with the Market Sellers",
        required=False,
        rows=2,
        help_text="Every seller concerned reads the same words, here and in the MMU's advice.",
    )
    advice = ProseField(label="The MMU's advice", required=False, rows=2)

    field_order = ["years", "expires_on", "rationale", "fuel", "series", "name", "heat_content"]

    @classmethod
    def step_of(cls, data: dict[str, Any]) -> Step:
        return cls.build(**{name: value for name, value in data.items() if name not in ("ticked", "previewed")})

    @staticmethod
    def build(**typed: Any) -> Step:
        raise NotImplementedError


class MoveForm(StepForm):
    expires_on = DayField(label="New expiration date", help_text="The last day covered.")
    rationale = ProseField(help_text="It goes to every seller concerned, and the MMU, in writing (§2.2.1.2(c)).")

    @staticmethod
    def build(**typed: Any) -> Step:
        return MoveExpiration(**typed)


class ExtendForm(MoveForm):
    years = forms.IntegerField(
        label="Extend each by this many years", min_value=1, max_value=MOST_YEARS, required=False
    )
    expires_on = DayField(label="Or extend all to this date", required=False)

    def clean(self) -> None:
        data = self.cleaned_data
        if not self.errors.keys() & {"years", "expires_on"} and bool(data["years"]) == bool(data["expires_on"]):
            self.add_error("years", "Give either a number of years or a date.")

    @staticmethod
    def build(**typed: Any) -> Step:
        return Extend(**typed)


class PointForm(StepForm):
    fuel = forms.ChoiceField(choices=Fuel.choices)
    series = SeriesField(Series.objects.public(), label="Index series", empty_label="Choose")
    name = forms.CharField(
        label="Pricing point", max_length=200, required=False, help_text="Blank means the series' name."
    )
    heat_content = AmountField(required=False, help_text="MMBtu per gallon, barrel, ton or Mcf. Blank for $/MMBtu.")

    @staticmethod
    def build(**typed: Any) -> Step:
        notes = {name: typed.pop(name) for name in ("consultation", "advice")}
        return AssignPoint(choice=PointChoice(**typed), **notes)
