"""The method's step of the guided form, and the example's."""

import secrets
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from fcp.pages.forms import AmountField, DayField
from reviews.methods import sentences
from reviews.methods.gaps import faults
from reviews.methods.method import Charge, Emission, Method, Row, SeriesName, Source, SourceKind, Stage
from reviews.methods.rows import rearrange
from reviews.policies.content import Content
from reviews.policies.forms import StepForm
from units.costs.fuel_cost import POLLUTANTS
from units.prices.books import MAX_AGE_DAYS
from units.prices.models import PriceUnit, Series, SeriesKind
from units.registry.models import Fuel

USUAL_UNIT: dict[str, str] = {Fuel.OIL: PriceUnit.GALLON.value, Fuel.COAL: PriceUnit.TON.value}


def draft_method(content: Content, fuel: str) -> Method:
    blank = Method(price_unit=USUAL_UNIT.get(fuel, PriceUnit.MMBTU.value))
    return content.methods.get(fuel, blank).keyed()


class SeriesChoice(forms.ChoiceField):
    def __init__(self, series: Iterable[Series], **kwargs: Any) -> None:
        self.series = {str(one.pk): one for one in series}
        choices = [(pk, f"{one.name} ({one.unit})") for pk, one in self.series.items()]
        super().__init__(choices=[("", "Choose" if choices else "None yet: add one under Prices"), *choices], **kwargs)

    def prepare_value(self, value: Any) -> Any:
        return value.id if isinstance(value, SeriesName) else value

    def clean(self, value: Any) -> SeriesName | None:
        pk = super().clean(value)
        return SeriesName.of(self.series[pk]) if pk else None


class MonthDayField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        with suppress(ValueError):
            return value and sentences.month_day(value)
        return value

    def clean(self, value: Any) -> str:
        if not (text := super().clean(value)):
            return ""
        for spelling in ("%d %b", "%d %B", "%b %d", "%B %d", "%m-%d", "%m/%d"):
            with suppress(ValueError):
                return f"{datetime.strptime(f'{text} 2000 +0000', f'{spelling} %Y %z'):%m-%d}"
        raise ValidationError("Write a day of the year, such as 1 May.")


def _days(label: str, least: int = 0, help_text: str = "") -> forms.Field:
    return forms.IntegerField(label=label, min_value=least, max_value=MAX_AGE_DAYS, help_text=help_text)


def _share(label: str, help_text: str = "") -> forms.Field:
    return AmountField(label=label, min_value=0, max_value=100, help_text=help_text)


