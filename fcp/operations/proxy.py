"""Believing the forwarded address and scheme only from the operator's own proxies."""

from collections.abc import Callable
from ipaddress import IPv4Address, IPv6Address, ip_address

from django.conf import settings
from django.http import HttpRequest, HttpResponseBadRequest, HttpResponseBase

SCHEME, CLIENTS = "HTTP_X_FORWARDED_PROTO", "HTTP_X_FORWARDED_FOR"
UNKNOWN_PROXY = "This request came through a proxy that the site's FCP_TRUSTED_PROXIES does not name."


class BehindProxy:
    """Leaves the client's true address in REMOTE_ADDR, where the rate limits read it."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        hops = request.META.pop(CLIENTS, "").split(",")
        client = _address(request.META.get("REMOTE_ADDR", "")) if settings.TRUSTED_PROXIES else None
        if _is_proxy(client):
            # Each proxy adds its own caller on the right. Whatever is left of the first stranger, the stranger wrote.
            while hops and _is_proxy(client):
                if caller := _address(hops.pop()):
                    client = caller
                else:
                    break
            request.META["REMOTE_ADDR"] = str(client)
        elif request.META.pop(SCHEME, "") == "https" and settings.SECURE_SSL_REDIRECT:
            return HttpResponseBadRequest(
                UNKNOWN_PROXY, content_type="text/plain"
            )  # a redirect would go round for ever
        return self.get_response(request)


def _is_proxy(address: IPv4Address | IPv6Address | None) -> bool:
    return address is not None and any(address in network for network in settings.TRUSTED_PROXIES)


def _address(text: str) -> IPv4Address | IPv6Address | None:
    """Some proxies add the port."""
    text = text.strip()
    if text.startswith("["):
        text = text[1:].partition("]")[0]
    elif text.count(":") == 1:
        text = text.partition(":")[0]
    try:
        address = ip_address(text)
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address
