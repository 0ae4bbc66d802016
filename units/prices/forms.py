from dataclasses import dataclass
from datetime import date
from pathlib import PurePath
from typing import Any

from django import forms

from fcp.pages.forms import AmountField, DayField, Form
from units.prices import actions
from units.prices.changes import Changes, to_settles
from units.prices.models import PriceUnit, Series
from units.prices.reader import FoundSeries

GENERIC_LABELS = {"price", "prices", "value", "close", "settle", "settlement"}
UNITS = [("", "Choose the unit"), *PriceUnit.choices]


class SeriesForm(Form):
    name = forms.CharField(max_length=200, help_text="Usually the pricing point, such as a gas hub.")
    source = forms.CharField(label="Index source", max_length=200, help_text="Who publishes it.")
    unit = forms.ChoiceField(choices=UNITS)


class PriceForm(Form):
    trade_date = DayField()
    value = AmountField(label="Settle price")


class UploadForm(Form):
    file = forms.FileField(
        label="Price file",
        help_text="An EIA, FRED or ICE file as downloaded, or any table of daily prices. CSV or Excel, up to 25 MB.",
    )
    date_order = forms.ChoiceField(
        label="Dates like 01/02/2024",
        required=False,
        choices=[("", "Tell from the file"), ("mdy", "Month first"), ("dmy", "Day first")],
    )
    decimal_mark = forms.ChoiceField(
        label="Decimal mark", required=False, choices=[("", "Tell from the file"), (".", "Point"), (",", "Comma")]
    )


def default_name(found: FoundSeries, filename: str) -> str:
    """A column headed only "Price" says nothing of what it prices, and must not mix with another file's."""
    return (PurePath(filename).stem if found.label.casefold() in GENERIC_LABELS else found.label)[:200]


@dataclass
class PreviewRow:
    found: FoundSeries
    pick: forms.BoundField
    name: forms.BoundField
    unit: forms.BoundField
    series: Series | None
    changes: Changes

    @property
    def span(self) -> tuple[Any, Any]:
        return min(self.found.prices), max(self.found.prices)

    @property
    def latest(self) -> Any:
        return self.found.prices[max(self.found.prices)]

    @property
    def corrections(self) -> list[Any]:
        return list(self.changes.corrected.items())[-20:]


class ImportForm(Form):
    source = forms.CharField(
        label="Index source",
        max_length=200,
        required=False,
        help_text="Who publishes the prices. A new series needs it.",
    )

    def __init__(self, *args: Any, found: list[FoundSeries], filename: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.found = found
        for n, series in enumerate(found):
            name = default_name(series, filename)
            known = actions.series_named(name)
            self.fields[f"s{n}_pick"] = forms.BooleanField(
                label=f"Import {series.label}", required=False, initial=len(found) == 1 or bool(known)
            )
            self.fields[f"s{n}_name"] = forms.CharField(
                label="Save as",
                max_length=200,
                required=False,
                initial=name,
                widget=forms.TextInput({"list": "series"}),
            )
            self.fields[f"s{n}_unit"] = forms.ChoiceField(
                label="Unit",
                choices=UNITS,
                required=False,
                initial=series.unit or (known and known.unit),
                help_text="As the file states." if series.unit else "The file does not say.",
            )

    def rows(self, today: date) -> list[PreviewRow]:
        rows = []
        for n, found in enumerate(self.found):
            pick, name, unit = (self[f"s{n}_{part}"] for part in ("pick", "name", "unit"))
            series = None if name.errors else actions.series_named(name.value() or "")
            rows.append(PreviewRow(found, pick, name, unit, series, to_settles(series, found.prices, today)))
        return rows

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        picks = [
            actions.SeriesImport(
                found, data.get(f"s{n}_name", ""), data.get(f"s{n}_unit", ""), data.get("source", ""), f"s{n}_"
            )
            for n, found in enumerate(self.found)
            if data.get(f"s{n}_pick")
        ]
        return {"picks": picks}
