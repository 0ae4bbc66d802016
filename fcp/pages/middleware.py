import codecs
import sys
from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.core.exceptions import DisallowedHost
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.template.loader import render_to_string
from django.utils.cache import add_never_cache_headers
from django.views import defaults

from fcp import outages
from fcp.api.errors import error, passed_limit, unavailable
from fcp.documents.storing import MAX_MEGABYTES
from fcp.pages.rescue import keep_typed

MAX_REQUEST_MEGABYTES = 10 * MAX_MEGABYTES + 10
# Some of the others, such as UTF-7, can give text that PostgreSQL cannot store.
CHARSETS = ("utf-8", "utf-16", "utf-32", "ascii", "iso8859", "cp125")


class RequestLimits:
    """Refuse an outsize request before reading it, and keep private pages out of shared caches."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if fault := _fault(request):
            return _refusal(request, *fault)
        response = self.get_response(request)
        add_never_cache_headers(response)
        return response


def _fault(request: HttpRequest) -> tuple[int, str] | None:
    length = str(request.META.get("CONTENT_LENGTH", ""))
    if length.isdecimal() and int(length.lstrip("0")[:15] or 0) > MAX_REQUEST_MEGABYTES * 2**20:
        return 413, f"A request can hold up to {MAX_REQUEST_MEGABYTES} MB, and each file in it {MAX_MEGABYTES} MB."
    if not length and request.method not in ("GET", "HEAD") and _has_body(request):
        # Django would take the body for an empty one.
        return 411, "The request does not give its size. Send it with a Content-Length header, not in chunks."
    if request.encoding and not codecs.lookup(request.encoding).name.startswith(CHARSETS):
        return 400, "The request's charset is not one that is read. Send UTF-8."
    return None


def _has_body(request: HttpRequest) -> bool:
    """HTTP/2 has no header that announces a body, so where the server allows it, a byte is asked for."""
    meta = request.META
    return "HTTP_TRANSFER_ENCODING" in meta or bool(meta.get("wsgi.input_terminated") and meta["wsgi.input"].read(1))


def _refusal(request: HttpRequest, status: int, cause: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        return error(status, cause)
    return HttpResponse(render_to_string("400.html", {"cause": cause}), status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    """Django's `handler400`: it says which limit was passed, or why the request cannot be read."""
    if cause := outages.cause_of(exception):
        return _unavailable(request, cause)
    if limit := passed_limit(exception):
        return _refusal(request, 413, limit)
    if isinstance(exception, DisallowedHost):
        return _refusal(request, 400, "It was sent to a host name that is not this site's.")
    return _refusal(request, 400, "Its form is damaged or cut short, or your session ended while it was being sent.")


def server_error(request: HttpRequest) -> HttpResponse:
    """Django's `handler500`, which is called while the exception is being handled."""
    cause = outages.cause_of(sys.exception())
    return _unavailable(request, cause) if cause else defaults.server_error(request)


def _unavailable(request: HttpRequest, cause: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        return unavailable(cause)
    page = render_to_string("503.html", {"cause": cause})
    return HttpResponse(page, status=503, headers={"Retry-After": outages.RETRY_SECONDS})


class SignInRequired(LoginRequiredMiddleware):
    def handle_no_permission(self, request: HttpRequest, view_func: Callable[..., Any]) -> Any:
        keep_typed(request)
        return super().handle_no_permission(request, view_func)
