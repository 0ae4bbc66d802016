"""Long work for the worker. A row is its own place in the queue, so a lost message or a dead worker loses nothing."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from django.db import Error, connection
from django.db.models import Model, QuerySet
from kombu.exceptions import KombuError

from fcp.celery import app
from fcp.outages import is_passing
from fcp.tabular.errors import TableError

logger = logging.getLogger(__name__)
MOST_ATTEMPTS = 3
IMPATIENT = {"max_retries": 0, "socket_connect_timeout": 2, "socket_timeout": 2}  # a user is waiting


def wake(task: Any) -> None:
    """Only saves the wait for beat, so it tries once."""
    try:
        with app.connection_for_write(transport_options=IMPATIENT) as broker:
            task.apply_async(connection=broker, retry=False)
    except (KombuError, OSError) as error:
        logger.warning("%s waits for the broker: %s", task.name, error)


def work_off(lock: int, waiting: QuerySet[Any], work: Callable[[Any], None], fail: Callable[[Any, str], None]) -> None:
    """Oldest first and one at a time, which leaves the worker free for deadlines and mail.

    Each row counts its `attempts`. The lock belongs to the connection, so it is free once a worker dies. It is also
    lost when Django reconnects, which it does unasked, so the work then stops.
    """
    with alone(lock) as free:
        session = connection.connection
        while free and connection.connection is session and (job := waiting.order_by("pk").first()):
            if failure := _attempt(job, work):
                fail(job, failure)


@contextmanager
def alone(lock: int) -> Iterator[bool]:
    """Yields False at once if another connection holds the lock."""
    free = _lock("pg_try_advisory_lock", lock)
    try:
        yield free
    finally:
        if free:
            with suppress(Error):  # a lost connection has taken the lock with it
                _lock("pg_advisory_unlock", lock)


def update(job: Model, **changes: object) -> None:
    type(job)._default_manager.filter(pk=job.pk).update(**changes)
    for name, value in changes.items():
        setattr(job, name, value)


def _attempt(job: Any, work: Callable[[Any], None]) -> str:
    """Returns why it failed, if it did."""
    if job.attempts >= MOST_ATTEMPTS:
        return (
            f"The worker stopped {MOST_ATTEMPTS} times on this file, perhaps for lack of memory or because the "
            "database was away. Send it again, and split it if this recurs."
        )
    update(job, attempts=job.attempts + 1)
    try:
        work(job)
    except TableError as error:
        return str(error)
    except Exception as error:
        if is_passing(error):
            raise  # the database is away, and the next run carries on
        name = f"{job._meta.verbose_name} {job.pk}"
        logger.exception("Failed: %s", name)
        cause = "could not open the stored file" if isinstance(error, OSError) else f"met a {type(error).__name__}"
        return f"The server {cause}. Its operator will find the details in its log, under {name}."
    return ""


def _lock(function: str, key: int) -> bool:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {function}(%s)", [key])
        return bool(cursor.fetchone()[0])
