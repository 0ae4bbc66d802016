from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponseBase
from django.urls import reverse

from fcp import words
from fcp.pages.downloads import attachment
from fcp.pages.views import Page
from fcp.refusal import Refusal
from reviews.reports.base import REPORTS, Linked, Sheet, plain
from reviews.reports.downloads import Made, bar_rows
from reviews.reports.forms import FilterForm

PAGE_ROWS = 100
FORMATS = {"csv": Made.csv, "xlsx": Made.xlsx, "pdf": Made.pdf}


class Reports(Page):
    title = "Reports"
    lead = "Each has filters, links to the records behind it, and CSV, XLSX and PDF downloads."
    template_name = "reports/reports.html"

    def context(self) -> dict[str, Any]:
        return {"reports": sorted(REPORTS.values(), key=lambda report: report.title)}


class ReportPage(Page):
    template_name = "reports/report.html"

    def subject(self) -> object:
        return "Reports"

    def back(self) -> str:
        return reverse("reports")

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        if not (report := REPORTS.get(kwargs["name"])):
            raise Http404
        self.title, self.lead = report.title, report.question
        form = FilterForm(request.GET, user=self.user, report=report, today=self.today)
        if not form.is_valid():
            return self.show(form=form)
        try:
            result = report.run(self.user, filters := form.filters(), self.today)
        except Refusal as refusal:
            form.refuse(refusal)
            return self.show(form=form)
        if (suffix := request.GET.get("format", "")) in FORMATS:
            content = FORMATS[suffix](Made(report, filters, result, self.user, self.now))
            return attachment(f"{report.name}-{filters.last_day}.{suffix}", content)
        return self.show(
            form=form,
            result=result,
            figures=[(label, words.cell(figure.value), figure.url) for label, figure in result.figures],
            bars=[
                (words.cell(label), words.cell(value), f"{100 * size:.1f}%")
                for label, value, size in bar_rows(result.bars)
            ],
            sheets=[self.paged(n, sheet) for n, sheet in enumerate(result.sheets)],
        )

    def paged(self, n: int, sheet: Sheet) -> dict[str, Any]:
        wanted = self.request.GET.get("page") if self.request.GET.get("sheet") == str(n) else 1
        page = Paginator(sheet.rows, PAGE_ROWS).get_page(wanted)
        rows = [
            [(words.cell(plain(cell)), cell.url if isinstance(cell, Linked) else "") for cell in row] for row in page
        ]
        return {"number": n, "sheet": sheet, "page": page, "rows": rows}
