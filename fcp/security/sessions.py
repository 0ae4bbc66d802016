"""A session ends when it has been idle too long, and when it is too old however busy."""

import time
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import SESSION_KEY, logout
from django.contrib.auth.signals import user_logged_in
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponseBase

BEGAN, SEEN = "began", "seen"
WRITES_PER_IDLE_PERIOD = 30  # so a session may end up to a thirtieth of the period early


@receiver(user_logged_in)
def start_clocks(request: HttpRequest, **signal: Any) -> None:
    request.session[BEGAN] = request.session[SEEN] = time.time()


class SessionTimeout:
    """The request goes on as a stranger's, so `SignInRequired` keeps what was typed."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        session, now = request.session, time.time()
        if SESSION_KEY in session:
            idle, age = now - session.get(SEEN, 0), now - session.get(BEGAN, 0)
            if idle > settings.SESSION_IDLE_SECONDS or age > settings.SESSION_COOKIE_AGE:
                logout(request)
                messages.info(request, "Your session timed out. Sign in again to go on.")
            elif idle > settings.SESSION_IDLE_SECONDS / WRITES_PER_IDLE_PERIOD:
                session[SEEN] = now
        return self.get_response(request)
