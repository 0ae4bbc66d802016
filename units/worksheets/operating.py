"""The operating cost adder: what running uses up, over the output or fuel that used it."""

from fractions import Fraction

from django import forms

from fcp.pages.forms import AmountField, DayField, Form
from fcp.refusal import Refusal
from units.costs.working import Step, rounded, shown
from units.worksheets.forms import Rows, WorksheetForm
from units.worksheets.kinds import Inputs, Kind, register
from units.worksheets.sheet import Figure, Sheet, Table

BASES = {"mmbtu": "MMBtu", "mwh": "MWh", "hours": "hour"}
SOURCE = "Manual 15 §2.2.2"


class ItemForm(Form):
    item = forms.CharField(label="Item", max_length=120)
    cost = AmountField(label="Cost, $", min_value=0)


class OperatingForm(WorksheetForm):
    first_day = DayField(label="First day of the period")
    last_day = DayField(label="Last day of the period")
    basis = forms.ChoiceField(label="Adder per", choices=list(BASES.items()))
    quantity = AmountField(label="MMBtu, MWh or hours in the period", min_value=0)

    rows = {"items": Rows("Costs", ItemForm, "Only what varies with running, such as reagents or water.", most=50)}


@register
class Operating(Kind):
    key = filed_as = "operating"
    title = "Operating cost adder"
    lead = "Consumables and other costs of running, per MMBtu, MWh or hour."
    rank = 20
    form = OperatingForm

    def compute(self, inputs: Inputs) -> Sheet:
        given = inputs.given
        if given["last_day"] < given["first_day"]:
            raise Refusal("The last day cannot be before the first.", field="last_day")
        if not given["quantity"]:
            raise Refusal("Give a quantity above zero.", field="quantity")
        unit, quantity, items = f"$/{BASES[given['basis']]}", given["quantity"], given["items"]
        total = sum(Fraction(item["cost"]) for item in items) + Fraction(0)
        adder = rounded(total / Fraction(quantity), 4)
        shares = [[i["item"], i["cost"], rounded(Fraction(i["cost"]) / Fraction(quantity), 4)] for i in items]
        return Sheet(
            figures=[Figure(label="Operating cost adder", value=adder, unit=unit)],
            tables=[
                Table(title="By item", header=["Item", "Cost, $", unit], rows=shares, note="Each is rounded alone.")
            ],
            working=[
                Step("Total cost, $", " + ".join(shown(item["cost"]) for item in items), shown(total), SOURCE),
                Step(f"Adder, {unit}", f"{shown(total)} ÷ {shown(quantity)}", str(adder), SOURCE),
            ],
            terms={"basis": given["basis"], "adder": f"{adder:f}"},
        )
