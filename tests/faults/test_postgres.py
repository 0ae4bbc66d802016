"""PostgreSQL crashes under load, and nobody restarts anything else."""

import json
import signal
from contextlib import ExitStack, contextmanager
from itertools import count
from threading import Event

import psycopg
import pytest
from django.db import connection

from fcp.embedded import folder, postgres
from fcp.embedded.layout import DATABASE_NAME, DATABASE_USER
from reviews.discussion.models import Comment
from reviews.findings.models import Finding
from tests.faults.installation import connected_to, holding, table_lock, waiting
from tests.faults.servers import PATIENCE
from tests.market import Market

CLIENTS = 4


@pytest.fixture
def durable_postgres(live, migrated_data):
    """Runs a PostgreSQL that syncs as a real one does, in the place of the tests' own."""
    usual, name = connection.settings_dict["HOST"], connection.settings_dict["NAME"]

    @contextmanager
    def running():
        with postgres.running(migrated_data) as server:
            with psycopg.connect(
                host=str(migrated_data.socket_dir), user=DATABASE_USER, dbname=DATABASE_NAME, autocommit=True
            ) as session:
                if not session.execute("SELECT FROM pg_database WHERE datname = %s", [name]).rowcount:
                    session.execute(f'CREATE DATABASE "{name}" TEMPLATE "{DATABASE_NAME}"')
            live.use_database(migrated_data.socket_dir)
            with connected_to(migrated_data.socket_dir, name):
                yield server.process

    with folder.claimed(migrated_data, "market"):
        yield running
    live.use_database(usual)


def test_postgres_crashes_under_load_and_every_process_recovers(live, durable_postgres, meanwhile):
    finished, outage, numbers = Event(), [], count()

    def keep_commenting(browser):
        """As a person would, each sends the same form until it is taken."""
        while not finished.is_set():
            typed = {"text": f"Remark {next(numbers)}.", "audience": "all"}
            post = browser.form("comment_write", discussed, logs="comment.written", **typed)
            while (answer := post()).status != 302:
                outage.append(answer)
                if answer.status != 503 or finished.wait(0.2):
                    break

    with ExitStack() as stack:
        stack.callback(finished.set)
        with durable_postgres() as server:
            market = Market()
            late = market.submit(market.unit(seller="Birch"))
            market.sweep("2026-03-16")
            discussed = market.submit()
            live.at(market.now)
            live.run("web", "worker", "beat")
            browsers = [live.browser(market.pjm) for _ in range(CLIENTS)]
            program = live.browser(market.mmu)
            program.cookies.clear()
            live.deliver()
            with holding(table_lock(Finding)):
                live.at("2026-03-17")
                live.until(waiting)  # the sweep
                clients = [meanwhile(keep_commenting, browser) for browser in browsers]
                live.until(lambda: len(live.acknowledged) >= 3 * CLIENTS)
                server.send_signal(signal.SIGQUIT)  # no checkpoint, so the next start has to recover
                server.wait(PATIENCE)

        live.until(lambda: len(outage) >= CLIENTS)
        assert browsers[0].get("home").status == 503
        assert json.loads(browsers[0].get("health").text)["database"] == "down"
        for caller in (browsers[0], program):  # one fails on its session, and the other on its token
            api = caller.send("GET", "/api/v1/policies", headers={"Authorization": "Bearer fcp_unknown"})
            assert (api.status, json.loads(api.text)["errors"][0]["code"]) == (503, "unavailable")
        before = len(live.acknowledged)

        stack.enter_context(durable_postgres())
        live.until(lambda: len(live.acknowledged) >= before + 3 * CLIENTS and late.findings.exists())
        finished.set()
        assert [client.result() for client in clients] == [None] * CLIENTS
        assert {(answer.status, answer.headers.get("Retry-After")) for answer in outage} == {(503, "10")}
        assert all("The database is away" in answer.text for answer in outage)
        assert Comment.objects.count() == len(live.acknowledged)
        live.deliver()
        live.assert_sound()
