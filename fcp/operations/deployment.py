"""The settings that differ between a trial on one machine and a site that others reach. Loads no Django."""

import json
import os
from contextlib import suppress
from ipaddress import IPv4Network, IPv6Network, ip_address, ip_network
from typing import Any
from urllib.parse import urlsplit

from fcp.embedded.errors import CannotRun
from fcp.embedded.layout import DataDir

FILE_STORAGE = "django.core.files.storage.FileSystemStorage"
LOG_LEVELS = ("INFO", "WARNING", "ERROR")  # at DEBUG, libraries write out whole messages
MAKE_KEY = "Make one with: python3 -c 'import secrets; print(secrets.token_urlsafe(50))'"
# HSTS, the redirect to HTTPS and the two secure cookies, none of which can work over plain HTTP.
HTTPS_CHECKS = ["security.W004", "security.W008", "security.W012", "security.W016"]
# By default either end takes two hours to miss a host that has vanished, and its locks would stop the market that long.
# Nor does PostgreSQL miss a dead client in mid-statement. And a read after a lock must see the last commit.
DATABASE_OPTIONS = {
    "keepalives_idle": 30,
    "keepalives_interval": 10,
    "keepalives_count": 3,
    "tcp_user_timeout": 60_000,
    "options": "-c tcp_keepalives_idle=30 -c tcp_keepalives_interval=10 -c tcp_keepalives_count=3 "
    r"-c client_connection_check_interval=1s -c default_transaction_isolation=read\ committed "
    # For fcp.sql: a prepared statement is planned once, and is never worth compiling.
    "-c plan_cache_mode=force_generic_plan -c jit=off",
}


def is_loopback(host: str | None) -> bool:
    with suppress(ValueError):
        return ip_address(host or "").is_loopback
    return host == "localhost"


def trusted_proxies() -> list[IPv4Network | IPv6Network]:
    """fcp speaks no TLS, so an HTTPS site has a proxy: on this machine, unless it is named. Any other site has none."""
    https = os.environ.get("FCP_SITE_URL", "").startswith("https:")
    given = os.environ.get("FCP_TRUSTED_PROXIES") or ("127.0.0.1 ::1" if https else "")
    try:
        networks = [ip_network(name) for name in given.replace(",", " ").split()]
    except ValueError as error:
        raise CannotRun(f"FCP_TRUSTED_PROXIES must list addresses or networks, such as 10.1.2.0/24: {error}.") from None
    if any(network.prefixlen == 0 for network in networks):
        raise CannotRun("FCP_TRUSTED_PROXIES would let anyone forge their address. Name only your proxies.")
    return networks


def storage() -> dict[str, Any]:
    options = None
    with suppress(ValueError):
        options = json.loads(os.environ.get("FCP_STORAGE_OPTIONS") or "{}")
    if not isinstance(options, dict):
        raise CannotRun('FCP_STORAGE_OPTIONS must be a JSON object, such as {"location": "/srv/uploads"}.')
    backend = os.environ.get("FCP_STORAGE") or FILE_STORAGE
    if backend == FILE_STORAGE and not str(options.get("location", "/")).startswith("/"):
        raise CannotRun("FCP_STORAGE_OPTIONS must give the location as a full path, so that every process finds it.")
    return {"BACKEND": backend, "OPTIONS": options}


def log_level() -> str:
    level = (os.environ.get("FCP_LOG_LEVEL") or "WARNING").upper()
    if level not in LOG_LEVELS:
        raise CannotRun(f"FCP_LOG_LEVEL must be one of {', '.join(LOG_LEVELS)}.")
    return level


def refuse_unsafe(data: DataDir, listening_on: str = "127.0.0.1") -> None:
    """Name every setting that would put the market at risk, if other machines can reach it."""
    trusted_proxies(), storage(), log_level()
    site = urlsplit(os.environ.get("FCP_SITE_URL", "http://localhost"))
    if not site.hostname or site.username or site.path.strip("/") or site.query or site.fragment:
        raise CannotRun("FCP_SITE_URL must be a host and no more, such as https://fcp.example.com.")
    if is_loopback(listening_on) and is_loopback(site.hostname):
        return
    faults = []
    if site.scheme != "https":
        faults.append("FCP_SITE_URL must be the https:// address of a proxy that ends TLS, or passwords go in clear.")
    if _is_weak(os.environ.get("FCP_SECRET_KEY") or data.secret_key()):
        source = "FCP_SECRET_KEY" if os.environ.get("FCP_SECRET_KEY") else f"The key in {data.secret_file}"
        faults.append(f"{source} must be at least 50 random characters. {MAKE_KEY}")
    mail = urlsplit(os.environ.get("EMAIL_URL", ""))
    if mail.scheme == "smtp" and mail.password and not is_loopback(mail.hostname):
        faults.append("EMAIL_URL would send its password in clear. Start it with smtp+tls:// or smtp+ssl://.")
    if faults:
        raise CannotRun("\n  ".join(["Other machines can reach this site, and its settings are not safe:", *faults]))


def require_shared_servers() -> None:
    """Separate processes can make none of these for themselves."""
    needs = {
        "DATABASE_URL": "a PostgreSQL 15 or later",
        "REDIS_URL": "the Redis that carries tasks from beat and the web to the workers",
        "FCP_SITE_URL": "the address that people use, for links in mail",
        "FCP_SECRET_KEY": f"the same for every process. {MAKE_KEY}",
    }
    if missing := [f"{name}: {what}" for name, what in needs.items() if not os.environ.get(name)]:
        raise CannotRun("\n  ".join(["Separate processes need these settings (`fcp serve` needs none):", *missing]))


def _is_weak(key: str) -> bool:
    """Django's own test, with more asked of the variety."""
    return len(key) < 50 or len(set(key)) < 10 or key.startswith("django-insecure-")