class MethodForm(StepForm):
    price_unit = forms.ChoiceField(label="Prices are in", choices=PriceUnit.choices)
    heat_content = AmountField(min_value=0, help_text="MMBtu per gallon, barrel, ton or Mcf. Blank for $/MMBtu.")
    loss_percent = AmountField(label="Pipeline loss, %", min_value=0, max_value=99)
    cofiring_percent = _share("Co-firing share, %", "This fuel's share of the heat. Blank if it is burned alone.")
    ten_percent = forms.BooleanField(label="Add the ten percent adder to the offer (§2.9)")

    def __init__(self, *args: Any, content: Content, fuel: str, series: list[Series], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fuel, self.series, self.method = fuel, series, draft_method(content, fuel)
        answers = content.answers.get(fuel, {})
        self.stages = [stage for stage in Stage if stage == Stage.DAY_AHEAD or answers.get(stage) == "yes"]
        self.new_key = f"k{secrets.token_hex(4)}"
        self.initial = {name: getattr(self.method, name) for name in self.fields}
        self.row_fields: dict[str, list[str]] = {}
        blended = {part.key for _, row in self.method.rows() for part in getattr(row, "parts", ())}
        for _, row in self.method.rows():
            fields = ({"share": _share("Share, %")} if row.key in blended else {}) | self._fields_of(row)
            self.row_fields[row.key] = list(fields)
            for name, field in fields.items():
                self.fields[f"{row.key}-{name}"], self.initial[f"{row.key}-{name}"] = field, getattr(row, name)
        for field in self.fields.values():
            field.required = False
        self.faults = list(faults(self.method))

    def _series(self, label: str, kind: SeriesKind, unit: str = "") -> forms.Field:
        return SeriesChoice((one for one in self.series if one.kind == kind and unit in ("", one.unit)), label=label)

    def _fields_of(self, row: Row) -> dict[str, forms.Field]:
        timing = {"lag_days": _days("Lag, days"), "max_age_days": _days("Greatest age, days")}
        if isinstance(row, Charge):
            return {
                "kind": forms.ChoiceField(label="Charge", choices=[("", "Choose"), *sentences.CHARGES.items()]),
                "amount": AmountField(label="$/MMBtu delivered"),
                "fixed_part": AmountField(label="Fixed part, $ a month", min_value=0, help_text="Never counted."),
            }
        if isinstance(row, Emission):
            return {
                "pollutant": forms.ChoiceField(label="Pollutant", choices=[("", "Choose"), *POLLUTANTS.items()]),
                "lb_per_mmbtu": AmountField(label="Rate, lb/MMBtu", min_value=0),
                "rate_basis": forms.CharField(label="Period of data behind the rate", max_length=300),
                "series": self._series("Allowance price series", SeriesKind.INDEX, PriceUnit.TON),
                **timing,
                "season_opens": MonthDayField(label="Season opens", help_text="Such as 1 May. Blank for all year."),
                "season_closes": MonthDayField(label="Season closes"),
                "first_day": DayField(label="In the programme from"),
                "last_day": DayField(label="In the programme until"),
            }
        assert isinstance(row, Source)
        match row.kind:
            case SourceKind.INDEX:
                return {"series": self._series("Index series", SeriesKind.INDEX), **timing}
            case SourceKind.CONTRACT:
                dates = {"first_day": DayField(label="First day"), "last_day": DayField(label="Last day")}
                return {"price": AmountField(label="Contract price"), **dates}
            case SourceKind.INVENTORY:
                recent = _days("Only deliveries of the last … days", 1, "Blank for all of them.")
                return {"series": self._series("Stock", SeriesKind.DELIVERIES), "max_age_days": recent}
            case SourceKind.QUOTE:
                return {"series": self._series("Book of quotes", SeriesKind.QUOTES)}
        return {}

    def shown(self, rows: Iterable[Row]) -> list[dict[str, Any]]:
        return [
            {
                "row": row,
                "fields": [self[f"{row.key}-{name}"] for name in self.row_fields[row.key]],
                "parts": self.shown(getattr(row, "parts", ())),
                "refusals": [f for f in self.faults if f.not_allowed and f.field.startswith(f"{row.key}-")],
            }
            for row in rows
        ]

    def source_lists(self) -> list[tuple[Stage, list[dict[str, Any]]]]:
        return [(stage, self.shown(self.method.own_sources(stage))) for stage in self.stages]

    def charges(self) -> list[dict[str, Any]]:
        return self.shown(self.method.charges)

    def emissions(self) -> list[dict[str, Any]]:
        return self.shown(self.method.emissions)

    def fields_being_removed(self) -> set[str]:
        order = self.data.get("order", "").split()
        removed = [row for _, row in self.method.rows() if order == ["remove", row.key]]
        rows = [each for row in removed for each in (row, *getattr(row, "parts", ()))]
        return {f"{row.key}-{name}" for row in rows for name in self.row_fields[row.key]}

    def apply(self, content: Content) -> Content:
        method, data = draft_method(content, self.fuel), self.cleaned_data
        for name in self.base_fields.keys() & data.keys():
            if name != "price_unit" or data[name]:
                setattr(method, name, data[name])
        for _, row in method.rows():
            # A row that was not on the page, because someone has just added it, stays as it is.
            for name in self.row_fields.get(row.key, ()):
                if (field := f"{row.key}-{name}") in data and field in self.data:
                    setattr(row, name, data[field])
            if isinstance(row, Charge) and row.kind != "variable_lease":
                row.fixed_part = None
        if not self.errors:
            rearrange(method, self.data.get("order", ""))
        return content.model_copy(update={"methods": content.methods | {self.fuel: method}})


class ExampleForm(StepForm):
    example_day = DayField(label="Operating Day of the example", required=False)
    example_unit = forms.TypedChoiceField(label="Unit", coerce=int, empty_value=None, required=False)

    def __init__(self, *args: Any, content: Content, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial = {"example_day": content.example_day, "example_unit": content.example_unit}
        self.fields["example_unit"].choices = [(u.id, u.name) for u in content.units]  # type: ignore[attr-defined]

    def apply(self, content: Content) -> Content:
        return content.model_copy(update=self.cleaned_data)
