"""The Celery application and its schedule. Deadlines and unsent mail are rows, so a lost message loses nothing."""

import importlib.util
import logging.config
import os
import pkgutil
from datetime import UTC, datetime
from typing import Any

from celery import Celery, signals

from fcp.embedded import environment
from fcp.embedded.layout import DataDir
from fcp.operations import deployment, logs

MAIL_SECONDS = 10
PACKAGES = ("fcp", "units", "reviews")


def _broker() -> dict[str, Any]:
    if url := environment.redis_url():
        # Without time-outs, a connection to a Redis that has vanished waits for ever.
        options = {"socket_connect_timeout": 3, "socket_timeout": 15, "socket_keepalive": True}
        return {"broker_url": url, "broker_transport_options": options}
    folder = str(DataDir.from_env().broker)
    return {
        "broker_url": "filesystem://localhost",
        "broker_transport": "fcp.embedded.broker:Transport",
        "broker_transport_options": {"data_folder_in": folder, "data_folder_out": folder, "control_folder": folder},
    }


def _every(seconds: float, task: str) -> dict[str, Any]:
    return {
        "task": task,
        "schedule": seconds,
        "last_run_at": datetime(2000, 1, 1, tzinfo=UTC),  # overdue, so it also runs at once when beat starts
    }


def _features() -> list[str]:
    specs = filter(None, map(importlib.util.find_spec, PACKAGES))
    modules = (pkgutil.iter_modules(spec.submodule_search_locations, f"{spec.name}.") for spec in specs)
    return [module.name for found in modules for module in found if module.ispkg]


@signals.setup_logging.connect
def _keep_our_logging(**_: Any) -> None:
    """Celery sets up its own, in plain text, unless something answers this signal."""
    logging.config.dictConfig(logs.config(deployment.log_level()))


@signals.celeryd_init.connect
def _log_as_worker(**_: Any) -> None:
    logs.speak_for("worker")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # it announces its shutdown there, in plain text


@signals.beat_init.connect
def _log_as_beat(**_: Any) -> None:
    logs.speak_for("beat")


os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fcp.settings")

app = Celery("fcp", task_cls="fcp.operations.pacing:OneAtATime")
app.conf.update(
    **_broker(),
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_channel_error_retry=True,
    # Remote control is a subscription, and it is what hangs when Redis restarts.
    worker_enable_remote_control=False,
    worker_cancel_long_running_tasks_on_connection_loss=True,
    task_ignore_result=True,
    timezone="UTC",  # intervals then pass evenly through daylight saving changes
    beat_scheduler="fcp.operations.pacing:Scheduler",
    beat_schedule={
        "sweep": _every(environment.sweep_seconds(), "fcp.deadlines.tasks.sweep"),
        "send-mail": _every(min(environment.sweep_seconds(), MAIL_SECONDS), "fcp.notices.tasks.send_mail"),
        "run-imports": _every(environment.sweep_seconds(), "fcp.imports.tasks.run_imports"),
        "seal-log": _every(environment.sweep_seconds(), "fcp.audit.tasks.seal_log"),
        "keep-house": _every(24 * 3600, "fcp.operations.tasks.keep_house"),
        "count-units": _every(60, "reviews.home.tasks.count_units"),
        "run-checks": _every(environment.sweep_seconds(), "reviews.checks.tasks.run_checks"),
    },
)
app.autodiscover_tasks(_features)
