"""A request to cost something otherwise than the manual says."""

from decimal import Decimal
from fractions import Fraction

from django import forms

from fcp.pages.forms import AmountField, ProseField
from fcp.refusal import Refusal
from units.costs.working import Step, rounded, shown
from units.worksheets.forms import WorksheetForm
from units.worksheets.kinds import Inputs, Kind, register
from units.worksheets.sheet import Figure, Sheet

UNITS = ("$/MMBtu", "$/MWh", "$/h", "$/start")


class ExceptionForm(WorksheetForm):
    section = forms.CharField(label="Section of the manual", max_length=120)
    request = ProseField(label="What you ask for")
    grounds = ProseField(label="Why the manual's method does not suit this unit")
    usual = AmountField(label="Cost by the manual's method", required=False)
    asked = AmountField(label="Cost as requested", required=False)
    per = forms.ChoiceField(label="Both are in", choices=[("", ""), *((unit, unit) for unit in UNITS)], required=False)

    sections = {"The effect on cost\nOptional.": ["usual", "asked", "per"]}


@register
class ExceptionRequest(Kind):
    key = filed_as = "exception"
    title = "Request for an exception"
    lead = "Ask PJM to accept a cost or a method that the manual does not provide for."
    rank = 90
    form = ExceptionForm

    def compute(self, inputs: Inputs) -> Sheet:
        sheet = Sheet(notes=["An approved exception is a record. It changes no figure that is computed here."])
        effect = {name: inputs.given[name] for name in ("usual", "asked", "per")}
        missing = [name for name, value in effect.items() if value in (None, "")]
        if len(missing) == len(effect):
            return sheet
        if missing:
            raise Refusal("Give both costs and their unit, or none of the three.", field=missing[0])
        usual, asked, per = effect.values()
        difference = rounded(Fraction(asked) - Fraction(usual), 4 if per == "$/MMBtu" else 2)
        figures = {"By the manual's method": usual, "As requested": asked, "Difference": difference}
        sheet.figures = [
            Figure(label=label, value=value + Decimal("0.00"), unit=per) for label, value in figures.items()
        ]
        sheet.working = [Step(f"Difference, {per}", f"{shown(asked)} − {shown(usual)}", str(difference), "The seller")]
        return sheet
