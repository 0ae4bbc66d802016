import socket
from datetime import timedelta
from smtplib import SMTPDataError, SMTPRecipientsRefused

import pytest
from django.core.mail.backends.locmem import EmailBackend
from django.db import connection
from django.urls import reverse

from fcp.notices.models import Mail
from fcp.notices.outbox import queue_mail
from fcp.notices.sending import send_due
from fcp.operations.sweep_watch import LONG_AGO, watch
from tests.faults.servers import free_port
from tests.pages import body, text


@pytest.fixture(params=["stopped", "frozen"])
def dead_port(request):
    """Nothing listens on the first. The second takes connections and never says a word."""
    with socket.create_server(("127.0.0.1", 0)) as silent:
        yield silent.getsockname()[1] if request.param == "frozen" else free_port()


def test_health_names_the_servers_that_are_down(market, visit, monkeypatch, dead_port):
    client = visit(market.pjm)
    market.sweep()
    assert client.get("/health/", HTTP_HOST="127.0.0.9").json()["healthy"]
    monkeypatch.setenv("REDIS_URL", f"redis://:zzsecretzz@127.0.0.1:{dead_port}/0")
    monkeypatch.setitem(connection.settings_dict, "HOST", "127.0.0.1")
    monkeypatch.setitem(connection.settings_dict, "PORT", dead_port)
    monkeypatch.setattr(connection, "cursor", None)  # not even the session may be read
    response = client.get("/health/")
    monkeypatch.undo()
    assert (response.status_code, response.json()["database"], response.json()["broker"]) == (503, "down", "down")
    assert "zzsecretzz" not in body(response)


def test_failed_mail_is_counted_and_shown_to_the_administrator_without_its_words(market, visit, monkeypatch):
    Mail.objects.all().delete()
    errors = [
        SMTPRecipientsRefused({"mmu@example.com": (550, b"No such mailbox")}),
        SMTPDataError(554, b"Spam: zzprivatezz"),
        UnicodeEncodeError("ascii", "zzprivatezz", 0, 1, "not ASCII"),
    ]

    def refuse(server, messages):
        raise errors.pop()

    for _ in errors:
        queue_mail(market.mmu, "zzprivatezz", "zzprivatezz", market.now)
    monkeypatch.setattr(EmailBackend, "send_messages", refuse)
    send_due(market.now)
    queue_mail(market.compliance, "zzprivatezz", "zzprivatezz", market.now)
    client = visit(market.pjm)
    market.sweep()

    report = client.get("/health/").json()
    assert report.pop("seconds_since_sweep") < 300
    expected = {"healthy": True, "database": "up", "broker": "up"}
    assert report == expected | {"failing_deadlines": 0, "unsent_mail": 4, "failing_mail": 3}
    for query in ({}, {"format": "csv", "sort": "address"}):
        shown = text(client.get(reverse("unsent_mail"), query))
        assert all(words in shown for words in ("mmu@example.com", "No such mailbox", "554", "UnicodeEncodeError"))
        assert "zzprivatezz" not in shown


def test_a_stalled_sweep_shows_to_pjm_and_costs_no_query_meanwhile(
    market, visit, time_machine, django_assert_num_queries
):
    pjm, seller = visit(market.pjm), visit(market.seller())
    watch.next_look = LONG_AGO
    assert "It has never run" in text(pjm.get("/"))
    market.sweep()
    time_machine.shift(timedelta(minutes=1))
    assert "stalled" not in text(pjm.get("/"))
    time_machine.shift(timedelta(minutes=2))
    with django_assert_num_queries(0):
        assert not watch.stalled()
    time_machine.shift(timedelta(minutes=3))
    assert "The deadline sweep has stalled. It last ran on" in text(pjm.get("/"))
    assert "stalled" not in text(seller.get("/"))
