import logging

from kombu.exceptions import KombuError

from fcp.celery import app
from reviews.checks import running

logger = logging.getLogger(__name__)


@app.task
def run_checks() -> None:
    running.run_waiting()


def wake_worker() -> None:
    """Only saves the wait for beat, so it tries once."""
    try:
        with app.connection_for_write(transport_options={"max_retries": 0}) as broker:
            run_checks.apply_async(connection=broker, retry=False)
    except (KombuError, OSError) as error:
        logger.warning("An offer check waits for the broker: %s", error)
