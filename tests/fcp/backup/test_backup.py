import json
import stat
from concurrent.futures import ThreadPoolExecutor
from zipfile import ZipFile

import psycopg
import pytest
from django.core.files.storage import default_storage
from django.core.management import call_command
from django.db import DatabaseError, connection

from fcp import words
from fcp.audit.models import Entry
from fcp.audit.verifying import verify_all
from fcp.backup import archive, catalogue, command, restoring, saving
from fcp.documents.models import Document
from fcp.embedded.errors import CannotRun
from tests import databases
from tests.faults.servers import fcp
from tests.fcp.documents.pathless import use_pathless
from tests.market import Market

AWKWARD = "Tab\there, a line\n\\.\nwith \\N, “quotes” and é"


def fill(market):
    policy = market.approved()
    market.at("2026-03-05").expire_now(policy)
    market.rebut(policy, AWKWARD)
    return market


def contents():
    tables = set(catalogue.columns()) - saving.LEFT_OUT
    return {table: sorted(catalogue.query(f"SELECT t::text FROM {table} t")) for table in tables}


def restore(path, **options):
    with archive.reading(path) as backup:
        return restoring.restore(backup, **options)


def with_manifest(path, **changes):
    with ZipFile(path) as source, ZipFile(path.with_name("changed"), "w") as target:
        for name in source.namelist():
            content = source.read(name)
            target.writestr(name, json.dumps(json.loads(content) | changes) if name == archive.MANIFEST else content)
    return path.with_name("changed")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "market.backup"


def test_a_backup_is_one_moment_of_a_busy_market_and_an_earlier_schema_is_brought_forward(
    transactional_db, path, settings, monkeypatch
):
    use_pathless(settings)
    market = fill(Market())
    call_command("migrate", "sessions", "zero", verbosity=0)  # as a release with one migration fewer would have it
    before, add_table = contents(), saving._add_table

    def file_another():
        market.submit()
        connection.close()

    def add_table_while_others_write(writer, table, columns):
        add_table(writer, table, columns)
        if table == Entry._meta.db_table:
            with ThreadPoolExecutor() as thread:
                thread.submit(file_another).result()

    monkeypatch.setattr(saving, "_add_table", add_table_while_others_write)
    saved = saving.save(path)
    assert Entry.objects.count() > saved.entries
    with pytest.raises(CannotRun, match="already a market"):
        restore(path)

    use_pathless(settings)
    assert restore(path, replace=True).sound_entries == saved.entries
    assert contents() == before
    assert "django_session" in catalogue.columns()
    assert AWKWARD.encode() in Document.objects.last().file.read()
    market.submit()  # numbering carries on
    assert verify_all().fault == ""
    with pytest.raises(DatabaseError, match="pgtrigger"):
        Entry.objects.update(summary="Rewritten")


def test_the_commands_move_a_market_from_an_external_server_to_an_embedded_one(
    database_url, migrated_data, path, settings
):
    fill(Market())
    assert (
        f"and {words.count(Document.objects.count(), 'upload')}."
        in fcp("backup", path, DATABASE_URL=database_url).stdout
    )
    assert stat.S_IMODE(path.stat().st_mode) == 0o600
    with pytest.raises(CannotRun, match="already exists"):
        command.backup(path, migrated_data, replace=False)
    with ZipFile(path) as file:
        assert not [name for name in file.namelist() if settings.SECRET_KEY.encode() in file.read(name)]

    data = migrated_data
    result = fcp("restore", path, "--data-dir", data.root)
    assert f"The log is sound: {Entry.objects.count()} entries" in result.stdout, result.stderr
    assert "secret key here is a different one" in result.stdout
    assert AWKWARD.encode() in (data.uploads / Document.objects.last().file.name).read_bytes()
    with pytest.raises(CannotRun, match="passwords are public"):
        command.restore(with_manifest(path, demo_offset=0), data, replace=True, despite_faults=False)


def test_a_restore_that_cannot_succeed_changes_nothing(database_url, path, settings):
    use_pathless(settings)
    fill(Market())
    lost = Document.objects.last().file.name
    default_storage.delete(lost)
    assert saving.save(path).faulty_uploads == [lost]
    databases.start_afresh(None)
    before = contents()

    with psycopg.connect(database_url, application_name="fcp"), pytest.raises(CannotRun, match="Stop them all"):
        restore(path, replace=True)
    for later in ({"format": archive.FORMAT + 1}, {"migrations": [["fcp", "9999_later"]]}):
        with pytest.raises(CannotRun, match="later release"):
            restore(with_manifest(path, **later), replace=True)
    with pytest.raises(CannotRun, match=r"does not verify.*is missing"):
        restore(path)
    assert contents() == before
    assert lost in restore(path, despite_faults=True).fault
    assert Entry.objects.exists()


def test_a_damaged_or_truncated_file_is_refused(db, path):
    saving.save(path)
    whole = path.read_bytes()
    with archive.reading(path) as backup:
        manifest = backup.manifest
        middles = [
            part.header_offset + 50 + len(part.filename) + part.compress_size // 2
            for part in backup.zip.filelist
            if part.file_size
        ]
    copies = [b"", b"not a backup", whole[:-1], whole[: len(whole) // 2]]
    copies += [whole[:at] + bytes([whole[at] ^ 0xFF]) + whole[at + 1 :] for at in middles]
    copies.append(with_manifest(path, sha256=dict.fromkeys(manifest.sha256, "0")).read_bytes())
    copies.append(with_manifest(path, sha256={}).read_bytes())
    for copy in copies:
        path.write_bytes(copy)
        with pytest.raises(CannotRun, match="damaged, cut short"), archive.reading(path):
            pass
