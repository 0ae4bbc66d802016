"""The health route. Anyone can read it, so it holds only states and counts."""

import logging
import os
from collections.abc import Callable
from typing import Any

import psycopg
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import Error, connection, transaction
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponseBase, JsonResponse
from django.utils import timezone
from kombu import Connection
from kombu.exceptions import KombuError
from redis import RedisError

from fcp.deadlines.models import Deadline
from fcp.embedded.environment import redis_url
from fcp.notices.models import Mail
from fcp.operations.sweep_watch import last_sweep, stalled_after

logger = logging.getLogger(__name__)
PATH = "/health/"
WAIT_SECONDS = 2  # the least that libpq allows
FIGURES = ("seconds_since_sweep", "failing_deadlines", "unsent_mail", "failing_mail")


class HealthFirst:
    """Answers before the session is read, which needs the database, and for a monitor that calls by bare address."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        return health(request) if request.path == PATH else self.get_response(request)


@login_not_required
def health(request: HttpRequest) -> JsonResponse:
    figures, broker = _figures(), _broker_answers()
    age = figures.get("seconds_since_sweep")
    sweeping = age is not None and age < stalled_after().total_seconds()
    # Mail is left out: one mistyped address must not read as an outage.
    healthy = broker and sweeping and not figures["failing_deadlines"]
    states = {"healthy": healthy, "database": "up" if figures else "down", "broker": "up" if broker else "down"}
    return JsonResponse(states | dict.fromkeys(FIGURES) | figures, status=200 if healthy else 503)


def _figures() -> dict[str, Any]:
    try:
        # A kept connection to a frozen server would wait for ever. A new one can be given a time limit.
        address: dict[str, Any] = connection.get_connection_params() | {"connect_timeout": WAIT_SECONDS}
        psycopg.connect(**address).close()
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute(f"SET LOCAL statement_timeout = '{WAIT_SECONDS}s'")
            last = last_sweep()
            figures = {
                "seconds_since_sweep": round((timezone.now() - last).total_seconds()) if last else None,
                "failing_deadlines": Deadline.objects.exclude(retry_at=None).count(),
                **Mail.objects.filter(sent_at=None).aggregate(
                    unsent_mail=Count("pk"), failing_mail=Count("pk", filter=Q(attempts__gt=0))
                ),
            }
            transaction.set_rollback(True)  # and the time limit with it
    except (Error, psycopg.Error) as error:
        logger.warning("The database does not answer: %s", error)
        return {}
    return figures


def _broker_answers() -> bool:
    if not (url := redis_url()):
        return os.access(settings.DATA_DIR.broker, os.W_OK)
    limits = {"socket_connect_timeout": WAIT_SECONDS, "socket_timeout": WAIT_SECONDS, "max_retries": 0}
    try:
        with Connection(url, transport_options=limits) as broker:
            broker.ensure_connection(max_retries=0)  # which sends a PING
    except (KombuError, RedisError, OSError) as error:
        logger.warning("The broker does not answer: %s", error.__cause__ or error)
        return False
    return True
