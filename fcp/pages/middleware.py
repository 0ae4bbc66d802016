from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.template.loader import render_to_string
from django.utils.cache import add_never_cache_headers

from fcp.api.errors import error
from fcp.documents.storing import MAX_MEGABYTES
from fcp.pages.rescue import keep_typed

MAX_REQUEST_MEGABYTES = 10 * MAX_MEGABYTES + 10


class RequestLimits:
    """Refuse an outsize request before reading it, and keep private pages out of shared caches."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        length = str(request.META.get("CONTENT_LENGTH", ""))
        if length.isdecimal() and int(length[:15]) > MAX_REQUEST_MEGABYTES * 2**20:
            if request.path.startswith("/api/"):
                return error(413, f"A request can hold up to {MAX_REQUEST_MEGABYTES} MB.")
            limits = {"request_limit": MAX_REQUEST_MEGABYTES, "file_limit": MAX_MEGABYTES}
            return HttpResponse(render_to_string("413.html", limits), status=413)
        response = self.get_response(request)
        add_never_cache_headers(response)
        return response


class SignInRequired(LoginRequiredMiddleware):
    def handle_no_permission(self, request: HttpRequest, view_func: Callable[..., Any]) -> Any:
        keep_typed(request)
        return super().handle_no_permission(request, view_func)
