from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.text import Truncator

from fcp import words
from fcp.documents.storing import MAX_MEGABYTES
from fcp.pages.forms import DayField, FilesField, Form, ProseField
from reviews.evidence.files import SIGNATURES
from reviews.evidence.models import Evidence, Kind
from units.registry.models import Unit


def files_field(label: str) -> Any:
    kinds = "Documents, spreadsheets, screenshots, e-mails, text or recordings"
    field = FilesField(label=label, required=False, help_text=f"{kinds}, up to {MAX_MEGABYTES} MB each.")
    field.widget.attrs["accept"] = ",".join(SIGNATURES)
    return field


class EvidenceForm(Form):
    unit = forms.ModelChoiceField(Unit.objects.none(), empty_label="Choose")
    day = DayField(label="Operating Day")
    kind = forms.ChoiceField(choices=Kind.choices)
    description = ProseField(help_text="What it shows, such as the supplier, the quantity and the price.")
    files = files_field("Files")

    def __init__(self, *args: Any, units: QuerySet[Unit], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["unit"].queryset = units  # type: ignore[attr-defined]


class RequestForm(Form):
    first_day = DayField(label="First Operating Day")
    last_day = DayField(label="Last Operating Day")
    reason = ProseField(label="What you need to see", help_text="Every owner of the unit on those days reads it.")
    due_on = DayField(label="Answer by", required=False, help_text="Optional. It stays open until it is answered.")


class EvidenceField(forms.ModelMultipleChoiceField):
    def label_from_instance(self, obj: Any) -> str:
        files = words.listed(obj.documents.all()) or "no file"
        return f"{words.day(obj.day)}, {obj.get_kind_display()}: {Truncator(obj.description).chars(200)} ({files})"


class AnswerForm(Form):
    evidence = EvidenceField(
        Evidence.objects.none(),
        label="Evidence to disclose",
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text="What you keep for those days is ticked. Contracts and judgements of other days can be added.",
    )
    files = files_field("More files")
    note = ProseField(required=False)

    def __init__(self, *args: Any, evidence: QuerySet[Evidence], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["evidence"].queryset = evidence  # type: ignore[attr-defined]
        if not evidence.exists():
            self.fields["evidence"].help_text = "You keep none for those days. Add files below, or explain in the note."
