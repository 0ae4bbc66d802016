from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from fcp.notices.models import Notice
from fcp.pages.rescue import ticket_for
from fcp.pages.views import Page


class Inbox(Page):
    title = "Inbox"
    template_name = "notices/inbox.html"

    def ticket(self) -> str:
        return ticket_for(self.user)

    def context(self) -> dict[str, Any]:
        page = Paginator(Notice.objects.visible_to(self.user), 25).get_page(self.request.GET.get("page"))
        unread = self.user.unread.filter(notice__in=[notice.pk for notice in page])
        return {"page": page, "unread": set(unread.values_list("notice", flat=True))}

    def post(self, request: HttpRequest) -> HttpResponse:
        self.user.unread.filter(notice__organisation=self.user.organisation_id).delete()
        return redirect("inbox")


class OpenNotice(Page):
    def get(self, request: HttpRequest, **kwargs: Any) -> HttpResponse:
        notice = get_object_or_404(Notice.objects.visible_to(self.user), pk=kwargs["pk"])
        self.user.unread.filter(notice=notice).delete()
        return redirect(notice.link)
