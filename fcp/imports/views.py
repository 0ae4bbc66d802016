from collections.abc import Sequence
from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django import forms
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.http import content_disposition_header

from fcp.accounts.models import User
from fcp.imports import actions
from fcp.imports.forms import ColumnsForm, UploadForm
from fcp.imports.kinds import KINDS, Importer
from fcp.imports.models import Import, Step
from fcp.pages.forms import Form
from fcp.pages.lists import ListPage, csv_download
from fcp.pages.views import ActionPage, Page
from fcp.tabular.writing import xlsx_bytes

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class ImportTable(tables.Table):
    document = tables.Column("File", linkify=lambda record: record.get_absolute_url(), order_by="document__name")
    kind = tables.Column("Of")
    at = tables.Column("Uploaded")
    by = tables.Column("By", order_by="by__name")
    step = tables.Column("State")

    def render_kind(self, record: Import) -> str:
        return record.importer.title


class ImportFilter(django_filters.FilterSet):
    file = django_filters.CharFilter("document__name", "icontains", label="File")
    step = django_filters.ChoiceFilter(choices=Step.choices, label="State", empty_label="Any")


class Imports(ListPage):
    title = "Import"
    lead = "Move in from spreadsheets. Only your organisation sees its uploads."
    template_name = "imports/list.html"
    table_class = ImportTable
    filter_class = ImportFilter
    empty = "Nothing has been uploaded yet."
    export_header = ("File", "Of", "Uploaded", "By", "State", "Outcome")

    def rows(self) -> QuerySet[Import]:
        return Import.objects.visible_to(self.user).select_related("document", "by").defer("preview")

    def export_row(self, row: Import) -> Sequence[object]:
        return (row.document.name, row.importer.title, row.at, row.by.name, row.get_step_display(), row.outcome)

    def context(self) -> dict[str, Any]:
        return {"kinds": [kind for kind in KINDS.values() if kind.allows(self.user)]}


class OfKind(Page):
    @property
    def importer(self) -> Importer:
        if self.kwargs["kind"] not in KINDS:
            raise Http404
        return KINDS[self.kwargs["kind"]]

    def allows(self, user: User) -> bool:
        return self.importer.allows(user)


class Template(OfKind):
    """A workbook by default, since a spreadsheet drops the leading zeros of the IDs in a CSV file."""

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        kind = self.importer
        header = [one.headings[0] for one in kind.fields]
        if request.GET.get("format") == "csv":
            return csv_download(kind.name, header, kind.template_rows)
        disposition = content_disposition_header(True, f"{kind.name}.xlsx")
        book = xlsx_bytes(header, kind.template_rows, kind.title)
        return HttpResponse(book, content_type=XLSX, headers={"Content-Disposition": disposition})


class Upload(OfKind, ActionPage):
    template_name = "imports/upload.html"
    form_class = UploadForm
    button = "Preview"

    def back(self) -> str:
        return reverse("imports")

    def form_arguments(self) -> dict[str, Any]:
        return {"importer": self.importer, "user": self.user}

    def perform(self, data: dict[str, Any]) -> str:
        return actions.upload(self.user, self.now, self.importer, **data).get_absolute_url()


class OfImport(ActionPage):
    @cached_property
    def job(self) -> Import:
        return get_object_or_404(Import.objects.visible_to(self.user), pk=self.kwargs["pk"])

    @property
    def may_act(self) -> bool:
        return self.job.importer.allows(self.user)

    def back(self) -> str:
        return self.job.get_absolute_url()


class SaveForm(Form):
    revision = forms.IntegerField(widget=forms.HiddenInput)


class Preview(OfImport):
    template_name = "imports/preview.html"
    form_class = SaveForm

    def allows(self, user: User) -> bool:
        return bool(self.job)

    def initial(self) -> dict[str, Any]:
        return {"revision": self.job.revision}

    def context(self) -> dict[str, Any]:
        self.job.refresh_from_db()  # a refused save was rolled back
        preview = self.job.preview
        matched = [(label, preview["columns"][at]) for _, label, at in preview.get("fields", []) if at is not None]
        return {"job": self.job, "preview": preview, "matched": matched}

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        if request.GET.get("format") == "csv":
            return csv_download("problems", ["Problem"], ([one] for one in self.job.preview.get("problems", [])))
        response = super().get(request, **kwargs)
        if self.job.is_waiting:
            response["Refresh"] = "2"
        return response

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        if not self.may_act:
            raise PermissionDenied
        return super().post(request, **kwargs)

    def perform(self, data: dict[str, Any]) -> None:
        actions.confirm(self.user, self.now, self.job, data["revision"])


class Columns(OfImport):
    title = "Columns and choices"
    template_name = "imports/columns.html"
    form_class = ColumnsForm
    button = "Preview again"

    def allows(self, user: User) -> bool:
        return self.may_act

    def subject(self) -> object:
        return self.job

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        return super().get(request, **kwargs) if self.job.step == Step.PREVIEWED else redirect(self.back())

    def initial(self) -> dict[str, Any]:
        return self.job.options

    def form_arguments(self) -> dict[str, Any]:
        return {"importer": self.job.importer, "user": self.user, "preview": self.job.preview}

    def perform(self, data: dict[str, Any]) -> None:
        actions.choose(self.user, self.now, self.job, **data)
