"""Logs who signed in, and who downloaded what. A file's name can reveal a draft, so these entries are private.

They change no record but the log, so they lock no organisation and settle no deadline.
"""

from collections.abc import Callable
from typing import Any

from django.contrib.auth.signals import user_logged_in
from django.db import transaction
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponseBase
from django.utils.http import parse_header_parameters

from fcp import clock
from fcp.accounts.models import User
from fcp.acts import Act
from fcp.audit.log import log

SIGNED_IN, DOWNLOADED = "access.signed_in", "access.downloaded"


@receiver(user_logged_in)
def log_sign_in(user: User, **kwargs: Any) -> None:
    """An agent's sign-in opens each of its companies, so each has an entry, which names no other."""
    now = clock.now()
    with transaction.atomic():
        for member in User.objects.get(pk=user.pk).companies:
            log(Act(member, now, now), SIGNED_IN, "Signed in", private_to=member.organisation)


class LogDownloads:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        response = self.get_response(request)
        kind, parameters = parse_header_parameters(response.get("Content-Disposition", ""))
        is_file = kind == "attachment" or response.get("Content-Type", "").startswith("application/pdf")
        sent = 200 <= response.status_code < 300 and request.method != "HEAD"
        if is_file and sent and request.user.is_authenticated:
            name = parameters.get("filename") or request.path.rstrip("/").rpartition("/")[2]
            log_download(request.user, name, request.path)
        return response


@transaction.atomic
def log_download(user: User, name: str, path: str) -> None:
    now, details = clock.now(), {"file": name, "path": path}
    log(Act(user, now, now), DOWNLOADED, f"Downloaded {name}", private_to=user.organisation, details=details)
