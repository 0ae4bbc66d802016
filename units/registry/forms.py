import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django import forms

from fcp.accounts.models import User
from fcp.pages.forms import AmountField, Form, ProseField
from fcp.pages.picking import PickField
from units.prices.models import Series
from units.registry.actions import MAX_OUTPUTS, PointChoice
from units.registry.models import Fuel, Shape, Technology, fuel_name


class OutputsField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return ", ".join(f"{mw.normalize():f}" for mw in value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[Decimal]:
        return [AmountField().clean(part) for part in re.split(r"[\s,;]+", super().clean(value)) if part]


class UnitForm(Form):
    code = forms.CharField(label="Unit ID", max_length=40, help_text="As PJM's market systems know it.")
    name = forms.CharField(max_length=120)
    plant = forms.CharField(
        max_length=120, required=False, help_text="Optional. A whole plant can be transferred at once."
    )
    technology = forms.ChoiceField(choices=Technology.choices)
    fuels = forms.MultipleChoiceField(
        choices=Fuel.choices,
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text="Every fuel that it can burn. Each needs a policy (§2.2).",
    )
    regulation_only = forms.BooleanField(label="Regulation-only", required=False, help_text="It then needs no policy.")
    intraday = forms.BooleanField(
        label="Opts in to intraday offers",
        required=False,
        help_text=(
            "This shapes the temporary offer. A policy that takes effect later, and says otherwise, overrides it."
        ),
    )
    min_mw = AmountField(label="Minimum output, MW")
    max_mw = AmountField(label="Maximum output, MW")
    a = AmountField(label="a: no-load heat, MMBtu/h", required=False)
    b = AmountField(label="b: MMBtu/MWh", required=False)
    c = AmountField(label="c: MMBtu/h per MW²", required=False)
    shape = forms.ChoiceField(label="Offer shape", choices=Shape.choices)
    outputs = OutputsField(
        label="Outputs to price, MW",
        required=False,
        max_length=300,
        help_text=f"Up to {MAX_OUTPUTS}, such as 50, 75, 100. Blank means the two limits and halfway between.",
    )
    performance_factor = AmountField(
        required=False, help_text="Fuel actually burned ÷ what the curve gives, such as 1.02. Blank means 1."
    )
    start_fuel_mmbtu = AmountField(label="Start fuel, MMBtu", required=False)
    station_service_mwh = AmountField(label="Station service, MWh", required=False)
    station_service_rate = AmountField(label="Station service rate, $/MWh", required=False)

    def clean_performance_factor(self) -> Decimal:
        factor = self.cleaned_data["performance_factor"]
        return Decimal(1) if factor is None else factor


class ConsultationForm(Form):
    consultation = ProseField(label="Consultation with the Market Seller", required=False, rows=2)
    advice = ProseField(label="The MMU's advice", required=False, rows=2)


class UnitField(PickField):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, by=("code", "name"), hint="Its unit ID or name", **kwargs)

    def label_from_instance(self, unit: Any) -> str:
        return f"{unit.name} ({unit.code})"


class SeriesField(forms.ModelChoiceField):
    def label_from_instance(self, obj: Any) -> str:
        return f"{obj.name} ({obj.source}, {obj.unit})"


class PointsForm(ConsultationForm):
    """A pricing point and its index for each of some fuels."""

    def __init__(self, *args: Any, user: User, fuels: Iterable[str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fuels = list(fuels)
        for fuel in self.fuels:
            self.fields[f"{fuel}_series"] = SeriesField(
                Series.objects.visible_to(user).public(),
                label=f"Index series for {fuel_name(fuel)}",
                required=False,
                empty_label="Leave as it is",
            )
            self.fields[f"{fuel}_name"] = forms.CharField(
                label="Pricing point", max_length=200, required=False, help_text="Blank means the series' name."
            )
            self.fields[f"{fuel}_heat_content"] = AmountField(
                label="Heat content",
                required=False,
                help_text=(
                    "MMBtu per gallon, barrel, ton or Mcf, such as 0.138 for a gallon of diesel. Blank for $/MMBtu."
                ),
            )

    def point_rows(self) -> list[list[forms.BoundField]]:
        return [[self[f"{fuel}_{part}"] for part in ("series", "name", "heat_content")] for fuel in self.fuels]

    def clean(self) -> dict[str, Any]:
        data, points = self.cleaned_data, []
        for fuel in self.fuels:
            series, name, heat = (data.pop(f"{fuel}_{part}", None) for part in ("series", "name", "heat_content"))
            if series:
                points.append(PointChoice(fuel, series, name or "", heat))
            elif name or heat:
                self.add_error(f"{fuel}_series", "Choose the index that prices this point.")
        return data | {"points": points}
