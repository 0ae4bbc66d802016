"""What a maintenance worksheet asks for, and how a file joins its typed history."""

from collections import Counter
from decimal import Decimal
from typing import Any

from django import forms
from django.urls import reverse
from django.utils.html import format_html

from fcp import words
from fcp.imports.forms import UNTOLD
from fcp.pages.forms import TEXT_LENGTH, AmountField, ProseField
from fcp.refusal import Refusal
from fcp.tabular.dates import FIRST_YEAR, LAST_YEAR
from fcp.tabular.errors import TableError
from units.costs.maintenance import PERIODS
from units.costs.working import rounded
from units.maintenance.history_reader import COSTS, read_history
from units.worksheets.forms import Rows, UploadField, WorksheetForm

HOURS_IN_A_YEAR = 366 * 24
PLACES = 10  # as `AmountField` holds them
IMPORTED = "Imported "
BASES = {
    "mmbtu": "Per MMBtu of fuel",
    "mwh": "Per MWh",
    "hours": "Per operating hour",
    "esh": "Per equivalent service hour (ESH)",
}
FORECAST = ("forecast_rate", "forecast_hours", "forecast_quantity", "forecast_source")
NO_BLEND = "Revision 47 of Manual 15 has dropped this blend, which comes from an earlier redline (§2.6.5)."
NO_DEFAULT_FACTORS = (
    "Revision 47 of Manual 15 takes cyclic factors only from the manufacturer or a service agreement. "
    "The defaults come from an earlier redline (§6.6.3)."
)


def _amount(label: str, help_text: str = "", **limits: Any) -> AmountField:
    return AmountField(label=label, help_text=help_text, required=False, min_value=0, **limits)


def cost_of(row: dict[str, Any]) -> Decimal | None:
    accounts = [row[key] for key in COSTS[1:] if row.get(key) is not None]
    return sum(accounts, Decimal(0)) if accounts else row.get("cost")


class YearForm(forms.Form):
    year = forms.IntegerField(label="Year", min_value=FIRST_YEAR, max_value=LAST_YEAR)
    cost = _amount("Cost, $")
    ferc_512 = _amount("FERC 512, $")
    ferc_513 = _amount("FERC 513, $")
    start_cost = _amount("Start-related part, $")
    mmbtu = _amount("Fuel, MMBtu")
    mwh = _amount("MWh")
    hours = _amount("Hours", max_value=HOURS_IN_A_YEAR)
    starts = forms.IntegerField(label="Starts", required=False, min_value=0, max_value=100_000)
    peak_hours = _amount("Peak hours", max_value=HOURS_IN_A_YEAR)

    def clean(self) -> dict[str, Any]:
        row = self.cleaned_data
        if self.errors:
            return row
        cost = cost_of(row)
        if cost is not None and row["cost"] not in (None, cost):
            self.add_error("cost", f"The two accounts come to {words.dollars(cost)}. Mend one, or leave this blank.")
        if cost is not None and (row["start_cost"] or 0) > cost:
            self.add_error("start_cost", "This is a part of the year's cost, so it cannot be greater.")
        if row["hours"] is not None and (row["peak_hours"] or 0) > row["hours"]:
            self.add_error("peak_hours", "These are among the year's hours, so they cannot be more.")
        return row


