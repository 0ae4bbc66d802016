"""From what a worksheet was given to what it shows."""

import re
from collections.abc import Mapping
from datetime import date
from typing import Any

from django.core.files import File

from fcp.accounts.models import User
from fcp.refusal import Refusal
from units.costs.errors import CalculationError
from units.worksheets.forms import Given, Rows, WorksheetForm, flattened
from units.worksheets.kinds import Inputs, Source
from units.worksheets.models import Worksheet
from units.worksheets.sheet import Sheet

LONGEST_COMPLAINT = 2000
SURROGATE = re.compile("[\ud800-\udfff]")


def form_for(worksheet: Worksheet, user: User, today: date, *bound: Any, **options: Any) -> WorksheetForm:
    kept = {field: document.name for field, document in worksheet.documents().items()}
    return worksheet.kind.form(*bound, user=user, unit=worksheet.unit, today=today, kept=kept, **options)


def checked_form(
    worksheet: Worksheet, user: User, today: date, given: Given, files: Mapping[str, File] | None = None
) -> WorksheetForm:
    """For input that did not come from the page. Raises `Refusal`."""
    for name, value in given.items():
        _check_shape(name, value, worksheet.kind.form.rows.get(name))
    flat = flattened(given)
    form = form_for(worksheet, user, today, flat, files)
    if unknown := sorted(flat.keys() - form.fields.keys()):
        raise Refusal(f"This worksheet has no field {unknown[0][:60]}.", field="given")
    for name, errors in form.errors.items():
        label = form[name].field.widget.attrs.get("aria-label") or form[name].label if name in form.fields else ""
        complaint = str(errors[0])
        if len(complaint) > LONGEST_COMPLAINT:  # Django quotes a wrong choice in full
            complaint = f"{complaint[:100]}…{complaint[-100:]}"
        raise Refusal(f"{label}: {complaint}".removeprefix(": "), field=name if label else None)
    return form


def _check_shape(name: str, value: object, rows: Rows | None) -> None:
    if rows is None:
        values = [value]
    elif isinstance(value, list) and all(isinstance(row, dict) for row in value):
        if len(value) > rows.most:
            raise Refusal(rows.wrong_count, field="given")
        values = [cell for row in value for cell in row.values()]
    else:
        raise Refusal(f"{name} must be a list of rows, each an object.", field="given")
    if any(isinstance(one, list | dict) for one in values):
        raise Refusal(f"{name[:60]} has a list or an object where one value belongs.", field="given")
    if any(isinstance(one, str) and SURROGATE.search(one) for one in values):
        raise Refusal(f"{name[:60]} holds half of a surrogate pair, which cannot be stored.", field="given")


def compute(worksheet: Worksheet, form: WorksheetForm) -> Sheet:
    """Raises `Refusal`."""
    kept = {field: doc for field, doc in worksheet.documents().items() if field in form.fields.keys() - form.dropped}
    sources = {field: _read(upload.name or "", upload) for field, upload in form.uploads().items()}
    for field in kept.keys() - sources.keys():
        with kept[field].file.open("rb") as file:
            sources[field] = _read(kept[field].name, file)
    try:
        sheet = worksheet.kind.compute(Inputs(form.cleaned_data, sources, form.user, worksheet.unit, form.today))
    except CalculationError as error:
        raise Refusal(str(error)) from None
    sheet.given = [*form.given_pairs(), *((str(form[field].label), sources[field].name) for field in sorted(sources))]
    sheet.given_tables = list(form.given_tables())
    return sheet


def sheet_of(worksheet: Worksheet, user: User, today: date) -> Sheet:
    """As saved, with today's index. Raises `Refusal`."""
    return compute(worksheet, checked_form(worksheet, user, today, worksheet.given))


def _read(name: str, file: File) -> Source:
    file.seek(0)
    return Source(name, file.read())
