from typing import Any

from django import forms

from fcp.accounts.models import User
from fcp.pages.forms import AmountField, DayField, Form
from fcp.tabular import limits
from reviews.checks.offers import Offered, read_hours
from reviews.methods.method import Stage
from units.costs.offer import MOST_OUTPUTS
from units.prices.forms import UploadForm
from units.registry.forms import UnitField
from units.registry.models import Fuel, Shape, Unit

POINTS = range(1, MOST_OUTPUTS + 1)


class OfferForm(Form):
    day = DayField(label="Operating Day")
    hours = forms.CharField(label="Hours ending", required=False, help_text="Such as 11 or 1-10. Blank means all day.")
    fuel = forms.ChoiceField(required=False, choices=[("", "Its only fuel"), *Fuel.choices])
    no_load = AmountField(label="No-load, $/h", required=False)
    start = AmountField(label="Start, $", required=False)
    shape = forms.ChoiceField(required=False, choices=[("", "Its usual shape"), *Shape.choices])
    stage = forms.ChoiceField(required=False, choices=[("", "The offer in force"), *Stage.choices])

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["unit"] = UnitField(Unit.objects.visible_to(user), empty_label="Choose one")
        for n in POINTS:
            self.fields[f"mw{n}"] = AmountField(label=f"MW {n}", required=False, min_value=0)
            self.fields[f"price{n}"] = AmountField(label=f"Price {n}", required=False)

    def points(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"mw{n}"], self[f"price{n}"]) for n in POINTS]

    def clean_hours(self) -> tuple[int, int]:
        if (hours := read_hours(self.cleaned_data["hours"])) is None:
            raise forms.ValidationError("Enter an hour ending from 1 to 24, or a run of them such as 1-10.")
        return hours

    def clean(self) -> dict[str, Any]:
        data, points = self.cleaned_data, []
        for mw, price in ((f"mw{n}", f"price{n}") for n in POINTS):
            blank = [name for name in (mw, price) if data.get(name) is None]
            if not blank:
                points.append((data[mw], data[price]))
            elif len(blank) == 1 and blank[0] not in self.errors:
                self.add_error(blank[0], "A point needs both its output and its price.")
        if self.errors:
            return data
        rest = {name: data[name] for name in ("day", "no_load", "start", "fuel", "hours", "shape", "stage")}
        offered = Offered(data["unit"].code, points=points, **rest)
        if offered.flaw:
            raise forms.ValidationError(offered.flaw)
        return {"offered": offered}


class OfferFileForm(Form):
    file = forms.FileField(
        label="Offer file",
        help_text=(
            f"CSV or Excel, up to {limits.FILE_BYTES // 2**20} MB, {limits.ROWS:,} rows and {limits.CELLS:,} cells."
        ),
    )
    date_order = UploadForm.base_fields["date_order"]
    decimal_mark = UploadForm.base_fields["decimal_mark"]
