"""How django-allauth behaves here: accounts come by invitation, and its mail goes through the outbox."""

from functools import partial
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest

from fcp import clock
from fcp.accounts.actions import password_link
from fcp.accounts.models import User
from fcp.notices.outbox import queue_mail
from fcp.refusal import Refusal
from fcp.security import rates
from fcp.security.actions import choose_password


class Adapter(DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def authenticate(self, request: HttpRequest, **credentials: Any) -> User | None:
        check = partial(super().authenticate, request, **credentials)
        return rates.guess_password(request, credentials.get("email", ""), check)

    def set_password(self, user: User, password: str) -> None:
        """allauth would save the whole row as it was read, and so undo a deactivation made meanwhile."""
        try:
            choose_password(user, clock.now(), password)
        except Refusal as refusal:
            raise PermissionDenied(str(refusal)) from refusal
        rates.forgive_passwords(self.request, user.email)

    def send_password_reset_mail(self, user: User, email: str, context: dict[str, Any]) -> None:
        body = (
            "Someone asked to reset your password. If it was not you, ignore this message.\n\n"
            f"Choose a new password here. The link works once, for seven days.\n{password_link(user)}\n"
        )
        queue_mail(user, "Reset your Fuel Cost Policy password", body, clock.now())

    def add_message(self, request: HttpRequest, level: int, message_template: str = "", *args: Any, **kw: Any) -> None:
        # The page already shows who is signed in.
        if not message_template.endswith("logged_in.txt"):
            super().add_message(request, level, message_template, *args, **kw)
