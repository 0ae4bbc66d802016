import pytest
from celery import Celery
from django.db import connection

from fcp import jobs
from fcp.imports.running import QUEUE_LOCK
from reviews.checks.models import OfferCheck


@pytest.fixture
def checks(market):
    for _ in range(2):
        OfferCheck.objects.create(organisation=market.mmu.organisation, by=market.mmu, at=market.now)
    return OfferCheck.objects.filter(finished=False)


def fail(job, failure):
    jobs.update(job, finished=True, failure=failure)


def test_work_stops_when_a_new_connection_has_dropped_its_lock(transactional_db, checks):
    def work(job):
        connection.close()  # as Django does when a rollback fails
        jobs.update(job, finished=True)

    jobs.work_off(QUEUE_LOCK, checks, work, fail)
    assert checks.count() == 1


def test_an_error_that_would_only_recur_is_not_taken_for_an_outage(transactional_db, checks):
    def work(job):
        with connection.cursor() as cursor:
            cursor.execute("DO $$ BEGIN RAISE program_limit_exceeded; END $$")  # an OperationalError, like an outage

    jobs.work_off(QUEUE_LOCK, checks, work, fail)
    assert [(check.attempts, "OperationalError" in check.failure) for check in OfferCheck.objects.all()] == [
        (1, True)
    ] * 2


def test_waking_the_worker_survives_a_redis_that_is_full(redis_server, monkeypatch, caplog):
    def work():
        pass

    redis_server.client.config_set("maxmemory", 1)
    with Celery(broker=redis_server.url, set_as_current=False, fixups=[]) as app:
        monkeypatch.setattr(jobs, "app", app)
        jobs.wake(app.task(name="work", shared=False)(work))
    assert "work waits for the broker" in caplog.text
