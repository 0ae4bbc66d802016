from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from django.db import connection
from django.urls import reverse

from fcp.notices.models import Mail
from fcp.operations.housekeeping import prune
from fcp.security import codes, rates
from fcp.security.models import Tally
from tests.api.calling import program_of
from tests.fcp.security.entering import enrol, give_password, is_in
from tests.market import PASSWORD
from tests.pages import text


def together(work, times=8):
    """Each on a connection of its own, as separate processes would be."""
    start = Barrier(times)

    def run(_):
        try:
            connection.ensure_connection()
            start.wait()
            return work()
        finally:
            connection.close()

    with ThreadPoolExecutor(times) as pool:
        return list(pool.map(run, range(times)))


def test_limits_and_codes_hold_across_simultaneous_connections(transactional_db, market, visit, settings):
    clients, settings.API_CALLS_A_MINUTE = [visit(None) for _ in range(16)], 3
    answers = together(lambda: give_password(clients.pop(), market.mmu, "guess").status_code, 16)
    assert sorted(answers) == [200] * 10 + [429] * 6
    calls = [program_of(market.mmu, market.now) for _ in range(8)]
    assert sorted(together(lambda: calls.pop()("GET", "units").status_code)) == [200] * 3 + [429] * 5
    app = enrol(market, market.mmu)
    for code in (app.code, app.recovery[0]):
        assert sum(together(lambda code=code: codes.use_code(market.mmu, code), 4)) == 1


def test_wrong_passwords_stop_the_guesser_but_not_the_owner_or_the_office(market, visit, time_machine):
    client = visit(None)
    for port in range(10):
        give_password(client, market.mmu, "guess", HTTP_HOST=f"localhost:{port + 1}")
    for stranger in range(320):  # more than Django's cache would keep
        rates.FAILURES_FOR_ACCOUNT.spend(stranger)
    refused = client.post(reverse("account_login"), {"login": market.mmu.email.upper(), "password": PASSWORD})
    assert refused.status_code == 429 and 0 < int(refused["Retry-After"]) <= 900
    assert "Too many wrong passwords for this account from your network address. Try again in 1" in text(refused)
    assert give_password(visit(None), market.mmu, REMOTE_ADDR="192.0.2.1").status_code == 302
    assert {give_password(visit(None), market.pjm).status_code for _ in range(11)} == {302}

    time_machine.shift(int(refused["Retry-After"]) + 60)
    give_password(client, market.mmu)
    assert is_in(client)
    time_machine.shift(3600)
    prune()
    assert not Tally.objects.exists()


def test_the_wider_limits_each_refuse(market, visit):
    client = visit(None)
    for limit, who, send in [
        (rates.FAILURES_FOR_ACCOUNT, market.mmu.email, lambda: give_password(client, market.mmu)),
        (rates.FAILURES_FROM_ADDRESS, "127.0.0.1", lambda: give_password(client, market.mmu)),
        (rates.SIGN_INS, "127.0.0.1", lambda: client.post(reverse("account_reset_password"))),
        (rates.BAD_TOKENS, "127.0.0.1", lambda: client.get("/api/v1/units")),
    ]:
        limit.spend(who)
        Tally.objects.update(count=limit.most)
        assert send().status_code == 429, limit
        Tally.objects.all().delete()


def test_password_links_are_limited_alike_for_known_and_unknown_addresses(market, visit):
    client = visit(None)
    for email in (market.mmu.email, "nobody@example.com"):
        answers = [client.post(reverse("account_reset_password"), {"email": email}).status_code for _ in range(6)]
        assert answers == [302] * 5 + [429]
    assert Mail.objects.filter(subject__startswith="Reset").count() == 5


def test_the_api_says_when_to_come_back(market, visit, settings, time_machine):
    visit(None)
    settings.API_CALLS_A_MINUTE, call = 1, program_of(market.mmu, market.now)
    call("GET", "units")
    refused = call("GET", "units")
    assert refused.json()["errors"][0]["message"].startswith("Too many calls: the limit is 1 a minute. Try again in")
    assert program_of(market.pjm, market.now)("GET", "units").status_code == 200
    time_machine.shift(int(refused["Retry-After"]))
    assert call("GET", "units").status_code == 200
