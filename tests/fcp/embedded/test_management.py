import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest
from django.conf import settings

from fcp.embedded import postgres
from fcp.embedded.children import wait_for
from fcp.embedded.layout import DataDir
from fcp.embedded.management import embedded_database
from tests.faults.servers import PATIENCE, fcp
from tests.fcp.embedded.test_launcher import query, refusal
from tests.fcp.embedded.test_postgres import database


@pytest.mark.parametrize("command", [("audit", "verify"), ("import", "prices", "prices.csv")])
def test_a_missing_data_folder_is_not_taken_for_an_empty_market(command, tmp_path):
    assert f"There is no database in {tmp_path / 'typo'}" in refusal(*command, "--data-dir", tmp_path / "typo")
    assert list(tmp_path.iterdir()) == []


def test_a_command_uses_database_url_and_needs_no_folder(database_url, tmp_path):
    result = fcp("audit", "verify", "--data-dir", tmp_path / "none", DATABASE_URL=database_url)
    assert "The log is sound" in result.stdout, result.stderr
    assert list(tmp_path.iterdir()) == []


def test_migrations_are_checked_with_no_server_and_no_litter(tmp_path):
    command = [sys.executable, settings.ASSETS / "manage.py", "makemigrations", "--check", "--dry-run"]
    environment = os.environ | {"FCP_DATA_DIR": str(tmp_path / "none")}
    result = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert (result.stdout, result.stderr) == ("No changes detected\n", "")
    assert list(tmp_path.iterdir()) == []


def test_the_command_that_started_the_database_keeps_it_up_for_one_that_joined(tmp_path):
    data = DataDir.at(tmp_path)
    with database(data):
        pass
    joined = Event()

    def first_command():
        with embedded_database(data):
            assert joined.wait(PATIENCE)

    with ThreadPoolExecutor() as threads:
        first = threads.submit(first_command)
        assert wait_for(lambda: postgres.is_ready(data), PATIENCE)
        with embedded_database(data):
            joined.set()
            assert query(data, "SELECT 1 FROM pg_sleep(0.5)") == [(1,)]
        first.result()
    assert not postgres.is_ready(data)
