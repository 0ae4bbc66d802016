"""Taking a data folder: one launcher at a time, and never a demo's folder for a market or the reverse."""

import fcntl
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fcp.embedded.children import stop_orphans
from fcp.embedded.errors import CannotRun
from fcp.embedded.layout import DataDir, Kind


class InUse(CannotRun):
    pass


@contextmanager
def locked(data: DataDir) -> Iterator[None]:
    """Hold the folder, with nothing left running from an earlier holder. The lock ends with the process."""
    with (data.root / "lock").open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InUse(
                f"The data folder {data.root} is in use by another fcp command. "
                "Stop that one, or choose another folder with --data-dir."
            ) from None
        stop_orphans(data)
        yield


@contextmanager
def claimed(data: DataDir, kind: Kind) -> Iterator[None]:
    """Hold the folder, making it and its secret key on first use."""
    data.root.mkdir(mode=0o700, parents=True, exist_ok=True)
    with locked(data):
        check(data, kind)
        if data.kind() is None:
            _write_private(data.kind_file, kind)
        if not data.secret_file.exists():
            _write_private(data.secret_file, secrets.token_urlsafe(50))
        for folder in (data.uploads, data.mail, data.broker):
            folder.mkdir(mode=0o700, exist_ok=True)
        yield


def check(data: DataDir, kind: Kind) -> None:
    if data.root.exists() and not data.root.is_dir():
        raise CannotRun(f"{data.root} is a file. Give --data-dir a folder.")
    check_owner(data)
    found = data.kind()
    if found in (None, kind):
        return
    if found == "demo":
        raise CannotRun(
            f"{data.root} holds a demo, whose passwords are public. "
            "Open it with `fcp demo`, or give `fcp serve` another folder with --data-dir."
        )
    raise CannotRun(
        f"{data.root} holds a real market. Open it with `fcp serve`, or give `fcp demo` another folder with --data-dir."
    )


def check_owner(data: DataDir) -> None:
    """Root could open anyone's folder, but would leave files there that its owner cannot read."""
    if data.kind_file.exists() and (owner := data.kind_file.stat().st_uid) != os.geteuid():
        raise CannotRun(f"The data folder {data.root} belongs to another user (id {owner}). Run fcp as that user.")


def _write_private(path: Path, text: str) -> None:
    draft = path.with_suffix(".new")
    with os.fdopen(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "w") as file:
        file.write(text + "\n")
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)
