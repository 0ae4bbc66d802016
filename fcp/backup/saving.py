"""Writing a backup while the market is at work. One snapshot gives every table, so no pg_dump has to match."""

from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from django.conf import settings
from django.core.files.storage import default_storage
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from fcp import clock
from fcp.audit.models import Entry
from fcp.audit.verifying import snapshot
from fcp.backup import archive, catalogue
from fcp.backup.catalogue import query, quoted
from fcp.documents.models import Document
from fcp.embedded.errors import CannotRun
from fcp.operations import schema

# Migrating makes the first again. The others would let a reader of the file in, and nobody misses them.
LEFT_OUT = {"django_migrations", "django_session"}


@dataclass(frozen=True)
class Saved:
    entries: int
    uploads: int
    faulty_uploads: list[str]


def save(path: Path) -> Saved:
    with archive.writing(path) as writer:
        with schema.held(shared=True), snapshot():
            query(catalogue.PORTABLE)
            columns = {table: names for table, names in catalogue.columns().items() if table not in LEFT_OUT}
            if Entry._meta.db_table not in columns:
                raise CannotRun("The database holds no market to back up. Check DATABASE_URL or --data-dir.")
            made_at, entries = timezone.now(), Entry.objects.count()
            for table, names in columns.items():
                _add_table(writer, table, names)
            sequences = {
                name: last for name, last in catalogue.sequences().items() if name != "django_migrations_id_seq"
            }
            migrations = sorted(MigrationRecorder(connection).applied_migrations())
            uploads = dict(Document.objects.values_list("file", "sha256"))
        # A file is stored before its row commits and is never deleted, so those of the snapshot are all there.
        faulty = [name for name, checksum in uploads.items() if _add_upload(writer, name) != checksum]
        manifest = archive.Manifest(
            release=version("fuel-cost-policy"),
            made_at=made_at,
            demo_offset=round(clock.demo_offset().total_seconds()) if settings.DEMO else None,
            key_digests=catalogue.key_digests(),
            migrations=migrations,
            columns=columns,
            sequences=sequences,
            sha256=writer.sha256,
        )
        writer.finish(manifest)
    return Saved(entries, len(uploads), faulty)


def _add_table(writer: archive.Writer, table: str, columns: list[str]) -> None:
    statement = f"COPY {quoted(table)} ({quoted(*columns)}) TO STDOUT"
    with connection.wrap_database_errors, connection.cursor() as cursor, cursor.copy(statement) as rows:
        writer.add(archive.TABLES + table, rows)


def _add_upload(writer: archive.Writer, name: str) -> str | None:
    """One lost file must not stop every later backup of the rest."""
    try:
        with default_storage.open(name) as file:
            content = file.read()
    except Exception:  # each storage has errors of its own
        return None
    return writer.add(archive.UPLOADS + name, [content])
