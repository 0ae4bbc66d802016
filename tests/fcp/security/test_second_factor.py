import pytest
from allauth.mfa.models import Authenticator
from django.core.management import call_command
from django.urls import reverse

from fcp.accounts import agents
from fcp.accounts.actions import password_link
from fcp.accounts.models import Role, User
from fcp.audit.models import Entry
from fcp.refusal import Refusal
from fcp.security import actions
from reviews.agenda.feed import open_feed
from tests.api.calling import program_of
from tests.fcp.security.entering import SECRET, app_code, enrol, give_code, give_password, is_in, logged
from tests.market import PASSWORD
from tests.pages import body, hidden, text

PAGE = "/account/two-factor/"


def test_a_user_turns_it_on_renews_the_codes_and_turns_it_off(market, visit):
    client, elsewhere = visit(market.mmu), visit(market.mmu)
    secret = client.get(PAGE).context["secret"]
    assert "not your password" in text(client.post(PAGE, {"code": app_code(secret), "password": "guess"}))
    assert "not the app's code" in text(client.post(PAGE, {"code": "１２x", "password": PASSWORD}))
    first = client.post(PAGE, {"code": app_code(secret), "password": PASSWORD}).context["recovery"]
    assert is_in(client) and not is_in(elsewhere)
    assert first[0] not in text(client.get(PAGE))

    second = client.post(PAGE, {"code": first[0], "change": "codes"}).context["recovery"]
    assert "That code is wrong" in text(client.post(PAGE, {"code": first[1], "change": "off"}))
    client.post(PAGE, {"code": second[0], "change": "off"})
    give_password(elsewhere, market.mmu)
    assert is_in(elsewhere)
    assert logged() == ["security.factor_on", "security.codes_renewed", "security.factor_off"]


def test_each_code_signs_in_once(market, visit):
    visit(None)
    app = enrol(market, market.mmu)
    for code, works in [(app_code(), 0), (app.code, 1), (app.code, 0), (app.recovery[3], 1), (app.recovery[3], 0)]:
        client = visit(None)
        assert give_password(client, market.mmu)["Location"] == reverse("mfa_authenticate")
        assert not is_in(client)
        give_code(client, f"{code[:3]} {code[3:]}")
        assert is_in(client) == works


def test_a_password_link_does_not_skip_it(market, visit):
    client = visit(None)
    app, new = enrol(market, market.mmu), "another long password"
    client.post(client.get(password_link(market.mmu))["Location"], {"password1": new, "password2": new})
    assert not is_in(client)
    give_code(client, app.code)
    assert is_in(client)
    assert logged()[-1] == "security.password_set"


def test_guessing_codes_is_stopped_even_with_the_password(market, visit):
    client = visit(None)
    app = enrol(market, market.mmu)
    give_password(client, market.mmu)
    assert {give_code(client, "1").status_code for _ in range(10)} == {200}
    give_password(client := visit(None), market.mmu)
    assert give_code(client, app.code).status_code == 429


def test_a_requirement_binds_open_sessions_tokens_and_feeds_and_keeps_a_form(market, visit):
    alder = market.seller()
    boss = visit(market.user(alder.organisation, "boss", Role.ADMINISTRATOR))
    client, call, feed = visit(alder), program_of(alder, market.now), open_feed(alder, market.now)
    form = hidden(client.get(reverse("unit_add")))
    boss.post(reverse("organisation_two_factor", args=[alder.organisation_id]), {"required": "on"})

    for name in ("home", "units", "tokens", "profile", "account_change_password"):
        assert client.get(reverse(name))["Location"].startswith(PAGE)
    assert (call("GET", "units").status_code, visit(None).get(feed).status_code) == (403, 404)
    page = client.post(reverse("unit_add"), form | {"name": "Typed before"})["Location"]
    answer = {"code": app_code(client.get(page).context["secret"]), "password": PASSWORD}
    done = client.post(page, answer).context
    assert "Typed before" in body(client.get(done["onward"]))
    assert (call("GET", "units").status_code, visit(None).get(feed).status_code) == (200, 200)

    assert "must stay on" in text(client.post(PAGE, {"code": done["recovery"][0], "change": "off"}))
    client.post(PAGE, {"code": done["recovery"][1], "change": "device"})
    assert not is_in(client)
    assert logged() == ["security.requirement", "security.factor_on", "security.factor_off"]


def test_an_agent_is_held_only_at_the_company_that_requires_it(market, visit):
    agent, birch = market.seller(), market.seller("Birch").organisation
    market.submit(market.unit(seller="Birch"), by=market.seller("Birch"))
    agents.add_agent(market.pjm, market.now, birch, email=agent.email, role=Role.MEMBER)
    agent = User.objects.get(pk=agent.pk)
    client, feed, link = visit(agent), open_feed(agent, market.now), f"companies/{birch.pk}/"
    assert link in body(client.get(feed)).replace("\r\n ", "")
    actions.require_second_factor(market.pjm, market.now, birch, required=True)
    assert link not in body(client.get(feed)).replace("\r\n ", "")
    for member, opens in zip(reversed(agent.companies), [False, True], strict=True):
        client.post(reverse("company_switch", args=[member.organisation_id]))
        assert is_in(client) == opens
        assert (program_of(member, market.now)("GET", "units").status_code == 200) == opens


def test_an_administrator_resets_their_own_people_but_no_agent(market, visit):
    alder, agent = market.seller(), market.seller("Birch")
    boss = market.user(alder.organisation, "boss", Role.ADMINISTRATOR)
    home_boss = market.user(agent.organisation, "birch boss", Role.ADMINISTRATOR)
    agents.add_agent(market.pjm, market.now, alder.organisation, email=agent.email, role=Role.MEMBER)
    visit(None)
    for user in (alder, agent, market.pjm):
        enrol(market, user)
    stolen, call = visit(alder), program_of(alder, market.now)

    visit(boss).post(reverse("user_two_factor", args=[alder.pk]))
    assert not is_in(stolen) and call("GET", "units").status_code == 401
    give_password(stolen, alder)
    assert is_in(stolen)
    for administrator in (boss, home_boss):
        assert "Only PJM's" in text(visit(administrator).post(reverse("user_two_factor", args=[agent.pk])))
    with pytest.raises(Refusal, match="Another administrator"):
        actions.reset_second_factor(market.pjm, market.now, market.pjm)
    actions.reset_second_factor(market.pjm, market.now, agent)
    call_command("reset_two_factor", market.pjm.email)
    assert not Authenticator.objects.exists()
    resets = Entry.objects.filter(action="security.factor_reset").order_by("number")
    assert [entry.actor for entry in resets] == [boss, market.pjm, market.pjm, None]
    assert resets.last().actor_name == "The operator"


def test_secrets_are_sealed_with_their_own_key(market, visit, settings):
    settings.TWO_FACTOR_KEY, client = "a key of its own", visit(None)
    app = enrol(market, market.mmu)
    assert SECRET not in str(list(Authenticator.objects.values("data")))
    settings.SECRET_KEY = "another, as after a restore"
    give_password(client, market.mmu)
    settings.TWO_FACTOR_KEY = ""
    assert "FCP_TWO_FACTOR_KEY has changed" in text(give_code(client, app.code))
    settings.TWO_FACTOR_KEY = "a key of its own"
    give_code(client, app.code)
    assert is_in(client)
