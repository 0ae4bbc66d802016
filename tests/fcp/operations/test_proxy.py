from ipaddress import ip_network

import pytest
from allauth.account.adapter import get_adapter

from fcp.operations import deployment
from fcp.operations.proxy import BehindProxy

PROXY, OUTER_PROXY, CLIENT, FORGED = "127.0.0.2", "127.0.0.3", "127.0.1.1", "127.0.9.9"


@pytest.mark.parametrize(
    ("peer", "forwarded", "client"),
    [
        (CLIENT, FORGED, CLIENT),
        (PROXY, CLIENT, CLIENT),
        (PROXY, f"{FORGED}, {CLIENT}", CLIENT),
        (PROXY, f"{FORGED}, {CLIENT}:4711, {OUTER_PROXY}", CLIENT),
        (f"::ffff:{PROXY}", "[::1]:4711", "::1"),
        (PROXY, f"{FORGED}, unknown", PROXY),
        (PROXY, "", PROXY),
    ],
)
def test_rate_limits_see_the_address_that_our_own_proxy_saw(rf, settings, peer, forwarded, client):
    settings.TRUSTED_PROXIES = [ip_network(PROXY), ip_network(OUTER_PROXY)]
    request = rf.get("/", REMOTE_ADDR=peer, HTTP_X_FORWARDED_FOR=forwarded)
    assert BehindProxy(get_adapter().get_client_ip)(request) == client


def test_with_no_proxy_nothing_forwarded_is_believed(rf, settings):
    assert settings.TRUSTED_PROXIES == deployment.trusted_proxies() == []
    settings.SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    request = rf.get("/", HTTP_X_FORWARDED_FOR=FORGED, HTTP_X_FORWARDED_PROTO="https")
    assert BehindProxy(get_adapter().get_client_ip)(request) == "127.0.0.1"
    assert not request.is_secure()


def test_an_unnamed_proxy_is_told_so_instead_of_being_redirected_for_ever(client, settings):
    settings.SECURE_SSL_REDIRECT = True
    assert b"FCP_TRUSTED_PROXIES" in client.get("/", HTTP_X_FORWARDED_PROTO="https").content
