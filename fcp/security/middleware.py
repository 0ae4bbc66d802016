from collections.abc import Callable
from typing import Any, cast

from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render

from fcp.accounts.models import User
from fcp.pages.rescue import keep_typed
from fcp.security.rates import TooFast

OPEN_WITHOUT_FACTOR = {"two_factor", "account_logout", "company_switch"}


class SecondFactorRequired:
    """Reads only the rows that the request has already loaded, so a new requirement binds open sessions for free."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        return self.get_response(request)

    def process_view(self, request: HttpRequest, view: Callable[..., Any], *arguments: Any) -> HttpResponse | None:
        if not getattr(view, "login_required", True) or not cast(User, request.user).owes_second_factor:
            return None
        if request.resolver_match and request.resolver_match.view_name in OPEN_WITHOUT_FACTOR:
            return None
        keep_typed(request, "You had to set up two-factor sign-in first.")
        return redirect_to_login(request.get_full_path(), "two_factor")


class AnswerTooFast:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        return self.get_response(request)

    def process_exception(self, request: HttpRequest, problem: Exception) -> HttpResponse | None:
        if not isinstance(problem, TooFast):
            return None
        response = render(request, "429.html", {"problem": problem}, status=429)
        response["Retry-After"] = problem.seconds
        return response
