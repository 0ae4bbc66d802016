"""The one-time link that creates PJM's first administrator."""

from django.conf import settings
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac

from fcp.accounts.models import User


def setup_link() -> str | None:
    return None if User.objects.exists() else settings.SITE_URL + reverse("setup", args=[_token()])


def opens_setup(token: str) -> bool:
    return constant_time_compare(token, _token()) and not User.objects.exists()


def _token() -> str:
    return salted_hmac("fcp.accounts.setup", "first administrator", algorithm="sha256").hexdigest()[:40]
