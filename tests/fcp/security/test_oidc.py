import threading

import pytest
import requests
from django.urls import reverse

from fcp.accounts import actions as accounts
from fcp.accounts import agents
from fcp.accounts.models import Role, User
from fcp.embedded.errors import CannotRun
from fcp.security.actions import require_second_factor
from fcp.security.providers import read_providers
from tests.fcp.security.entering import app_code, enrol, give_code, is_in, logged, set_active
from tests.fcp.security.provider import CLIENT_ID, CLIENT_SECRET, Provider, new_key
from tests.pages import body, text

ALDER = "alder@example.com"
UNKNOWN, UNVERIFIED, UNTRUSTED = "cannot sign in", "has not verified", "could not be trusted"


def environment(**given):
    given = {"CLIENT_ID": CLIENT_ID, "SECRET": CLIENT_SECRET, "NAME": "Alder ID", "DOMAINS": "Example.com"} | given
    return {"FCP_SSO": "alder"} | {f"FCP_SSO_ALDER_{name}": value for name, value in given.items()}


@pytest.fixture(scope="module")
def provider():
    with Provider() as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def arrive(provider, market, visit, settings, monkeypatch):
    """Goes to Alder's provider and back, and gives the last answer."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    given = environment(ISSUER=provider.url, ORGANISATIONS=str(market.seller().organisation_id))
    settings.SSO_PROVIDERS = read_providers(given)
    settings.SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [settings.SSO_PROVIDERS["alder"].as_allauth_app()]}}

    def arrive(email=ALDER, alter=str, query="", **claims):
        provider.expect(email=email, **claims)
        client = visit(None)
        away = client.get(reverse("sso", args=["alder"]) + query)
        if away.status_code != 302:
            return away
        return client.get(alter(requests.get(away["Location"], allow_redirects=False, timeout=10).headers["Location"]))

    return arrive


def test_an_invited_user_signs_in_and_is_linked_once(arrive, market, visit):
    assert '/accounts/sso/alder/?next=/units/">Sign in with Alder ID' in body(visit(None).get("/units/", follow=True))
    new = accounts.invite(
        market.pjm, market.now, market.seller().organisation, email="new@example.com", name="New", role=Role.MEMBER
    )
    answer = arrive("New@Example.com", query="?next=/units/")
    assert answer["Location"] == "/units/" and is_in(answer.client)
    assert answer.client.get(reverse("account_change_password"))["Location"] == reverse("account_reset_password")
    userinfo = {"sub": "person-1", "email": new.email, "email_verified": True}
    answer = arrive(None, email_verified=None, userinfo=userinfo, query="?next=//elsewhere.example/")
    assert answer["Location"] == "/" and is_in(answer.client)
    assert logged() == ["security.provider_linked"]
    assert "someone else's" in text(arrive(new.email, sub="a successor"))
    assert "someone else's" in text(arrive(ALDER))


def test_everyone_else_and_every_wrong_answer_is_refused(arrive, market, provider):
    alder = market.seller().organisation
    gone, agent = market.user(alder, "gone"), market.user(alder, "agent")
    set_active(market, gone, False)
    agents.add_agent(market.pjm, market.now, market.seller("Birch").organisation, email=agent.email, role=Role.MEMBER)
    accounts.invite(market.pjm, market.now, alder, email="desk@example.org", name="Desk", role=Role.MEMBER)
    users, others = User.objects.count(), ("nobody@example.com", "birch@example.com", "desk@example.org")
    cases = [
        *((UNKNOWN, {"email": email}) for email in (*others, gone.email, agent.email, market.pjm.email)),
        (UNVERIFIED, {"email_verified": False}),
        (UNVERIFIED, {"email_verified": "false"}),
        (UNVERIFIED, {"email_verified": None, "userinfo": {"sub": "person-1", "email": ALDER}}),
        (UNTRUSTED, {"email_verified": None, "userinfo": {"sub": "other", "email": ALDER, "email_verified": True}}),
        ("another browser", {"alter": lambda url: url.replace("state=", "state=x")}),
        ("cancelled", {"alter": lambda url: f"{url}&error=access_denied"}),
        (UNTRUSTED, {"alter": lambda url: url.replace("code=", "code=x")}),
        (UNTRUSTED, {"aud": "another client"}),
        (UNTRUSTED, {"iss": f"{provider.url}/other"}),
        (UNTRUSTED, {"iss": f"{provider.url}/other", "discovery": {"issuer": f"{provider.url}/other"}}),
        (UNTRUSTED, {"discovery": {"issuer": None}}),
        (UNTRUSTED, {"nonce": "another"}),
        (UNTRUSTED, {"exp": 1}),
        (UNTRUSTED, {"exp": None}),
        (UNTRUSTED, {"signer": new_key()}),
    ]
    for why, case in cases:
        answer = arrive(**case)
        assert (answer.status_code, why in text(answer)) == (403, True), case
        assert not is_in(answer.client), case
    assert (User.objects.count(), logged()) == (users, [])


def test_it_does_not_skip_the_second_factor(arrive, market):
    require_second_factor(market.pjm, market.now, market.seller().organisation, required=True)
    assert not is_in(arrive().client)
    enrol(market, market.seller())
    client = arrive().client
    assert not is_in(client)
    give_code(client, app_code(steps_ahead=1))
    assert is_in(client)


def test_a_providers_session_does_not_follow_its_user_into_another_company(arrive, market):
    client, birch = arrive().client, market.seller("Birch").organisation
    invitation = birch.agent_invitations.create(email=ALDER, role=Role.MEMBER)
    assert "Choose a new password" in text(client.post(reverse("agent_answer", args=[invitation.pk]), follow=True))
    assert not is_in(client) and UNKNOWN in text(arrive())


@pytest.mark.parametrize(
    "wrong", [{"ORGANISATIONS": ""}, {"ORGANISATIONS": "Alder"}, {"ISSUER": "http://id.example"}, {"SECRET": " "}]
)
def test_a_wrong_setting_is_named(wrong):
    with pytest.raises(CannotRun, match=f"FCP_SSO_ALDER_{next(iter(wrong))}"):
        read_providers(environment(**{"ISSUER": "https://id.example", "ORGANISATIONS": "pjm"} | wrong))
