from decimal import Decimal
from typing import Any

from django import forms

from fcp.pages.forms import AmountField, Form, ProseField
from reviews.monthly.actions import UnitReview
from units.registry.models import Fuel, Unit, fuel_name


class FuelReviewForm(Form):
    checked = ProseField(label="What you checked", help_text="Such as invoices against the policy's index.")

    def __init__(
        self, *args: Any, units: list[Unit], computed: dict[tuple[int, str], Decimal | str], **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.units, self.computed = units, computed
        self.initial = {f"u{pk}_{fuel}": cost for (pk, fuel), cost in computed.items() if isinstance(cost, Decimal)}
        burned = {fuel for (_, fuel), cost in computed.items() if not isinstance(cost, Decimal)}
        self.shared = [fuel for fuel in Fuel.values if fuel in burned] if len(units) > 1 else []
        for fuel in self.shared:
            self.fields[f"all_{fuel}"] = AmountField(label=f"{Fuel(fuel).label}, $/MMBtu", required=False)
        for unit in units:
            self.fields[f"u{unit.pk}"] = forms.BooleanField(label=unit.name, required=False, initial=True)
            self.fields[f"u{unit.pk}_update"] = forms.BooleanField(
                label=f"{unit}: policy needs an update", required=False
            )
            for fuel in unit.current.fuels:
                self.fields[f"u{unit.pk}_{fuel}"] = AmountField(
                    label=f"{unit}: {fuel_name(fuel)}, $/MMBtu", required=False
                )

    def shared_costs(self) -> list[forms.BoundField]:
        return [self[f"all_{fuel}"] for fuel in self.shared]

    def rows(self) -> list[dict[str, Any]]:
        return [
            {
                "unit": unit,
                "pick": self[f"u{unit.pk}"],
                "costs": [self._cost_cell(unit, fuel) for fuel in unit.current.fuels],
                "update": self[f"u{unit.pk}_update"],
            }
            for unit in self.units
        ]

    def _cost_cell(self, unit: Unit, fuel: str) -> dict[str, Any]:
        computed = self.computed.get((unit.pk, fuel))
        cell = {"label": Fuel(fuel).label, "field": self[f"u{unit.pk}_{fuel}"]}
        return cell | {"computed" if isinstance(computed, Decimal) else "why_not": computed}

    def clean(self) -> dict[str, Any]:
        data, reviews = self.cleaned_data, []
        for unit in self.units:
            if data.get(f"u{unit.pk}"):
                costs = {fuel: self._cost(unit, fuel) for fuel in unit.current.fuels}
                reviews.append(UnitReview(unit, costs, data[f"u{unit.pk}_update"]))
        return {"checked": data.get("checked"), "reviews": reviews}

    def _cost(self, unit: Unit, fuel: str) -> Any:
        name = f"u{unit.pk}_{fuel}"
        cost = self.cleaned_data.get(name)
        if cost is None:
            cost = self.cleaned_data.get(f"all_{fuel}")
        if cost is None and name not in self.errors:
            self.add_error(name, f"Give the cost of its {fuel_name(fuel)}.")
        return cost
