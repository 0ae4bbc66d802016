"""A worksheet's form: plain fields, tables of repeating rows, and files that it keeps."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.core.files import File

from fcp import words
from fcp.accounts.models import User
from fcp.documents.storing import check_size
from fcp.pages.forms import Form
from fcp.refusal import Refusal
from units.registry.models import Unit
from units.worksheets.sheet import Table

Given = dict[str, Any]  # as stored: text and booleans by field, and a list of such for each table of rows


@dataclass(frozen=True)
class Rows:
    """A table of like rows. `cleaned_data` gets a list of the cleaned rows that are not blank."""

    title: str
    form: type[forms.Form]  # one row
    help: str = ""
    least: int = 1
    most: int = 200
    blank: int = 3

    @property
    def wrong_count(self) -> str:
        return f"{self.title}: give from {self.least:,} to {self.most:,} rows."


class UploadField(forms.FileField):
    """A file that the form's `merge` reads into other fields. It is not kept."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(required=False, **kwargs)

    def validate(self, value: File | None) -> None:
        try:
            if value:
                check_size(value, "")
        except Refusal as refusal:
            raise forms.ValidationError(str(refusal)) from None


class SourceField(UploadField):
    """A file that stays with the worksheet and goes with its filing. `compute` finds it in `Inputs.sources`."""


