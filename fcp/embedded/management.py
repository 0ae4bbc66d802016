"""Django's management commands, run against the same database as the server."""

import fcntl
import os
import time
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from django.core.management import execute_from_command_line
from django.db import connections

from fcp.embedded import environment, folder, postgres
from fcp.embedded.errors import CannotRun, database_errors_explained
from fcp.embedded.layout import DataDir

NEED_NO_DATABASE = {"check", "collectstatic", "diffsettings", "findstatic", "help", "makemigrations", "version"}
WAIT_SECONDS = 60


def run(argv: list[str], data: DataDir) -> None:
    """Run `argv`, as manage.py would be given it, on the installation in `data`."""
    os.umask(0o022 if _needs_no_database(argv) else 0o077)
    environment.enter(data, demo=data.kind() == "demo")
    with ExitStack() as stack:
        if _needs_no_database(argv):
            warnings.filterwarnings("ignore", "Got an error checking a consistent migration history")
        elif environment.database_is_embedded():
            stack.enter_context(embedded_database(data))
            stack.callback(connections.close_all)
        with database_errors_explained():
            execute_from_command_line(argv)


@contextmanager
def embedded_database(data: DataDir) -> Iterator[None]:
    """Use the folder's running database, or run it for as long as this command and any that join it need it."""
    _check_exists(data)
    deadline = time.monotonic() + WAIT_SECONDS
    with (data.root / "commands.lock").open("a") as commands, ExitStack() as stack:
        while True:
            fcntl.flock(commands, fcntl.LOCK_SH)
            try:
                stack.enter_context(folder.locked(data))
            except folder.InUse:
                if postgres.is_ready(data):
                    break
                if time.monotonic() > deadline:
                    raise
                fcntl.flock(commands, fcntl.LOCK_UN)
                time.sleep(0.1)
            else:
                stack.enter_context(postgres.running(data))
                stack.callback(fcntl.flock, commands, fcntl.LOCK_EX)
                break
        yield


def _needs_no_database(argv: list[str]) -> bool:
    return len(argv) < 2 or argv[1] in NEED_NO_DATABASE or not {"-h", "--help", "--version"}.isdisjoint(argv)


def _check_exists(data: DataDir) -> None:
    folder.check_owner(data)
    if data.kind() and data.cluster.is_dir():
        return
    message = (
        f"There is no database in {data.root}. Name the server's data folder with --data-dir or FCP_DATA_DIR, "
        "set the DATABASE_URL that it uses, or start a new market with `fcp serve`."
    )
    demo = DataDir.default("demo")
    if demo.kind() and demo != data:
        message += f" The demo's folder is {demo.root}."
    raise CannotRun(message)
