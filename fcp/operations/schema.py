"""Bringing the database up to this release, and refusing one that it cannot work on."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from django.core.management import call_command
from django.db import Error, connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader

from fcp.embedded.errors import CannotRun

SCHEMA_LOCK = 0x46435030
OLDEST_POSTGRESQL = 15  # before it, Django would quietly leave out a unique constraint that treats nulls as equal


@contextmanager
def held(*, shared: bool = False) -> Iterator[None]:
    """Keep others from changing the schema. The lock belongs to the connection, so it ends with a killed process."""
    mode = "_shared" if shared else ""
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT pg_advisory_lock{mode}(%s)", [SCHEMA_LOCK])
    try:
        yield
    finally:
        with suppress(Error), connection.cursor() as cursor:
            cursor.execute(f"SELECT pg_advisory_unlock{mode}(%s)", [SCHEMA_LOCK])


def migrate() -> int:
    """Returns how many migrations it applied. Of two at once, the second waits and finds none."""
    check_server()
    with held():
        if waiting := _unapplied():
            call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
        return waiting


def require_current() -> None:
    check_server()
    with held(shared=True):
        if waiting := _unapplied():
            raise CannotRun(f"The database lacks {waiting} of this release's migrations. Run `fcp migrate` first.")


def check_server() -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT current_setting('server_version_num')::int / 10000, current_setting('server_encoding')")
        major, encoding = cursor.fetchone()
    if major < OLDEST_POSTGRESQL:
        raise CannotRun(f"The database is PostgreSQL {major}, and fcp needs {OLDEST_POSTGRESQL} or later.")
    if encoding != "UTF8":
        raise CannotRun(f"The database's encoding is {encoding}. Create it again with ENCODING 'UTF8'.")


def refuse_later_release(loader: MigrationLoader, applied: Iterable[tuple[str, str]], what: str) -> None:
    if unknown := sorted(set(applied) - set(loader.disk_migrations) - set(loader.graph.nodes)):
        raise CannotRun(
            f"{what} comes from a later release: this one lacks the migration {'.'.join(unknown[0])}. Upgrade fcp."
        )


def _unapplied() -> int:
    executor = MigrationExecutor(connection)
    refuse_later_release(executor.loader, executor.loader.applied_migrations, "The database")
    return len(executor.migration_plan(executor.loader.graph.leaf_nodes()))
