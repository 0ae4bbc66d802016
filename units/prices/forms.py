from dataclasses import dataclass
from datetime import date
from pathlib import PurePath
from typing import Any

from django import forms

from fcp.documents.storing import MAX_MEGABYTES, SIGNATURES
from fcp.pages.forms import AmountField, DayField, Form
from units.prices import actions
from units.prices.changes import QUOTE_DAYS_AHEAD, Changes, to_settles
from units.prices.keeping import index_like, series_named
from units.prices.models import PriceUnit, Series, SeriesKind
from units.prices.reader import FoundSeries

GENERIC_LABELS = {"price", "prices", "value", "close", "settle", "settlement"}
UNITS = [("", "Choose the unit"), *PriceUnit.choices]


class SeriesForm(Form):
    name = forms.CharField(max_length=200, help_text="Usually the pricing point, such as a gas hub.")
    source = forms.CharField(label="Index source", max_length=200, help_text="Who publishes it.")
    unit = forms.ChoiceField(choices=UNITS)


class OwnSeriesForm(SeriesForm):
    kind = forms.ChoiceField(label="What it holds", choices=SeriesKind.choices)
    name = forms.CharField(max_length=200, help_text="Such as the hub, the plant's gate or the tank.")
    source = forms.CharField(
        max_length=200, help_text="Who publishes the index, or the records that the figures come from."
    )
    field_order = ("kind",)


class EvidenceField(forms.FileField):
    def __init__(self, help_text: str, **kwargs: Any) -> None:
        help_text += f" PDF, Word or Excel, up to {MAX_MEGABYTES} MB."
        super().__init__(widget=forms.FileInput({"accept": ",".join(SIGNATURES)}), help_text=help_text, **kwargs)


class MeasuredForm(Form):
    """Its labels name the units of the series."""

    def __init__(self, *args: Any, series: Series, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            field.label = field.label and str(field.label).format(unit=series.unit, per=series.per)


class QuoteForm(MeasuredForm):
    day = DayField(label="Operating Day", help_text=f"The day that it prices, up to {QUOTE_DAYS_AHEAD} days ahead.")
    price = AmountField(label="Price, {unit}")
    supplier = forms.CharField(max_length=200)
    evidence = EvidenceField(
        "The supplier's confirmation or message. The MMU and PJM can read it, and other sellers cannot."
    )


class DeliveryForm(MeasuredForm):
    reference = forms.CharField(max_length=100, help_text="Its ticket or invoice number.")
    day = DayField(label="Delivery date")
    quantity = AmountField(label="Quantity, {per}")
    price = AmountField(label="Price, {unit}")
    on_hand = AmountField(
        label="Stock on hand, {per}",
        required=False,
        help_text="Just before this delivery, if measured. Without it, all earlier deliveries keep their full weight.",
    )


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


class DeliveriesUploadForm(UploadForm):
    file = forms.FileField(
        help_text=(
            "CSV or Excel, with the columns Date, Quantity and Price, and if you have them Reference and Stock on hand."
        )
    )


class QuotesUploadForm(UploadForm):
    file = forms.FileField(help_text="CSV or Excel, with the columns Operating Day, Price and Supplier.")
    evidence = EvidenceField("One file that covers all of these quotes.", required=False)
    file_is_evidence = forms.BooleanField(label="The file of quotes is itself the evidence", required=False)
    field_order = ("file", "evidence", "file_is_evidence")


def default_name(found: FoundSeries, filename: str, owner: int | None) -> str:
    """A column headed only "Price" says nothing of what it prices, and must not mix with another file's."""
    name = (PurePath(filename).stem if found.label.casefold() in GENERIC_LABELS else found.label)[:200]
    known = index_like(name, owner)
    return known.name if known else name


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

    def __init__(self, *args: Any, found: list[FoundSeries], filename: str, owner: int | None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.found, self.owner = found, owner
        for n, series in enumerate(found):
            name = default_name(series, filename, owner)
            known = series_named(name, owner)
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
            series = None if name.errors else series_named(name.value() or "", self.owner)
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
