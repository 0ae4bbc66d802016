import json
import logging
import warnings

import pydantic
import pytest
from django.db import DatabaseError, connection, transaction
from django.test import Client
from django.urls import reverse

from fcp.accounts import views
from fcp.operations.logs import JsonLines

MARKER = "zzsecretzz"


def lines(caplog):
    written = [JsonLines().format(record) for record in caplog.records]
    assert not [line for line in written if MARKER in line or "\n" in line]
    return [json.loads(line) for line in written]


def test_a_failed_request_is_logged_by_route_and_place_with_nothing_that_it_carried(db, caplog, monkeypatch):
    monkeypatch.setattr(views, "opens_setup", pydantic.TypeAdapter(int).validate_python)
    client = Client(raise_request_exception=False)
    with caplog.at_level("WARNING", "django.request"):
        assert client.get(reverse("setup", args=[MARKER]), {"q": MARKER}).status_code == 500
        client.get(reverse("calendar_ics", args=[MARKER]))
        client.get("/", HTTP_HOST=MARKER)
        Client(enforce_csrf_checks=True).post(reverse("account_reset_password_from_key", args=["1", MARKER]))
    failure, *refusals = lines(caplog)
    assert (failure["level"], failure["route"], failure["status"]) == ("ERROR", "setup/<str:token>/", 500)
    assert failure["errors"][0]["type"].endswith("ValidationError")
    assert any(place.startswith("fcp.accounts.views:") for place in failure["errors"][0]["stack"])
    assert [line["status"] for line in refusals] == [404, 400, 403]


@pytest.mark.parametrize(
    ("statement", "reason"),
    [
        ("SELECT %s::int", "22P02"),
        ("INSERT INTO fcp_receipt (key, location) SELECT %s, '' FROM generate_series(1, 2)", "23505 fcp_receipt"),
    ],
)
def test_neither_our_log_nor_postgresqls_quotes_a_failed_statement(db, caplog, settings, statement, reason):
    with pytest.raises(DatabaseError, match=MARKER) as failure, transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(statement, [MARKER])
    logging.getLogger("fcp.jobs").error("Failed: %s", failure.value, exc_info=failure.value)
    assert lines(caplog)[0]["errors"][1]["reason"].startswith(reason)
    server_log = settings.DATA_DIR.postgres_log.read_text()
    assert "ready to accept connections" in server_log
    assert MARKER not in server_log


def test_what_libraries_pass_to_their_loggers_is_withheld(caplog):
    facts = {"name": "fcp.deadlines.tasks.sweep", "exc": repr(ValueError(MARKER))}
    logging.getLogger("celery.app.trace").error("Task %(name)s raised: %(exc)s", facts)
    logging.getLogger("kombu").error("Cannot reach %s after %d tries", f"redis://:{MARKER}@127.0.0.1", 3)
    logging.getLogger("granian").error(f"Application callable raised an exception\nValueError: {MARKER}")
    logging.getLogger("py.warnings").warning(warnings.formatwarning(MARKER, UserWarning, "a.py", 1))
    logging.getLogger("other").error(ValueError(MARKER))
    assert [line["message"] for line in lines(caplog)] == [
        "Task fcp.deadlines.tasks.sweep raised: [withheld]",
        "Cannot reach [withheld] after 3 tries",
        "Application callable raised an exception",
        "a.py:1: UserWarning",
        "ValueError",
    ]
