from dataclasses import replace

import psycopg
import pytest
from django.contrib.sessions.models import Session
from django.db import OperationalError, connection
from django.urls import reverse

from fcp.deadlines.settling import KINDS
from reviews.policies import filing
from reviews.policies.clocks import LAPSE
from tests.pages import text


def failing_with(cause):
    def fail(*args, **kwargs):
        raise OperationalError from cause

    return fail


@pytest.mark.parametrize(
    ("cause", "status"), [(psycopg.errors.DeadlockDetected(), 503), (psycopg.errors.ProgramLimitExceeded(), 500)]
)
def test_only_a_fault_that_will_pass_is_called_an_outage(market, visit, monkeypatch, cause, status):
    policy = market.draft()
    monkeypatch.setattr(filing, "announce", failing_with(cause))
    response = visit(market.seller(), raise_request_exception=False).post(reverse("policy_submit", args=[policy.pk]))
    assert (response.status_code, "reload this page" in text(response)) == (status, status == 503)


def test_a_database_lost_after_the_commit_is_not_reported_as_nothing_changed(market, visit, monkeypatch, settings):
    settings.SESSION_SAVE_EVERY_REQUEST = True  # as it is every few minutes
    policy, client = market.draft(), visit(market.seller())
    monkeypatch.setattr(Session, "save", failing_with(psycopg.errors.AdminShutdown()))
    response = client.post(reverse("policy_submit", args=[policy.pk]))
    assert (response.status_code, "Nothing was changed" in text(response)) == (503, False)


def test_a_connection_sets_what_the_locks_rely_on_whatever_the_servers_defaults(transactional_db):
    with connection.cursor() as cursor:
        cursor.execute(
            f"ALTER DATABASE {connection.settings_dict['NAME']} SET default_transaction_isolation = serializable"
        )
    connection.close()
    with connection.cursor() as cursor:
        cursor.execute("SHOW transaction_isolation")
        assert cursor.fetchone() == ("read committed",)


def test_a_deadline_that_loses_a_deadlock_is_not_put_off_for_an_action_to_pass(market, monkeypatch):
    policy = market.submit()
    with monkeypatch.context() as patch, pytest.raises(OperationalError):
        lost = replace(KINDS[LAPSE], handler=failing_with(psycopg.errors.DeadlockDetected()))
        patch.setitem(KINDS, LAPSE, lost)
        market.at("2026-03-17").determine(policy)
    market.determine(policy)
    assert policy.findings.count() == 1
