import pytest
from django.db import connection
from django.urls import reverse

from fcp import settings as shipped
from fcp.accounts.actions import password_link
from fcp.accounts.models import User
from fcp.refusal import Refusal
from fcp.security.actions import choose_password
from reviews.agenda.feed import open_feed
from tests.api.calling import program_of
from tests.fcp.security.entering import enrol, give_code, give_password, is_in, logged, set_active
from tests.market import PASSWORD
from tests.pages import body, hidden, text

MINUTE = 60


@pytest.fixture(autouse=True)
def shipped_time_outs(settings):
    settings.SESSION_IDLE_SECONDS, settings.SESSION_COOKIE_AGE = (
        shipped.SESSION_IDLE_SECONDS,
        shipped.SESSION_COOKIE_AGE,
    )


def test_an_idle_session_ends_and_its_form_survives_both_steps_of_signing_in(market, visit, time_machine):
    visit(None)
    app, client = enrol(market, market.seller()), visit(market.seller())
    form = hidden(client.get(reverse("unit_add")))
    time_machine.shift(61 * MINUTE)
    sign_in = client.post(reverse("unit_add"), form | {"name": "Typed slowly"})["Location"]
    assert "Your session timed out" in text(client.get(sign_in))
    client.post(sign_in, {"login": market.seller().email, "password": PASSWORD})
    assert "Typed slowly" in body(client.get(give_code(client, app.recovery[0])["Location"]))


def test_a_busy_session_is_rarely_written_and_ends_after_twelve_hours(market, visit, time_machine):
    client = visit(market.mmu)
    statements = []
    with connection.execute_wrapper(lambda execute, sql, *rest: statements.append(sql) or execute(sql, *rest)):
        assert is_in(client)
    assert {sql.split()[0] for sql in statements} == {"SELECT"}
    for _ in range(13):
        time_machine.shift(55 * MINUTE)
        assert is_in(client)
    time_machine.shift(6 * MINUTE)
    assert not is_in(client)


def test_deactivation_ends_everything_at_once_and_for_good(market, visit):
    user, halfway, stranger = market.seller(), visit(None), visit(None)
    app = enrol(market, user)
    used, asleep = visit(user), visit(user)
    call, feed, link = program_of(user, market.now), open_feed(user, market.now), password_link(user)
    give_password(halfway, user)

    def opened():
        return [is_in(used), call("GET", "units").status_code, *(stranger.get(url).status_code for url in (feed, link))]

    assert opened() == [True, 200, 200, 302]
    for active in (False, True):
        set_active(market, user, active)
        assert opened() == [False, 401, 404, 200]  # the link's page now says that it is spent
    give_code(halfway, app.code)
    assert not is_in(asleep) and not is_in(halfway)


def test_a_password_change_is_logged_ends_other_sessions_and_undoes_no_deactivation(market, visit):
    client, other, new = visit(market.mmu), visit(market.mmu), "another long password"
    client.post(reverse("account_change_password"), {"oldpassword": PASSWORD, "password1": new, "password2": new})
    assert (is_in(client), is_in(other), logged()) == (True, False, ["security.password_set"])
    read_before = User.objects.get(pk=market.mmu.pk)
    set_active(market, market.mmu, False)
    with pytest.raises(Refusal):
        choose_password(read_before, market.now, PASSWORD)
