from collections.abc import Sequence
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from fcp.notices.models import Notice
from fcp.pages.lists import ListPage
from fcp.pages.rescue import ticket_for
from fcp.pages.views import Page


class NoticeTable(tables.Table):
    at = tables.DateTimeColumn(verbose_name="When", attrs={"td": {"class": "quiet small"}})
    subject = tables.TemplateColumn(template_name="notices/notice.html", verbose_name="Notice")


class NoticeFilter(django_filters.FilterSet):
    text = django_filters.CharFilter(label="Text", method="containing")
    new = django_filters.TypedChoiceFilter(
        label="Show", choices=[("", "All"), ("yes", "Unread only")], coerce=bool, empty_value=None
    )

    def containing(self, notices: QuerySet[Notice], name: str, text: str) -> QuerySet[Notice]:
        return notices.filter(Q(subject__icontains=text) | Q(body__icontains=text))


class Inbox(ListPage):
    title = "Inbox"
    template_name = "notices/inbox.html"
    table_class = NoticeTable
    filter_class = NoticeFilter
    empty = "Nothing yet. Every event that concerns your organisation will appear here."
    export_header = ("When (ET)", "Subject", "Notice")

    def ticket(self) -> str:
        return ticket_for(self.user)

    def rows(self) -> QuerySet[Any]:
        return Notice.objects.visible_to(self.user).annotate(new=Exists(self.user.unread.filter(notice=OuterRef("pk"))))

    def export_row(self, row: Notice) -> Sequence[object]:
        return (row.at, row.subject, row.body)

    def post(self, request: HttpRequest) -> HttpResponse:
        self.user.unread.filter(notice__organisation=self.user.organisation_id).delete()
        return redirect("inbox")


class OpenNotice(Page):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        notice = get_object_or_404(Notice.objects.visible_to(self.user), pk=kwargs["pk"])
        self.user.unread.filter(notice=notice).delete()
        return redirect(notice.link)
