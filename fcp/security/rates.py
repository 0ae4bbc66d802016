"""Rate limits, each counted by one atomic statement in PostgreSQL, so that they hold across processes and hosts.

allauth's own are off. They live in Django's cache, which drops live rows once it holds 300, and they count an
account's failures afresh for each Host header. Count outside any transaction, or a rollback takes the count back.
"""

import hashlib
import math
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from functools import wraps
from typing import Any, TypeVar

from allauth.core.internal.ratelimit import get_ip
from django.conf import settings
from django.db import connection
from django.db.models import F
from django.http import HttpRequest, HttpResponseBase
from django.utils import timezone

from fcp import words
from fcp.security.models import Tally

MINUTE, HOUR = timedelta(minutes=1), timedelta(hours=1)
# A count is not worth a wait for the disk. The setting lasts for this statement's own transaction.
_COUNT = """
    INSERT INTO fcp_tally AS tally (key, count, until) VALUES (%(key)s, 1, %(until)s)
    ON CONFLICT (key) DO UPDATE SET
        count = CASE WHEN tally.until > %(now)s THEN tally.count + 1 ELSE 1 END,
        until = CASE WHEN tally.until > %(now)s THEN tally.until ELSE excluded.until END
    RETURNING count, until, CASE WHEN %(alone)s THEN set_config('synchronous_commit', 'off', true) END
"""

View = Callable[..., HttpResponseBase]
T = TypeVar("T")


class TooFast(Exception):
    def __init__(self, what: str, seconds: int) -> None:
        wait = words.count(seconds, "second") if seconds <= 90 else words.count(math.ceil(seconds / 60), "minute")
        super().__init__(f"Too many {what}. Try again in {wait}.")
        self.seconds = seconds


@dataclass(frozen=True)
class Limit:
    what: str
    most: int
    window: timedelta

    def spend(self, who: object) -> None:
        """Count first and check afterwards, so that simultaneous tries cannot all slip under the limit."""
        now, alone = timezone.now(), not connection.in_atomic_block
        with connection.cursor() as cursor:
            cursor.execute(_COUNT, {"key": self._key(who), "now": now, "until": now + self.window, "alone": alone})
            count, until, _ = cursor.fetchone()
        if count > self.most:
            raise TooFast(self.what, math.ceil((until - now).total_seconds()))

    def refund(self, who: object) -> None:
        Tally.objects.filter(key=self._key(who), count__gt=0).update(count=F("count") - 1)

    def clear(self, who: object) -> None:
        Tally.objects.filter(key=self._key(who)).delete()

    def _key(self, who: object) -> str:
        return hashlib.sha256(ascii((self.what, self.window.total_seconds(), who)).encode()).hexdigest()


# A whole office shares one address, so the tight limits are on failures, not on sign-ins.
SIGN_INS = Limit("sign-in requests from your network address", 600, MINUTE)
FAILURES_HERE = Limit("wrong passwords for this account from your network address", 10, 15 * MINUTE)
FAILURES_FROM_ADDRESS = Limit("wrong passwords from your network address", 200, 15 * MINUTE)
FAILURES_FOR_ACCOUNT = Limit("wrong passwords for this account", 100, HOUR)
WRONG_CODES = (Limit("wrong codes", 10, 15 * MINUTE), Limit("wrong codes", 30, 24 * HOUR))
RESET_MAILS = Limit("password links for this e-mail address", 5, HOUR)
BAD_TOKENS = Limit("calls without a live token from your network address", 600, MINUTE)


def api_calls() -> Limit:
    most = settings.API_CALLS_A_MINUTE
    return Limit(f"calls: the limit is {most:,} a minute", most, MINUTE)


def address_of(request: HttpRequest) -> str:
    """An IPv6 address counts with the rest of its /64."""
    return get_ip(request)


def account_of(email: str) -> str:
    """Every spelling that allauth takes for one address."""
    return unicodedata.normalize("NFKC", email.strip()).casefold()


def guess(check: Callable[[], T], *counts: tuple[Limit, object]) -> T:
    """Run a check of a secret. It counts against each limit in turn, unless it succeeds."""
    for limit, who in counts:
        limit.spend(who)
    if outcome := check():
        for limit, who in counts:
            limit.refund(who)
    return outcome


def guess_password(request: HttpRequest, email: str, check: Callable[[], T]) -> T:
    """The narrowest limit comes first, so that one address alone cannot lock the account's owner out."""
    address, account = address_of(request), account_of(email)
    here = (FAILURES_HERE, (account, address))
    return guess(check, here, (FAILURES_FROM_ADDRESS, address), (FAILURES_FOR_ACCOUNT, account))


def forgive_passwords(request: HttpRequest, email: str) -> None:
    FAILURES_HERE.clear((account_of(email), address_of(request)))
    FAILURES_FOR_ACCOUNT.clear(account_of(email))


def paced(view: View) -> View:
    """For the forms that a stranger can post."""

    @wraps(view)
    def counted(request: HttpRequest, /, **path: Any) -> HttpResponseBase:
        if request.method not in ("GET", "HEAD"):
            SIGN_INS.spend(address_of(request))
        return view(request, **path)

    return counted
