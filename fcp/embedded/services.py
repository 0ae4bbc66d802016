"""The web server, the Celery worker and beat, each a process of its own."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fcp.embedded import children
from fcp.embedded.address import Address
from fcp.embedded.children import Child
from fcp.embedded.layout import DataDir

# Each thread keeps one database connection: 20 at most.
MOST_WEB_WORKERS = 4
WEB_THREADS = 4
TASK_THREADS = 4
# granian and Celery import from the working directory first. From here they find this same code.
CODE = Path(__file__).resolve().parents[2]


@contextmanager
def running(data: DataDir, address: Address, *, demo: bool) -> Iterator[list[Child]]:
    environment = os.environ | {"CELERY_SKIP_CHECKS": "1", "PYTHONUNBUFFERED": "1"}
    started: list[Child] = []
    try:
        for name, arguments in _commands(address, demo).items():
            started.append(children.spawn(data, name, [sys.executable, *arguments], cwd=CODE, env=environment))
        yield started
    finally:
        children.stop(started)


def _commands(address: Address, demo: bool) -> dict[str, list[str]]:
    web_workers = 1 if demo else min(os.cpu_count() or 1, MOST_WEB_WORKERS)
    celery = ["-W", "ignore:You're running the worker with superuser", "-m", "celery", "--quiet", "--app=fcp.celery"]
    return {
        "The web server": [
            *("-m", "granian", "fcp.wsgi:application", "--interface=wsgi", "--no-ws", "--log-level=warning"),
            *(f"--host={address.ip}", f"--port={address.port}"),
            *(f"--workers={web_workers}", f"--blocking-threads={WEB_THREADS}", "--workers-kill-timeout=5"),
        ],
        "The Celery worker": [
            # Tasks mostly wait on the database or the mail server, and threads start and stop sooner than processes.
            *(*celery, "worker", "--loglevel=WARNING", "--pool=threads", f"--concurrency={TASK_THREADS}"),
            *("--without-gossip", "--without-mingle", "--without-heartbeat"),
        ],
        "Celery beat": [*celery, "beat", "--loglevel=WARNING"],
    }