class MaintenanceForm(WorksheetForm):
    year = forms.IntegerField(label="Year of the adder", min_value=FIRST_YEAR + PERIODS[-1], max_value=LAST_YEAR)
    basis = forms.ChoiceField(label="Basis", choices=BASES)
    period_years = forms.TypedChoiceField(
        label="Period",
        choices=[(years, f"{years} years") for years in PERIODS],
        coerce=int,
        help_text="A unit keeps the period that it chose, unless PJM accepts a reason to change.",
    )
    history_file = UploadField(label="Import the history")
    decimal_mark = forms.ChoiceField(
        label="The file's decimal mark", required=False, choices=[UNTOLD, (".", "Point"), (",", "Comma")]
    )
    history_source = ProseField(label="Where the history comes from", required=False, rows=2)
    turbine = forms.ChoiceField(
        label="Type of turbine",
        required=False,
        choices={"": "Not given", "aero": "Aero-derivative: 5 hours a start", "industrial": "Industrial: 10 hours"},
    )
    starting_factor = _amount("Cyclic starting factor", "It takes the place of the type's.")
    peaking_factor = _amount("Cyclic peaking factor", "3 if left blank.")
    prior_hours = _amount("Hours run before the history", "They count towards the 50,000.")
    forecast_rate = _amount("Forecast rate, $", "Per unit of the basis, in the dollars of the adder's year.")
    forecast_hours = _amount("Forecast hours a year", max_value=HOURS_IN_A_YEAR)
    forecast_quantity = _amount("Forecast MMBtu, MWh or ESH a year", "Not needed for an adder per hour.")
    forecast_source = ProseField(
        label="Source of the forecast",
        help_text="Such as the manufacturer, sister units, an industry average or the business plan's budget.",
        required=False,
        rows=2,
    )

    rows = {
        "history": Rows(
            "Yearly history",
            YearForm,
            "Give the cost as one figure or, for a steam unit, as FERC accounts 512 and 513, in that year's dollars.",
            least=0,
            most=60,
        )
    }
    sections = {
        "The adder": ["year", "basis", "period_years"],
        "History": ["history_file", "decimal_mark", "history", "history_source"],
        f"Equivalent service hours\nOnly for that basis. {NO_DEFAULT_FACTORS}": [
            "turbine",
            "starting_factor",
            "peaking_factor",
        ],
        f"Immature unit\nOnly for a unit with under 10 years of history and under 50,000 hours. {NO_BLEND}": [
            "prior_hours",
            *FORECAST,
        ],
    }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["year"].help_text = format_html(
            'The years before it count, brought to its dollars by <a href="{}">the escalation index</a>.',
            reverse("escalation_index"),
        )
        self.fields["history_file"].help_text = format_html(
            "CSV or Excel, for this unit or a fleet. Its figures replace those below, year by year. "
            '<a href="{}">Download a blank template.</a>',
            reverse("maintenance_template"),
        )

    def merge(self, cleaned: dict[str, Any]) -> None:
        _check_choices(cleaned)
        if repeated := [
            year for year, times in Counter(row["year"] for row in cleaned["history"]).items() if times > 1
        ]:
            raise Refusal(f"The history has more than one row for {words.listed(repeated)}.")
        years = {row["year"]: row for row in cleaned["history"]}
        if cleaned["history_file"]:
            self._import(cleaned, years)
        cleaned["history"] = [years[year] for year in sorted(years)]
        cleaned["decimal_mark"] = ""  # it was said of that file alone

    def _import(self, cleaned: dict[str, Any], years: dict[int, dict[str, Any]]) -> None:
        assert self.unit
        upload = cleaned["history_file"]
        upload.seek(0)
        try:
            found = read_history(upload.read(), self.unit.code, self.unit.name, cleaned["decimal_mark"] or None)
        except TableError as error:
            raise Refusal(str(error), field="history_file") from None
        for year, figures in found.years.items():
            years[year] = _merged(years.get(year, {"year": year}), figures)
        span = " to ".join(map(str, sorted({min(found.years), max(found.years)})))
        told = f"{IMPORTED}{words.count(len(found.years), 'year')} ({span}) from {upload.name}."
        own = [line for line in cleaned["history_source"].splitlines() if not line.startswith(IMPORTED)]
        cleaned["history_source"] = "\n".join([*own, " ".join([told, *found.notes[:5]])])[:TEXT_LENGTH]


def _merged(typed: dict[str, Any], figures: dict[str, Decimal]) -> dict[str, Any]:
    """A cost given one way replaces a cost given the other."""
    stale = COSTS if "cost" in figures else COSTS[:1] if figures.keys() & COSTS else ()
    given = {key: value for key, value in typed.items() if key not in stale}
    row = YearForm(given | {key: f"{rounded(figure, PLACES).normalize():f}" for key, figure in figures.items()})
    for name, errors in row.errors.items():
        raise Refusal(f"{row[name].label} for {typed['year']}: {errors[0]}", field="history_file")
    return row.cleaned_data


def _check_choices(cleaned: dict[str, Any]) -> None:
    if cleaned["basis"] == "esh" and not cleaned["turbine"] and cleaned["starting_factor"] is None:
        raise Refusal("Equivalent service hours need the type of turbine, or a starting factor.", field="turbine")
    if all(cleaned[name] in (None, "") for name in FORECAST):
        return
    if cleaned["forecast_rate"] is None:
        raise Refusal("Give the forecast's rate, or clear the rest of the forecast.", field="forecast_rate")
    if not cleaned["forecast_hours"]:
        raise Refusal("Give the hours that the unit is to run in a year, above zero.", field="forecast_hours")
    if cleaned["basis"] != "hours" and not cleaned["forecast_quantity"]:
        raise Refusal("Give a year's quantity of the basis, above zero.", field="forecast_quantity")
    if not cleaned["forecast_source"]:
        raise Refusal("Name the source of the forecast.", field="forecast_source")
