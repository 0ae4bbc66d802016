"""Bringing a backup back, in one transaction: build its schema, load it, migrate it to this release, verify the log."""

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import DatabaseError, OperationalError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from fcp.accounts.models import User
from fcp.audit.chain import Verdict
from fcp.audit.models import Entry
from fcp.audit.verifying import verify_all
from fcp.backup import archive, catalogue
from fcp.backup.archive import Backup
from fcp.backup.catalogue import query, quoted
from fcp.embedded.errors import CannotRun
from fcp.operations import schema

UNCHANGED = "The database was not changed."


def restore(backup: Backup, *, replace: bool = False, despite_faults: bool = False) -> Verdict:
    schema.check_server()
    schema.refuse_later_release(MigrationLoader(None), backup.manifest.migrations, "The backup")
    with schema.held(), transaction.atomic():
        query(catalogue.PORTABLE)
        _refuse_if_running()
        tables = list(catalogue.columns())
        if not replace:
            _refuse_if_used(tables)
        try:
            if replace or set(MigrationRecorder(connection).applied_migrations()) != set(backup.manifest.migrations):
                _rebuild(tables, backup.manifest.migrations)
            _load(backup)
            schema.migrate()
        except OperationalError:
            raise
        except DatabaseError as error:
            raise CannotRun(f"The backup could not be loaded: {str(error).splitlines()[0]}. {UNCHANGED}") from error
        for name, checksum in backup.uploads().items():
            _put_upload(backup, name, checksum, replace)
        verdict = verify_all()
        if verdict.fault and not despite_faults:
            raise CannotRun(
                f"The backup's log does not verify. {verdict.fault} {UNCHANGED} "
                "Use an earlier backup, or take this one as it is with --despite-faults."
            )
        return verdict


def _refuse_if_running() -> None:
    [(others,)] = query(
        """SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()
           AND application_name = current_setting('application_name')"""
    )
    if others:
        raise CannotRun(f"Other fcp processes are using this database. Stop them all first. {UNCHANGED}")


def _refuse_if_used(tables: list[str]) -> None:
    """A market that has only been migrated has nothing to lose."""
    for table in {User._meta.db_table, Entry._meta.db_table}.intersection(tables):
        if query(f"SELECT 1 FROM {quoted(table)} LIMIT 1"):
            raise CannotRun(
                "There is already a market here. Restore into an empty database or folder, "
                "or back this one up and add --replace to destroy it."
            )


def _rebuild(tables: list[str], migrations: list[tuple[str, str]]) -> None:
    if tables:
        query(f"DROP TABLE {quoted(*tables)} CASCADE")
    executor = MigrationExecutor(connection)
    graph, wanted = executor.loader.graph, set(migrations)
    order = dict.fromkeys(node for leaf in graph.leaf_nodes() for node in graph.forwards_plan(leaf))
    executor.migrate(migrations, plan=[(graph.nodes[node], False) for node in order if node in wanted])
    connection.check_constraints()


def _load(backup: Backup) -> None:
    """As pg_restore does: the rows go in untouched by triggers, and each foreign key is then checked in one pass."""
    tables = list(backup.manifest.columns)
    keys = query(
        """SELECT relname, conname, pg_get_constraintdef(pg_constraint.oid)
           FROM pg_constraint JOIN pg_class ON pg_class.oid = conrelid
           WHERE contype = 'f' AND relname = ANY(%s) AND pg_table_is_visible(conrelid)""",
        tables,
    )
    for table, key, _ in keys:
        query(f"ALTER TABLE {quoted(table)} DROP CONSTRAINT {quoted(key)}")
    for table, columns in backup.manifest.columns.items():
        query(f"ALTER TABLE {quoted(table)} DISABLE TRIGGER USER; DELETE FROM {quoted(table)}")
        with (
            connection.wrap_database_errors,
            connection.cursor() as cursor,
            backup.open(archive.TABLES + table) as rows,
            cursor.copy(f"COPY {quoted(table)} ({quoted(*columns)}) FROM STDIN") as copy,
        ):
            for chunk in archive.chunks_of(rows):
                copy.write(chunk)
    connection.check_constraints()
    for table in tables:
        query(f"ALTER TABLE {quoted(table)} ENABLE TRIGGER USER; ANALYZE {quoted(table)}")
    for table, key, definition in keys:
        query(f"ALTER TABLE {quoted(table)} ADD CONSTRAINT {quoted(key)} {definition}")
    for sequence, last in backup.manifest.sequences.items():
        query("SELECT setval(%s, %s)", quoted(sequence), last)


def _put_upload(backup: Backup, name: str, checksum: str, replace: bool) -> None:
    """Names are random, so a file that is already there is this same one, or a damaged copy of it."""
    with backup.open(archive.UPLOADS + name) as member:
        content = ContentFile(member.read())
    try:
        if default_storage.exists(name):
            with default_storage.open(name) as stored:
                if archive.digest(stored) == checksum:
                    return
            if not replace:
                raise FileExistsError("another file has its name; add --replace to overwrite it")
            default_storage.delete(name)
        if default_storage.save(name, content) != name:
            raise OSError("the storage gave it another name")
    except Exception as error:  # each storage has errors of its own
        raise CannotRun(f"The upload {name} could not be stored: {error}. {UNCHANGED}") from error
