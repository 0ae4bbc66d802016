"""`fcp backup` and `fcp restore`."""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from fcp.backup import archive
from fcp.embedded import environment, folder, postgres
from fcp.embedded.django_running import django_running
from fcp.embedded.errors import CannotRun
from fcp.embedded.layout import DataDir, Kind
from fcp.embedded.management import embedded_database


def backup(path: Path, data: DataDir, *, replace: bool) -> int:
    if not path.parent.is_dir() or (path.exists() and not path.is_file()):
        raise CannotRun(f"Cannot write {path}. Name a file in a folder that exists.")
    if path.exists() and not replace:
        raise CannotRun(f"{path} already exists. Choose another name, or add --replace.")
    environment.enter(data, demo=data.kind() == "demo")
    with ExitStack() as stack:
        if environment.database_is_embedded():
            stack.enter_context(embedded_database(data))
        stack.enter_context(_django())
        from fcp.backup.saving import save
        from fcp.words import count

        saved = save(path)
    print(f"Wrote {path}: {count(saved.entries, 'log entry', 'log entries')} and {count(saved.uploads, 'upload')}.")
    if saved.faulty_uploads:
        raise CannotRun(
            f"The backup is not whole: the storage has lost or changed {count(len(saved.faulty_uploads), 'upload')}, "
            f"first {saved.faulty_uploads[0]}. Check that --data-dir and the FCP_STORAGE settings are the server's."
        )
    return 0


def restore(path: Path, data: DataDir, *, replace: bool, despite_faults: bool) -> int:
    with archive.reading(path) as source, ExitStack() as stack:
        manifest = source.manifest
        kind: Kind = "market" if manifest.demo_offset is None else "demo"
        _check_place(data, kind)
        environment.enter(data, demo=kind == "demo")
        if environment.database_is_embedded():
            stack.enter_context(folder.claimed(data, kind))
            stack.enter_context(postgres.running(data))
        stack.enter_context(_django())
        from fcp.backup import catalogue, restoring
        from fcp.words import count

        verdict = restoring.restore(source, replace=replace, despite_faults=despite_faults)
        if kind == "demo":
            data.demo_clock.write_text(str(manifest.demo_offset))
        uploads = count(len(source.uploads()), "upload")
        print(f"Restored the {kind} of {manifest.made_at:%Y-%m-%d %H:%M} UTC, with {uploads}.")
        if verdict.fault:
            print(f"The log is broken. {verdict.fault}", file=sys.stderr)
        else:
            print(f"The log is sound: {count(verdict.sound_entries, 'entry', 'entries')} checked.")
        for name, _ in sorted(manifest.key_digests.items() - catalogue.key_digests().items()):
            print(catalogue.WITHOUT_KEY[name])
    return 0


def _check_place(data: DataDir, kind: Kind) -> None:
    real_place = not environment.database_is_embedded() or data.kind() == "market" or data == DataDir.default("market")
    if kind == "demo" and real_place:
        raise CannotRun(
            "This is a backup of a demo, whose passwords are public. "
            "Restore it without DATABASE_URL, and give it a folder of its own with --data-dir."
        )
    if kind == "market" and data.kind() == "demo":
        raise CannotRun(f"{data.root} holds a demo. Give the market another folder with --data-dir.")


@contextmanager
def _django() -> Iterator[None]:
    """Only now can the settings find the embedded database, and modules with models be imported."""
    os.umask(0o077)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that a partial file is cleared away
    with django_running():
        yield
