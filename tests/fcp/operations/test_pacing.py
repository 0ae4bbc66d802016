import pytest
from celery import Celery

from fcp.celery import app
from fcp.embedded.services import TASK_THREADS
from fcp.operations.pacing import MOST_QUEUED, Scheduler


def test_the_worker_has_a_thread_to_spare_with_every_task_hanging():
    app.loader.import_default_modules()
    assert len([name for name in app.tasks if not name.startswith("celery.")]) < TASK_THREADS


@pytest.mark.parametrize("broker", ["embedded", "redis"])
def test_the_queue_stops_growing_while_no_worker_runs(broker, request, tmp_path):
    with Celery(set_as_current=False, fixups=[]) as beat:
        if broker == "redis":
            beat.conf.broker_url = request.getfixturevalue("redis_server").url
        else:
            beat.conf.broker_url, beat.conf.broker_transport = app.conf.broker_url, app.conf.broker_transport
            beat.conf.broker_transport_options = dict.fromkeys(app.conf.broker_transport_options, str(tmp_path))
        beat.conf.beat_schedule = {"sweep": app.conf.beat_schedule["sweep"]}
        scheduler = Scheduler(beat)

        def tick_and_take_all(times):
            for _ in range(times):
                scheduler.apply_entry(scheduler.schedule["sweep"], scheduler.producer)
            return list(iter(lambda: scheduler.producer.channel.basic_get("celery", no_ack=True), None))

        messages = tick_and_take_all(MOST_QUEUED + 10)
        assert (len(messages), len(tick_and_take_all(3))) == (MOST_QUEUED, 3)
        assert not any(message.headers["expires"] for message in messages)  # so two hosts' clocks need not agree
        scheduler.close()
