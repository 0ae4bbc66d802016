"""Keeping what was typed into a form whose session ran out, for the same user and nobody else."""

import secrets

from django.contrib import messages
from django.core import signing
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render

from fcp.accounts.models import User

TICKET = "ticket"
_SALT = "fcp.pages.rescue"


def ticket_for(user: User) -> str:
    """Goes into every form. It names the user and their company, and is unique so that a repeated post can be told."""
    return signing.dumps([user.pk, user.organisation_id, secrets.token_hex(8)], salt=_SALT)


def ticket_holder(request: HttpRequest) -> tuple[int, int] | None:
    """The user and the company for which the posted form was opened."""
    try:
        owner, company, _ = signing.loads(request.POST.get(TICKET, ""), salt=_SALT)
    except signing.BadSignature:
        return None
    return owner, company


def keep_typed(request: HttpRequest, why: str = "Your session had ended.") -> bool:
    if holder := ticket_holder(request):
        # Signing in keeps an anonymous session's contents.
        request.session[_key(*holder, request)] = [why, request.POST.urlencode()]
    return holder is not None


def recover_typed(request: HttpRequest, user: User) -> QueryDict | None:
    why, typed = request.session.pop(_key(user.pk, user.organisation_id, request), ("", None))
    if typed is None:
        return None
    messages.warning(request, f"{why} What you typed is below, but it is not saved yet.")
    return QueryDict(typed)


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Signing in again in another tab outdates an open form's token. Its text is shown again, never acted on."""
    if request.headers.get("Sec-Fetch-Site", "same-origin") == "same-origin" and keep_typed(request):
        return redirect(request.get_full_path())
    return render(request, "403.html", {"exception": "This form is out of date. Go back and reload it."}, status=403)


def _key(owner: int, company: int, request: HttpRequest) -> str:
    return f"typed:{owner}:{company}:{request.path}"
