"""Worksheets over HTTP."""

from datetime import datetime
from decimal import Decimal
from typing import Annotated, Any

from django.shortcuts import get_object_or_404
from ninja import File, Router, Schema, UploadedFile
from pydantic import Field, StrictBool

from fcp.api.errors import invalid, permit
from fcp.api.gate import Call
from fcp.api.schemas import Given, Id, Line, Prose, paged
from fcp.refusal import Refusal
from units.worksheets import actions, kinds
from units.worksheets.computing import form_for, sheet_of
from units.worksheets.forms import UploadField
from units.worksheets.models import Worksheet

router = Router()
Value = StrictBool | Prose | Decimal | None


class GivenIn(Given):
    given: dict[Line, Value | Annotated[list[dict[Line, Value]], Field(max_length=1000)]]


class WorksheetIn(GivenIn):
    kind: Line
    unit: Id | None = None


class KindOut(Schema):
    kind: str
    title: str
    filed_as: str
    fields: dict[str, str] = Field(description="Each name in `given`, with its label.")
    rows: dict[str, dict[str, str]] = Field(description="Each list in `given`, with its columns.")
    files: dict[str, str]


class WorksheetRow(Schema):
    id: int
    kind: str = Field(alias="key")
    title: str
    unit_id: int | None
    saved_at: datetime


class WorksheetOut(Schema):
    worksheet: WorksheetRow
    given: dict[str, Any]
    sheet: dict[str, Any] | None
    problem: str = Field(description="Why there is no sheet, if it is saved but cannot be calculated.")


def worksheet_for(request: Call, pk: int) -> Worksheet:
    return get_object_or_404(Worksheet.objects.visible_to(request.user).select_related("unit"), pk=pk)


def _save(request: Call, worksheet: Worksheet, given: dict[str, Any], files: Any = None) -> Any:
    permit(not request.user.is_compliance, "staff outside compliance")
    return read_worksheet(request, actions.save_given(request.user, request.now, worksheet, given, files).pk)


def _fields(request: Call, worksheet: Worksheet, uploads: bool) -> dict[str, str]:
    form = form_for(worksheet, request.user, request.today, None)
    return {name: str(form[name].label) for name in form.plain if isinstance(form.fields[name], UploadField) == uploads}


@router.get("/worksheet-kinds", response=list[KindOut])
@paged
def list_worksheet_kinds(request: Call) -> Any:
    return [
        {
            "kind": kind.key,
            "title": kind.title,
            "filed_as": kind.filed_as,
            "fields": _fields(request, actions.blank(request.user, kind.key), uploads=False),
            "rows": {name: {c.name: c.label for c in rows.form()} for name, rows in kind.form.rows.items()},
            "files": _fields(request, actions.blank(request.user, kind.key), uploads=True),
        }
        for kind in kinds.in_order()
    ]


@router.get("/worksheets", response=list[WorksheetRow])
@paged
def list_worksheets(request: Call) -> Any:
    return Worksheet.objects.visible_to(request.user).defer("given")


@router.post("/worksheets", response={201: WorksheetOut})
def add_worksheet(request: Call, body: WorksheetIn) -> Any:
    if body.kind not in kinds.KINDS:
        raise invalid("kind", f"Give one of {', '.join(sorted(kinds.KINDS))}.")
    for_unit = kinds.KINDS[body.kind].filed_as
    unit = actions.units_for(request.user, request.today).filter(pk=body.unit or 0).first() if for_unit else None
    return _save(request, actions.blank(request.user, body.kind, unit), body.given)


@router.get("/worksheets/{worksheet}", response=WorksheetOut)
def read_worksheet(request: Call, worksheet: Id) -> Any:
    found = worksheet_for(request, worksheet)
    try:
        sheet, problem = sheet_of(found, request.user, request.today).model_dump(mode="json"), ""
    except Refusal as refusal:
        sheet, problem = None, str(refusal)
    return {"worksheet": found, "given": found.given, "sheet": sheet, "problem": problem}


@router.put("/worksheets/{worksheet}", response=WorksheetOut)
def change_worksheet(request: Call, worksheet: Id, body: GivenIn) -> Any:
    """Replaces all that it was given, but not its files."""
    return _save(request, worksheet_for(request, worksheet), body.given)


@router.post("/worksheets/{worksheet}/files/{field}", response=WorksheetOut)
def upload_to_worksheet(request: Call, worksheet: Id, field: Line, file: File[UploadedFile]) -> Any:
    found = worksheet_for(request, worksheet)
    permit(not request.user.is_compliance, "staff outside compliance")
    if field not in _fields(request, found, uploads=True):
        raise invalid("field", "This kind of worksheet takes no such file.")
    return _save(request, found, found.given | {"title": found.title}, {field: file})
