from collections.abc import Callable
from typing import Any, cast

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render

from fcp.accounts.models import User
from fcp.pages import rescue

COMPANY = "company"


class ChosenCompany:
    """Makes the request's user act for the company chosen in the session, for as long as they still serve it."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        if request.user.is_authenticated:
            user = request.user
            request.user = user.acting_for(request.session.get(COMPANY)) or user.companies[0]
        return self.get_response(request)

    def process_view(self, request: HttpRequest, *view: Any) -> HttpResponse | None:
        """Tabs share a session, so a form can outlive the choice under which it was opened."""
        if not request.user.is_authenticated or not (holder := rescue.ticket_holder(request)):
            return None
        user, (_, company) = cast(User, request.user), holder
        if company == user.organisation_id or holder[0] != user.pk:
            return None
        rescue.keep_typed(request, "You had switched company.")
        return render(request, "account/other_company.html", {"wanted": user.acting_for(company)}, status=403)
