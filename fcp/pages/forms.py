"""Form parts that every feature shares."""

from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.core.files import File
from django.core.validators import MaxValueValidator, MinValueValidator
from django.forms.renderers import TemplatesSetting

from fcp.documents.storing import MAX_MEGABYTES, SIGNATURES
from fcp.refusal import Refusal

FIRST_DAY, LAST_DAY = date(1980, 1, 1), date(2089, 12, 31)
TEXT_LENGTH = 20_000
WHOLE_DIGITS, PLACES = 9, 10


class Renderer(TemplatesSetting):
    form_template_name = "pages/form.html"
    field_template_name = "pages/field.html"


class Form(forms.Form):
    def refuse(self, refusal: Refusal) -> None:
        field = self.fields.get(refusal.field or "")
        self.add_error(refusal.field if field and not field.widget.is_hidden else None, str(refusal))


class DayInput(forms.DateInput):
    input_type = "date"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs, format="%Y-%m-%d")


class DayField(forms.DateField):
    widget = DayInput
    default_validators = [
        MinValueValidator(FIRST_DAY, f"Enter a day in {FIRST_DAY.year} or later."),
        MaxValueValidator(LAST_DAY, f"Enter a day in {LAST_DAY.year} or earlier."),
    ]

    def to_python(self, value: Any) -> date | None:
        # Django fails on anything but text or a date, and JSON may give a number or a boolean.
        return super().to_python(value if isinstance(value, date | None) else str(value))


class ProseField(forms.CharField):
    def __init__(self, *, rows: int = 3, **kwargs: Any) -> None:
        super().__init__(widget=forms.Textarea({"rows": rows}), max_length=TEXT_LENGTH, **kwargs)

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").replace("\r\n", "\n")

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        # With maxlength a browser cuts pasted text short without a word.
        return {}


class AmountField(forms.DecimalField):
    """An exact number below a billion, with up to ten decimals."""

    def __init__(self, **kwargs: Any) -> None:
        widget = forms.NumberInput({"step": "any"})
        super().__init__(max_digits=WHOLE_DIGITS + PLACES, decimal_places=PLACES, widget=widget, **kwargs)

    def to_python(self, value: Any) -> Any:
        number = super().to_python(value)
        # Django lets a zero have any exponent, and PostgreSQL does not.
        return Decimal(0) if number is not None and number.is_zero() and number.adjusted() > 0 else number

    def prepare_value(self, value: Any) -> Any:
        return f"{value.normalize():f}" if isinstance(value, Decimal) else value


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    def __init__(self, **kwargs: Any) -> None:
        kwargs.setdefault("help_text", f"PDF, Word or Excel, up to {MAX_MEGABYTES} MB each.")
        super().__init__(widget=FilesInput({"accept": ",".join(SIGNATURES)}), **kwargs)

    def clean(self, data: Any, initial: Any = None) -> list[File]:
        clean_one = super().clean
        return [cleaned for upload in data or [None] if (cleaned := clean_one(upload, initial))]
