"""The web server, the Celery worker and beat, each a process of its own."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path

from fcp.embedded import children
from fcp.embedded.address import Address
from fcp.embedded.children import Child
from fcp.embedded.layout import DataDir
from fcp.operations.logs import GRANIAN_CONFIG

# Each thread has one database connection at most.
MOST_WEB_WORKERS = 4
WEB_THREADS = 4
TASK_THREADS = 8  # one for each task, and one that turns repeats away
# granian and Celery import from the working directory first. From here they find this same code.
CODE = Path(__file__).resolve().parents[2]

Commands = dict[str, list[str]]  # Python's arguments, by the name that a message gives the process


def web_server(address: Address, *, demo: bool) -> Commands:
    workers = 1 if demo else min(os.cpu_count() or 1, MOST_WEB_WORKERS)
    return {
        "The web server": [
            *("-m", "granian", "fcp.wsgi:application", "--interface=wsgi", "--no-ws", "--log-level=warning"),
            *(f"--host={address.ip}", f"--port={address.port}", f"--log-config={GRANIAN_CONFIG}"),
            *(f"--workers={workers}", f"--blocking-threads={WEB_THREADS}", "--workers-kill-timeout=5"),
        ]
    }


def worker_and_beat() -> Commands:
    celery = ["-W", "ignore:You're running the worker with superuser", "-m", "celery", "--quiet", "--app=fcp.celery"]
    return {
        "The Celery worker": [
            # Tasks mostly wait on the database or the mail server, and threads start and stop sooner than processes.
            *(*celery, "worker", "--loglevel=WARNING", "--pool=threads", f"--concurrency={TASK_THREADS}"),
            *("--without-gossip", "--without-mingle", "--without-heartbeat"),
        ],
        "Celery beat": [*celery, "beat", "--loglevel=WARNING"],
    }


def spawn(data: DataDir, commands: Commands) -> Iterator[Child]:
    environment = os.environ | {"CELERY_SKIP_CHECKS": "1", "PYTHONUNBUFFERED": "1"}
    for name, arguments in commands.items():
        yield children.spawn(data, name, [sys.executable, *arguments], cwd=CODE, env=environment)
