"""The environment from which the settings, here and in every child process, learn which installation they serve."""

import os
from contextlib import suppress
from urllib.parse import urlsplit

from fcp.embedded.errors import CannotRun
from fcp.embedded.layout import DataDir

OUTSIDE_SERVERS = ("DATABASE_URL", "REDIS_URL", "EMAIL_URL")
# Celery would prefer these, left in the shell by some other project, to our configuration.
CELERY_OVERRIDES = ("CELERY_BROKER_URL", "CELERY_BROKER_READ_URL", "CELERY_BROKER_WRITE_URL", "CELERY_RESULT_BACKEND")
URL_SCHEMES = {
    "DATABASE_URL": ("postgresql", "postgres"),
    "REDIS_URL": ("redis", "rediss", "redis+socket"),
    "EMAIL_URL": ("smtp", "smtp+tls", "smtp+ssl", "smtps"),
    "FCP_SITE_URL": ("https", "http"),
}


def enter(data: DataDir, *, demo: bool) -> None:
    os.environ |= {
        "DJANGO_SETTINGS_MODULE": "fcp.settings",
        "FCP_DATA_DIR": str(data.root),
        "FCP_DEMO": "1" if demo else "0",
    }
    # Anyone can sign in to a demo, so it gets nothing that belongs to a real market.
    for name in CELERY_OVERRIDES + (
        (*OUTSIDE_SERVERS, "FCP_SECRET_KEY", "FCP_STORAGE", "FCP_STORAGE_OPTIONS") if demo else ()
    ):
        os.environ.pop(name, None)
    for name, schemes in URL_SCHEMES.items():
        _check_url(name, schemes)
    sweep_seconds()


def database_is_embedded() -> bool:
    return not os.environ.get("DATABASE_URL")


def redis_url() -> str | None:
    return os.environ.get("REDIS_URL") or None


def sweep_seconds() -> float:
    given = os.environ.get("FCP_SWEEP_SECONDS") or "60"
    with suppress(ValueError):
        if 0.1 <= float(given) <= 86_400:
            return float(given)
    raise CannotRun(f"FCP_SWEEP_SECONDS must be a number of seconds from 0.1 to 86400, not {given!r}.")


def _check_url(name: str, schemes: tuple[str, ...]) -> None:
    """The messages leave the value out, since it may hold a password."""
    url = os.environ.get(name)
    if not url:
        os.environ.pop(name, None)
        return
    starts = tuple(f"{scheme}://" for scheme in schemes)
    if not url.startswith(starts):
        raise CannotRun(f"{name} must start with {' or '.join(starts)}")
    try:
        _ = urlsplit(url).port
    except ValueError:
        raise CannotRun(
            f"{name} has a host or port that cannot be read. In a password, write / as %2F, ? as %3F and # as %23."
        ) from None
