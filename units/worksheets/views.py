from collections.abc import Sequence
from functools import cached_property
from typing import Any, cast

import django_filters
import django_tables2 as tables
from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from fcp import words
from fcp.accounts.models import User
from fcp.documents.storing import download as download_document
from fcp.pages.forms import Form
from fcp.pages.lists import ListPage
from fcp.pages.views import ActionPage, Page
from fcp.refusal import Refusal
from units.registry.forms import UnitField
from units.worksheets import actions, kinds
from units.worksheets.computing import form_for, sheet_of
from units.worksheets.downloads import download
from units.worksheets.forms import WorksheetForm
from units.worksheets.models import Worksheet

MORE_ROWS = 10


class WorksheetTable(tables.Table):
    title = tables.Column("Worksheet", linkify=True)
    kind = tables.Column("Kind", accessor="kind__title", order_by="key")
    unit = tables.Column(order_by="unit__name")
    saved_at = tables.DateTimeColumn()


class WorksheetFilter(django_filters.FilterSet):
    text = django_filters.CharFilter(label="Name or unit", method="search")
    key = django_filters.ChoiceFilter(
        choices=lambda: [(kind.key, kind.title) for kind in kinds.in_order()], empty_label="Any", label="Kind"
    )

    def search(self, rows: QuerySet[Worksheet], name: str, text: str) -> QuerySet[Worksheet]:
        return rows.filter(Q(title__icontains=text) | Q(unit__name__icontains=text))


class Worksheets(ListPage):
    title = "Worksheets"
    lead = "Only your own organisation sees these. A filing sends the reviewers a frozen copy."
    template_name = "worksheets/list.html"
    table_class = WorksheetTable
    filter_class = WorksheetFilter
    empty = "Your organisation has saved no worksheet yet."
    export_header = ("Worksheet", "Kind", "Unit", "Saved")

    def rows(self) -> QuerySet[Any]:
        return Worksheet.objects.visible_to(self.user).select_related("unit").defer("given")

    def export_row(self, row: Any) -> Sequence[object]:
        return (row.title, row.kind.title, row.unit and row.unit.name, row.saved_at)

    def context(self) -> dict[str, Any]:
        return {"kinds": kinds.in_order()}


class AboutWorksheet(Page):
    @cached_property
    def worksheet(self) -> Worksheet:
        return get_object_or_404(Worksheet.objects.visible_to(self.user).select_related("unit"), pk=self.kwargs["pk"])

    def subject(self) -> object:
        return self.worksheet

    def back(self) -> str:
        return self.worksheet.get_absolute_url()


class WorksheetPage(AboutWorksheet):
    template_name = "worksheets/worksheet.html"

    def context(self) -> dict[str, Any]:
        page = {"worksheet": self.worksheet, "documents": self.worksheet.documents().values()}
        try:
            return page | {"sheet": sheet_of(self.worksheet, self.user, self.today)}
        except Refusal as refusal:
            return page | {"problem": refusal}


class WorksheetDownload(AboutWorksheet):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        worksheet = self.worksheet
        try:
            sheet = sheet_of(worksheet, self.user, self.today)
        except Refusal:
            return redirect(worksheet)
        about = ", ".join(map(str, filter(None, [worksheet.kind.title, worksheet.unit, worksheet.organisation])))
        return download(sheet, kwargs["suffix"], worksheet.title, f"{about}. Saved {words.cell(worksheet.saved_at)}.")


class SourceFile(AboutWorksheet):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        return download_document(get_object_or_404(self.worksheet.sources, document=kwargs["document"]).document)


class Edit(AboutWorksheet, ActionPage):
    title = "Edit the worksheet"
    template_name = "worksheets/edit.html"
    button = "Calculate and save"

    def allows(self, user: User) -> bool:
        return bool(self.worksheet) and not user.is_compliance

    def initial(self) -> dict[str, Any]:
        return self.worksheet.given | {"title": self.worksheet.title}

    def make_form(self, data: QueryDict | None) -> Form:
        files, more = self.request.FILES if data else None, MORE_ROWS if data and "more" in data else 0
        self.form = form_for(self.worksheet, self.user, self.today, data, files, initial=self.initial(), more_rows=more)
        return self.form

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        if "more" not in request.POST:
            return super().post(request, **kwargs)
        form = self.make_form(request.POST)
        form.errors.clear()  # nobody has asked for a check yet
        if request.FILES:
            messages.warning(request, "The rows are added. Choose your file again.")
        return self.show(form=form)

    def perform(self, data: dict[str, Any]) -> str:
        seen = self.request.POST.get("seen", "")
        version = int(seen[:9]) if seen.isdecimal() else None
        self.checked = True
        form = cast(WorksheetForm, self.form)
        return actions.save(self.user, self.now, self.worksheet, form, version).get_absolute_url()

    def context(self) -> dict[str, Any]:
        # Once told of a colleague's save, the next one goes through.
        seen = self.worksheet.version if hasattr(self, "checked") else self.request.POST.get("seen")
        return {"worksheet": self.worksheet, "seen": seen or self.worksheet.version}


class UnitForm(Form):
    unit = UnitField(None, empty_label="Choose…")


class New(Edit):
    def setup(self, request: HttpRequest, *args: Any, **kwargs: Any) -> None:
        super().setup(request, *args, **kwargs)
        if kwargs["key"] not in kinds.KINDS:
            raise Http404
        self.kind = kinds.KINDS[kwargs["key"]]
        self.title, self.lead = self.kind.title, self.kind.lead

    @cached_property
    def unit_form(self) -> Form:
        form = UnitForm(self.request.GET or None)
        form.fields["unit"].queryset = actions.units_for(self.user, self.today)  # type: ignore[attr-defined]
        return form

    @cached_property
    def worksheet(self) -> Worksheet:
        unit = self.unit_form.cleaned_data["unit"] if self.kind.filed_as and self.unit_form.is_valid() else None
        return actions.blank(self.user, self.kind.key, unit)

    def subject(self) -> object:
        return "Worksheets"

    def back(self) -> str:
        return reverse("worksheets")

    def initial(self) -> dict[str, Any]:
        return self.kind.start(self.user, self.worksheet.unit, self.today)

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        return self.ask_for_unit() or super().get(request, **kwargs)

    def post(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        return self.ask_for_unit() or super().post(request, **kwargs)

    def ask_for_unit(self) -> HttpResponseBase | None:
        if self.worksheet.unit or not self.kind.filed_as:
            return None
        return render(self.request, "worksheets/unit.html", {"view": self, "form": self.unit_form})


class Delete(AboutWorksheet, ActionPage):
    title = button = "Delete the worksheet"
    consequence = "It is deleted for good. What was filed from it stays as it is."
    done = "Worksheet deleted."
    grave = True

    def allows(self, user: User) -> bool:
        return bool(self.worksheet) and not user.is_compliance

    def perform(self, data: dict[str, Any]) -> str:
        actions.delete(self.user, self.now, self.worksheet)
        return reverse("worksheets")
