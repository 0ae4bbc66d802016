"""Single sign-on providers as the environment gives them. The settings import this, so it imports no model."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit

from fcp.embedded.errors import CannotRun

if TYPE_CHECKING:
    from fcp.accounts.models import Organisation

LOOPBACK = ("127.0.0.1", "localhost", "::1")


@dataclass(frozen=True)
class Provider:
    key: str
    name: str
    issuer: str
    client_id: str
    secret: str = field(repr=False)
    organisations: frozenset[str]  # parties, and numbers of organisations; a name could be changed or taken
    domains: frozenset[str]

    def vouches_for(self, email: str, organisations: Iterable["Organisation"]) -> bool:
        """An agent's login opens all of its companies, so the provider must be trusted for every one."""
        trusted = all(self.organisations & {each.party, str(each.pk)} for each in organisations)
        return trusted and (not self.domains or email.rpartition("@")[2] in self.domains)

    def as_allauth_app(self) -> dict[str, Any]:
        options = {"server_url": self.issuer.rstrip("/"), "oauth_pkce_enabled": True}
        return {"provider_id": self.key, "client_id": self.client_id, "secret": self.secret, "settings": options}


def read_providers(environment: Mapping[str, str]) -> dict[str, Provider]:
    return {key: _read(key, environment) for key in _items(environment.get("FCP_SSO", ""))}


def _read(key: str, environment: Mapping[str, str]) -> Provider:
    if not re.fullmatch(r"[a-z][a-z0-9]{0,29}", key):
        raise CannotRun(f"FCP_SSO lists short names of letters and digits, such as pjm,alder, not {key!r}.")
    prefix = f"FCP_SSO_{key.upper()}_"

    def given(name: str, default: str | None = None) -> str:
        if (value := environment.get(prefix + name, "").strip() or default) is None:
            raise CannotRun(f"FCP_SSO names {key}, so {prefix}{name} must be set.")
        return value

    issuer, organisations = given("ISSUER"), _items(given("ORGANISATIONS"))
    if not is_protected(issuer):
        raise CannotRun(f"{prefix}ISSUER must be an address that starts with https://")
    if not organisations or not all(re.fullmatch(r"pjm|mmu|seller|[1-9][0-9]*", each) for each in organisations):
        raise CannotRun(f"{prefix}ORGANISATIONS lists pjm, mmu, seller (all of them) or organisations' numbers.")
    client = given("CLIENT_ID"), given("SECRET")
    domains = frozenset(domain.removeprefix("@") for domain in _items(given("DOMAINS", "")))
    return Provider(key, given("NAME", key), issuer, *client, frozenset(organisations), domains)


def is_protected(address: str) -> bool:
    try:
        url = urlsplit(address)
    except ValueError:
        return False
    return bool(url.hostname) and (url.scheme == "https" or (url.scheme == "http" and url.hostname in LOOPBACK))


def _items(text: str) -> list[str]:
    return text.lower().replace(",", " ").split()
