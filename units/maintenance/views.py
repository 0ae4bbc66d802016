from typing import Any

from django.http import Http404, HttpRequest, HttpResponseBase

from fcp.pages.lists import csv_download
from fcp.pages.views import Page
from units.maintenance.history_reader import FIELDS
from units.maintenance.models import EscalationIndex


class Index(Page):
    title = "Escalation index"
    lead = "It brings each year's maintenance costs to the dollars of the adder's year."
    template_name = "maintenance/index.html"

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        versions = list(EscalationIndex.objects.visible_to(self.user))
        asked = request.GET.get("version")
        index = next((one for one in versions if not asked or str(one.version) == asked), None)
        if index is None:
            if asked:
                raise Http404
            return self.show()
        rows = [(year, value, index.partial.get(str(year), "")) for year, value in index.by_year.items()]
        if request.GET.get("format") == "csv":
            return csv_download(str(index), ("Year", "Index", "Partial year"), rows)
        return self.show(index=index, versions=versions, rows=rows[::-1])


class HistoryTemplate(Page):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        return csv_download("maintenance history", [one.headings[0] for one in FIELDS], [])
