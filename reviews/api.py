"""The reports over HTTP. This is not in `reports`, where every module is a report."""

from typing import Any

from django.http import Http404
from ninja import Query, Router, Schema

from fcp.api.errors import require_valid
from fcp.api.gate import Call
from fcp.api.schemas import Day, Id, Limit, Line, Offset, paged
from reviews.reports.base import REPORTS, Sheet, plain
from reviews.reports.forms import FilterForm
from units.registry.models import Fuel

router = Router()


class ReportRow(Schema):
    name: str
    title: str
    question: str
    one_day: bool


class ReportQuery(Schema):
    first_day: Day | None = None
    last_day: Day | None = None
    seller: Id | None = None
    unit: Line = ""
    fuel: Fuel | None = None
    limit: Limit = 100
    offset: Offset = 0


class SheetOut(Schema):
    title: str
    header: list[str]
    count: int
    rows: list[list[Any]]


class ReportOut(Schema):
    title: str
    filters: str
    figures: dict[str, Any]
    sheets: list[SheetOut]


@router.get("/reports", response=list[ReportRow])
@paged
def list_reports(request: Call) -> Any:
    return sorted(REPORTS.values(), key=lambda report: report.name)


@router.get("/reports/{name}", response=ReportOut)
def run_report(request: Call, name: str, query: Query[ReportQuery]) -> Any:
    """`unit` is a unit ID (`code`) or a name. `limit` and `offset` page each sheet's rows."""
    if not (report := REPORTS.get(name)):
        raise Http404
    require_valid(form := FilterForm(dict(query), user=request.user, report=report, today=request.today))
    result = report.run(request.user, filters := form.filters(), request.today)
    return {
        "title": report.title,
        "filters": str(filters),
        "figures": {label: figure.value for label, figure in result.figures},
        "sheets": [_page(sheet, slice(query.offset, query.offset + query.limit)) for sheet in result.sheets],
    }


def _page(sheet: Sheet, rows: slice) -> dict[str, Any]:
    cells = [[plain(cell) for cell in row] for row in sheet.rows[rows]]
    return {"title": sheet.title, "header": list(sheet.header), "count": len(sheet.rows), "rows": cells}
