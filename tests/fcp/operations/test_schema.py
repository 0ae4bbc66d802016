from concurrent.futures import ThreadPoolExecutor

import pytest
from django.core.management import call_command
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from fcp.embedded.errors import CannotRun
from fcp.operations import processes, schema


def migrate(_):
    try:
        return schema.migrate()
    finally:
        connection.close()


def test_nothing_runs_on_an_old_schema_and_of_two_migrations_at_once_one_does_the_work(transactional_db):
    call_command("migrate", "sessions", "zero", verbosity=0)
    with pytest.raises(CannotRun, match="Run `fcp migrate` first"):
        schema.require_current()
    with ThreadPoolExecutor() as threads:
        assert sorted(threads.map(migrate, range(2))) == [0, 1]
    schema.require_current()

    MigrationRecorder(connection).record_applied("fcp", "9999_later")
    with pytest.raises(CannotRun, match="later release"):
        schema.require_current()


def test_a_storage_that_cannot_be_used_is_refused_at_the_start(db, settings):
    settings.STORAGES = settings.STORAGES | {"default": {"BACKEND": "no_such_package.Storage"}}
    with pytest.raises(CannotRun, match="Check FCP_STORAGE"):
        processes.check_storage()
