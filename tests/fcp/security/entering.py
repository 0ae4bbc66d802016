"""Signing in as a person does, with an authenticator app written from RFC 6238."""

import base64
import hmac
import time
from types import SimpleNamespace

from django.urls import reverse

from fcp.accounts.actions import change_user
from fcp.audit.models import Entry
from fcp.security.actions import turn_on_second_factor
from tests.market import PASSWORD

SECRET = base64.b32encode(b"12345678901234567890").decode()


def app_code(secret=SECRET, steps_ahead=0):
    step = int(time.time()) // 30 + steps_ahead
    mac = hmac.digest(base64.b32decode(secret), step.to_bytes(8), "sha1")
    return f"{(int.from_bytes(mac[mac[-1] & 15 :][:4]) & 0x7FFFFFFF) % 10**6:06}"


def enrol(market, user):
    """Call it after `visit` has set the clock. The app's next code is `code`."""
    recovery = turn_on_second_factor(user, market.now, secret=SECRET, code=app_code())
    return SimpleNamespace(recovery=recovery, code=app_code(steps_ahead=1))


def give_password(client, user, password=PASSWORD, **options):
    return client.post(reverse("account_login"), {"login": user.email, "password": password}, **options)


def give_code(client, code):
    return client.post(reverse("mfa_authenticate"), {"code": code})


def is_in(client):
    return client.get(reverse("inbox")).status_code == 200


def set_active(market, user, active):
    change_user(market.pjm, market.now, user, name=user.name, role=user.role, is_active=active)


def logged():
    return list(
        Entry.objects.filter(action__startswith="security.").order_by("number").values_list("action", flat=True)
    )