class WorksheetForm(Form):
    title = forms.CharField(label="Name of this worksheet", max_length=120, required=False)

    rows: dict[str, Rows] = {}
    # Headings with their fields and tables, in order. A sentence of help may follow a heading, after a newline.
    sections: dict[str, list[str]] = {}

    def __init__(
        self,
        data: Mapping[str, Any] | None,
        files: Any = None,
        *,
        user: User,
        unit: Unit | None,
        today: date,
        initial: Given | None = None,
        kept: Mapping[str, str] | None = None,
        more_rows: int = 0,
    ) -> None:
        super().__init__(data, files, initial=flattened(initial or {}))
        self.user, self.unit, self.today, self.kept = user, unit, today, kept or {}
        self.plain = list(self.fields)
        for name, file_name in self.kept.items():
            if name in self.fields:
                self.fields[name].help_text = f"It has {file_name}. Choose a file only to replace that."
                self.fields[f"{name}-drop"] = forms.BooleanField(label=f"Remove {file_name}", required=False)
        self.overfull: set[str] = set()  # tables that were sent more rows than are read
        self.counts = {name: self._add_rows(name, rows, more_rows) for name, rows in self.rows.items()}

    def _add_rows(self, name: str, rows: Rows, more: int) -> int:
        numbered = (re.fullmatch(rf"{name}-(\d{{1,6}})-\w+", key) for key in (self.data or self.initial))
        count = max((int(found[1]) + 1 for found in numbered if found), default=0)
        if count > rows.most + rows.blank:
            self.overfull.add(name)
        count = min(count + (more if self.is_bound else rows.blank), rows.most + rows.blank)
        for n in range(count):
            for column, field in rows.form().fields.items():
                field.required = False  # a blank row is no row
                field.initial, field.help_text = None, ""
                field.widget.attrs["aria-label"] = f"{field.label or column}, row {n + 1}"
                self.fields[f"{name}-{n}-{column}"] = field
        return count

    def merge(self, cleaned: dict[str, Any]) -> None:
        """Read any `UploadField` into the cleaned fields and rows. Raise `Refusal` with the field."""

    def clean(self) -> dict[str, Any]:
        cleaned = {name: value for name, value in self.cleaned_data.items() if "-" not in name}
        self.dropped = {name for name in self.kept if self.cleaned_data.get(f"{name}-drop")}
        cleaned |= {name: list(self._cleaned_rows(name, rows)) for name, rows in self.rows.items()}
        self.cleaned_data = cleaned
        try:
            if not self.errors:
                self.merge(cleaned)
        except Refusal as refusal:
            self.refuse(refusal)
        for name, rows in self.rows.items() if not self.errors else ():
            if name in self.overfull or not rows.least <= len(cleaned[name]) <= rows.most:
                self.add_error(None, rows.wrong_count)
        return cleaned

    def _cleaned_rows(self, name: str, rows: Rows) -> Iterator[dict[str, Any]]:
        for n in range(self.counts[name]):
            row = rows.form(self.data, prefix=f"{name}-{n}")
            if all(field.data in (None, "", False) or not str(field.data).strip() for field in row):
                continue
            if row.is_valid():
                yield row.cleaned_data
            for column, errors in row.errors.items():
                key = f"{name}-{n}-{column if column in row.fields else next(iter(row.fields))}"
                if key not in self.errors:
                    self.add_error(key, errors)

    def given(self) -> Given:
        plain: Given = {name: _stored(self.cleaned_data.get(name)) for name in self._typed()}
        for name in self.rows:
            plain[name] = [{column: _stored(value) for column, value in row.items()} for row in self.cleaned_data[name]]
        return plain

    def uploads(self) -> dict[str, File]:
        sources = (name for name in self.plain if isinstance(self.fields[name], SourceField))
        return {name: upload for name in sources if (upload := self.cleaned_data.get(name))}

    def given_pairs(self) -> list[tuple[str, Any]]:
        shown = ((self[name].label, _shown(self.fields[name], self.cleaned_data.get(name))) for name in self._typed())
        return [(str(label), value) for label, value in shown if value is not None]

    def given_tables(self) -> Iterator[Table]:
        for name, rows in self.rows.items():
            typed = self.cleaned_data[name]
            used = [c for c in rows.form() if any(_shown(c.field, row.get(c.name)) is not None for row in typed)]
            if used:
                cells = [[_shown(column.field, row.get(column.name)) for column in used] for row in typed]
                yield Table(title=rows.title, header=[column.label for column in used], rows=cells)

    def _typed(self) -> list[str]:
        return [name for name in self.plain if name != "title" and not isinstance(self.fields[name], UploadField)]

    def layout(self) -> Iterator[tuple[str, str, list[Any]]]:
        """Each section's heading, help, and its bound fields and tables."""
        placed = {name for names in self.sections.values() for name in names}
        rest = [name for name in [*self.plain, *self.rows] if name not in placed]
        for heading, names in {"": rest, **self.sections}.items():
            parts: list[Any] = []
            for name in names:
                parts += [self._table(name)] if name in self.rows else []
                parts += [self[key] for key in (name, f"{name}-drop") if key in self.fields]
            if parts:
                yield *heading.partition("\n")[::2], parts

    def _table(self, name: str) -> dict[str, Any]:
        columns = list(self.rows[name].form())
        lines = [[self[f"{name}-{n}-{column.name}"] for column in columns] for n in range(self.counts[name])]
        return {"rows": self.rows[name], "columns": columns, "lines": lines}


def flattened(given: Given) -> dict[str, Any]:
    """As a browser would post it."""
    flat = {name: value for name, value in given.items() if not isinstance(value, list)}
    for name, rows in given.items():
        for n, row in enumerate(rows if isinstance(rows, list) else []):
            flat |= {f"{name}-{n}-{column}": value for column, value in row.items()}
    # Django's fields expect text. A Decimal keeps its exponent, so that 1E+999999 is not spelt out.
    return {name: value if isinstance(value, bool | None) else str(value) for name, value in flat.items()}


def _stored(value: object) -> str | bool:
    if isinstance(value, Decimal):
        return f"{value:f}"
    return value if isinstance(value, bool) else "" if value is None else str(value)


def _shown(field: forms.Field, value: object) -> Any:
    if value in (None, "") or value is False:
        return None
    if isinstance(field, forms.ChoiceField):
        return next((str(label) for key, label in field.choices if str(key) == str(value)), str(value))  # type: ignore[union-attr,misc]
    if isinstance(value, int) and not isinstance(value, bool) and 1900 <= value <= 2200:
        return str(value)  # most likely a year, which takes no separator
    return value if words.is_number(value) else words.cell(value)
