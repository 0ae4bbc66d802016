from typing import Any

from django import forms

from fcp.accounts.models import User
from fcp.documents.storing import MAX_MEGABYTES
from fcp.imports.kinds import Importer
from fcp.pages.forms import FilesField, Form

UNTOLD = ("", "Tell from the file")
COLUMN = "column_"


class OptionsForm(Form):
    """What a kind asks for beside the table itself."""

    def __init__(self, *args: Any, importer: Importer, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields.update(importer.option_fields(user))
        if importer.takes_documents:
            self.fields["files"] = FilesField(label="Documents", required=False)
        elif importer.second_table:
            label, help_text = importer.second_table
            self.fields["files"] = forms.FileField(label=label, help_text=help_text, required=False)
        kinds = {one.kind for one in importer.fields}
        if "date" in kinds:
            orders = [UNTOLD, ("mdy", "Month first"), ("dmy", "Day first")]
            self.fields["date_order"] = forms.ChoiceField(label="Dates like 01/02/2024", required=False, choices=orders)
        if "number" in kinds:
            marks = [UNTOLD, (".", "Point"), (",", "Comma")]
            self.fields["decimal_mark"] = forms.ChoiceField(required=False, choices=marks)

    def clean_files(self) -> list[Any]:
        given = self.cleaned_data["files"] or []
        return given if isinstance(given, list) else [given]


class UploadForm(OptionsForm):
    file = forms.FileField(help_text=f"CSV or Excel, up to {MAX_MEGABYTES} MB. Nothing is saved before the preview.")


class ColumnsForm(OptionsForm):
    def __init__(self, *args: Any, preview: dict[str, Any], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.others = [self[name] for name in self.fields]
        choices = [("", "Not in the file"), *enumerate(preview.get("columns", []))]
        for key, label, place in preview.get("fields", []):
            self.fields[COLUMN + key] = forms.TypedChoiceField(
                label=label, choices=choices, coerce=int, empty_value=None, required=False, initial=place
            )
        self.columns = [self[name] for name in self.fields if name.startswith(COLUMN)]

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        places: dict[str, int] = {}
        for column in self.columns:
            if (place := data.pop(column.name, None)) in places.values():
                self.add_error(column.name, "That column is already matched to something else.")
            elif place is not None:
                places[column.name.removeprefix(COLUMN)] = place
        return data | {"places": places if self.columns else None}
