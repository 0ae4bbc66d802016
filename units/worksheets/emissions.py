"""The yearly emissions adder calculation (§2.2.5)."""

from collections import Counter, defaultdict
from fractions import Fraction

from django import forms

from fcp.pages.forms import AmountField, DayField, Form
from fcp.refusal import Refusal
from units.costs.fuel_cost import POLLUTANTS, POUNDS_PER_TON
from units.costs.working import Step, rounded, shown
from units.registry.models import Fuel, fuel_name
from units.worksheets.forms import Rows, WorksheetForm
from units.worksheets.kinds import Inputs, Kind, register
from units.worksheets.sheet import Cell, Figure, Sheet, Table

SOURCE = "Manual 15 §2.2.5"
HEADER = ["Fuel", "Pollutant", "lb/MMBtu", "$/MMBtu", "Compliance period"]


class DischargeForm(Form):
    fuel = forms.ChoiceField(label="Fuel", choices=[("", ""), *Fuel.choices])
    pollutant = forms.ChoiceField(label="Pollutant", choices=[("", ""), *POLLUTANTS.items()])
    tons = AmountField(label="Discharge, short tons", min_value=0)
    mmbtu = AmountField(label="Fuel burned, MMBtu", min_value=0)
    price = AmountField(label="Allowance price, $/short ton", min_value=0)
    season = forms.CharField(label="Compliance period", max_length=60, required=False, help_text="Blank for all year")

    def clean_mmbtu(self) -> object:
        if not self.cleaned_data["mmbtu"]:
            raise forms.ValidationError("Give a quantity above zero.")
        return self.cleaned_data["mmbtu"]


class EmissionsForm(WorksheetForm):
    data_kind = forms.ChoiceField(label="The figures are", choices=[("past", "Historical"), ("ahead", "Projected")])
    first_day = DayField(label="First day of the period")
    last_day = DayField(label="Last day of the period")

    rows = {"discharges": Rows("Discharges", DischargeForm, "One row for each fuel and pollutant.", most=50)}


@register
class Emissions(Kind):
    key = filed_as = "emissions"
    title = "Emissions calculation"
    lead = "The yearly calculation of allowance cost per MMBtu, for each fuel (§2.2.5)."
    rank = 30
    form = EmissionsForm

    def compute(self, inputs: Inputs) -> Sheet:
        given, rows = inputs.given, inputs.given["discharges"]
        if given["last_day"] < given["first_day"]:
            raise Refusal("The last day cannot be before the first.", field="last_day")
        (fuel, pollutant, _), times = Counter((r["fuel"], r["pollutant"], r["season"]) for r in rows).most_common(1)[0]
        if times > 1:
            raise Refusal(f"{POLLUTANTS[pollutant]} from {fuel_name(fuel)} has {times} rows for one compliance period.")
        by_fuel, working, lines = defaultdict[str, list[Fraction]](list), [], list[list[Cell]]()
        for row in rows:
            label, name = Fuel(row["fuel"]).label, POLLUTANTS[row["pollutant"]]
            rate = Fraction(row["tons"]) * POUNDS_PER_TON / Fraction(row["mmbtu"])
            by_fuel[label].append(cost := rate * Fraction(row["price"]) / POUNDS_PER_TON)
            rate_formula = f"{shown(row['tons'])} × {POUNDS_PER_TON} ÷ {shown(row['mmbtu'])}"
            cost_formula = f"{shown(rate)} × {shown(row['price'])} ÷ {POUNDS_PER_TON}"
            working.append(Step(f"{label}, {name}, lb/MMBtu", rate_formula, shown(rate), SOURCE))
            working.append(Step(f"{label}, {name}, $/MMBtu", cost_formula, shown(cost), SOURCE))
            lines.append([label, name, rounded(rate, 4), rounded(cost, 4), row["season"] or "All year"])
        figures, note = [], "When every compliance period runs." if any(row["season"] for row in rows) else ""
        for label, costs in by_fuel.items():
            adder = rounded(sum(costs, Fraction(0)), 4)
            figures.append(Figure(label=f"Emissions adder, {label.lower()}", value=adder, unit="$/MMBtu", note=note))
            working.append(Step(f"{label}, adder, $/MMBtu", " + ".join(map(shown, costs)), str(adder), SOURCE))
        burned = inputs.unit.current.fuels if inputs.unit else Fuel.values
        foreign = dict.fromkeys(fuel_name(row["fuel"]) for row in rows if row["fuel"] not in burned)
        return Sheet(
            figures=figures,
            warnings=[f"The unit's fuels do not include {name}." for name in foreign],
            notes=[
                "This is for review. The daily cost prices allowances by the unit's policy, so it is not added again."
            ],
            tables=[Table(title="By fuel and pollutant", header=HEADER, rows=lines)],
            working=working,
        )
