"""One pattern for lists: a single filtered, sorted query feeds both the table and its download."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

import django_filters
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase, StreamingHttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify
from django_tables2 import RequestConfig

from fcp import clock
from fcp.accounts.models import Organisation
from fcp.pages.picking import PickField
from fcp.pages.views import Page
from fcp.tabular.writing import csv_chunks

PAGE_SIZE = 25


class PickFilter(django_filters.Filter):
    field_class = PickField


class SellerFilter(django_filters.FilterSet):
    """Gives those who see the whole market a choice of seller."""

    seller_field = "seller"

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if (user := self.request.user).sees_market:
            sellers = Organisation.objects.visible_to(user).sellers()
            self.filters["seller"] = PickFilter(
                self.seller_field, queryset=sellers, label="Market Seller", empty_label="Any"
            )


class ListPage(Page):
    template_name = "pages/list.html"
    table_class: Any
    filter_class: Any
    empty = "Nothing here yet."
    export_header: Sequence[str] = ()

    def rows(self) -> QuerySet[Any]:
        raise NotImplementedError

    def export_row(self, row: Any) -> Sequence[object]:
        raise NotImplementedError

    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        filters = self.filter_class(request.GET, self.rows(), request=request)
        rows = filters.qs if filters.is_valid() else filters.queryset.none()
        table = self.table_class(rows, exclude=() if self.user.sees_market else ("seller",))
        RequestConfig(request, paginate=False).configure(table)
        # Rows that tie in the chosen order must not trade places between pages.
        table.data.data = ordered = table.data.data.order_by(
            *table.data.data.query.order_by or rows.model._meta.ordering, "pk"
        )
        if self.export_header and request.GET.get("format") == "csv" and filters.is_valid():
            lines = map(self.export_row, ordered.iterator(2000))
            return csv_download(f"{self.subject() or ''} {self.title}", self.export_header, lines)
        table.paginator = Paginator(table.rows, PAGE_SIZE)
        table.page = table.paginator.get_page(request.GET.get("page"))
        return self.show(table=table, filters=filters.form)


def csv_download(name: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> StreamingHttpResponse:
    response = StreamingHttpResponse(
        csv_chunks(header, ([_local(cell) for cell in row] for row in rows)), content_type="text/csv; charset=utf-8"
    )
    response["Content-Disposition"] = content_disposition_header(True, f"{slugify(name)[:100]}.csv") or "attachment"
    return response


def _local(cell: object) -> object:
    return cell.astimezone(clock.EASTERN).isoformat(" ", "seconds") if isinstance(cell, datetime) else cell
