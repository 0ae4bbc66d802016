"""Tokens, errors and retries."""

import re
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.urls import reverse

from fcp import clock
from fcp.accounts import agents
from fcp.accounts.models import Membership, Role, User
from fcp.api.models import Token
from tests.api.calling import UNIT, Program, fault, program_of
from tests.market import Market
from tests.pages import body
from units.registry.models import Unit


def test_a_token_is_shown_once_stored_hashed_and_revoked_by_its_user_alone(market, visit):
    page = visit(market.seller())
    made = page.post(reverse("tokens"), {"name": "Bids", "read_only": "read"})
    assert not made.context["form"].errors
    secret = re.search(r"fcp_[\w-]{40,}", body(made))[0]
    assert secret not in body(page.get(reverse("tokens"))) + str(Token.objects.values()) + str(dict(page.session))
    assert Program(secret).ok("GET", "units") == {"items": [], "count": 0}
    revoke = reverse("token_revoke", args=[Token.objects.get().pk])
    assert visit(market.user(market.seller().organisation, "colleague")).post(revoke).status_code == 404
    page.post(revoke)
    assert Program(secret)("GET", "units").status_code == 401


def test_a_token_dies_with_its_day_its_membership_or_its_user(market, program, time_machine):
    alder, birch = market.seller(), market.unit(seller="Birch").seller
    Membership.objects.create(user=alder, organisation=birch, role=Role.MEMBER)
    agent = program(User.objects.get(pk=alder.pk).acting_for(birch.pk))
    home, brief = program(alder), program(alder, last_day=market.today)
    assert [call.ok("GET", "units")["count"] for call in (agent, home, brief)] == [1, 0, 0]
    agents.remove_agent(market.pjm, market.now, birch, email=alder.email)
    Membership.objects.create(user=alder, organisation=birch, role=Role.MEMBER)  # coming back does not revive it
    time_machine.shift(clock.DAY)
    assert [call("GET", "units").status_code for call in (agent, home, brief)] == [401, 200, 401]
    User.objects.filter(pk=alder.pk).update(is_active=False)
    assert home("GET", "units").status_code == 401


def test_every_error_has_one_shape(market, program):
    call = program(market.seller())
    for expected, *request in [
        ((404, None), "GET", "nowhere"),
        ((405, None), "DELETE", "units"),
        ((400, None), "POST", "units", "{"),
        ((400, None), "POST", "units", b'"\xff"'),
        ((400, None), "POST", "units", "[" * 21 + "]" * 21),
        ((400, None), "POST", "units", "[" * 100_000),
        ((400, None), "POST", "units", '{"a": 1e999999999}'),
        ((413, None), "POST", "units", " " * 3_000_000),
        ((422, "a"), "POST", "units", '{"a": 1, "a": 2}'),
        ((422, "name"), "POST", "units", UNIT | {"name": "a\0"}),
        ((422, "nmae"), "POST", "units", UNIT | {"nmae": "a"}),
        ((422, "outputs[1]"), "POST", "units", UNIT | {"outputs": [20, "1e30"]}),
        ((422, "max_mw"), "POST", "units", UNIT | {"max_mw": 1}),
        ((422, "limit"), "GET", "units?limit=0"),
        ((422, "day"), "GET", "standing?day=0001-01-01"),
    ]:
        assert fault(call(*request)) == expected, request[:2]
    assert call("POST", "units", UNIT | {"fuels": []}).json()["errors"][0]["rule"] == "§2.2"
    assert fault(call.client.post("/api/v1/units", CONTENT_LENGTH=str(10**9))) == (413, None)
    assert not Unit.objects.exists()


def test_a_retried_upload_gives_the_first_answer_and_a_refusal_spends_no_key(market, program):
    call = program(market.pjm)

    def upload(price, **options):
        file = SimpleUploadedFile("hub.csv", f"Date,Price\n2026-02-27,{price}\n".encode())
        return call("POST", "price-files", form={"file": file, "source": "Made up", **options}, key="night")

    assert fault(upload("3.10")) == (422, "unit")
    first, again = upload("3.10", unit="$/MMBtu"), upload("3.10", unit="$/MMBtu")
    assert first.json()["saved"][0]["new"] == 1 and again.content == first.content
    assert fault(upload("3.20", unit="$/MMBtu")) == (409, "Idempotency-Key")
    prices = call.ok("GET", f"series/{first.json()['saved'][0]['series']['id']}/prices")
    assert [price["value"] for price in prices["items"]] == ["3.1"]


@pytest.mark.django_db(transaction=True)
def test_simultaneous_retries_act_once():
    market = Market()
    secret, start = program_of(market.seller(), market.now).secret, Barrier(3)

    def post(_):
        start.wait()
        try:
            response = Program(secret)("POST", "units", UNIT, key="once")
            return response.status_code, response.content
        finally:
            connection.close()

    with ThreadPoolExecutor(3) as pool:
        ((status, _),) = set(pool.map(post, range(3)))
    assert (status, Unit.objects.count()) == (201, 1)
