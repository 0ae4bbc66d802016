"""Keeping repeats of a task from piling up. Each finds its work in the database, so a dropped one loses nothing."""

from contextlib import suppress
from threading import Lock
from typing import Any

from celery import beat
from celery.contrib.django.task import DjangoTask

MOST_QUEUED = 50

_running: dict[str, Lock] = {}


class OneAtATime(DjangoTask):
    """A thread has no time limit and cannot be stopped, so a task that hangs must not be given a second one."""

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        lock = _running.setdefault(self.name, Lock())
        if not lock.acquire(blocking=False):
            return None
        try:
            return super().__call__(*args, **kwargs)
        finally:
            lock.release()


class Scheduler(beat.Scheduler):
    """Adds nothing to a queue that no worker empties. It keeps no file, so a crash leaves none to repair.

    Celery's `expires` would not do. Only a worker looks at it, and one whose clock runs ahead would drop every task.
    """

    def apply_entry(self, entry: beat.ScheduleEntry, producer: Any = None) -> None:
        if self._queued() < MOST_QUEUED:
            super().apply_entry(entry, producer)

    def _queued(self) -> int:
        with suppress(Exception):  # publishing meets the same fault, logs it and reconnects
            return int(self.producer.channel.queue_declare(self.app.conf.task_default_queue).message_count)
        return 0
