"""A throw-away PostgreSQL for each test process. The migrations run once, and every database is a copy."""

import fcntl
import shutil
from contextlib import contextmanager

import psycopg
import pytest
from django.conf import settings
from django.core.management import call_command
from django.db import connection, connections
from django.test import TransactionTestCase

from fcp.embedded import folder, postgres
from fcp.embedded.layout import DATABASE_NAME, DataDir

TEMPLATE = DATABASE_NAME  # the one that an embedded server would use


def url(name):
    return "postgresql://{USER}@/{name}?host={HOST}".format(name=name, **connection.settings_dict)


def administer(statement):
    with psycopg.connect(url(TEMPLATE), autocommit=True) as server:
        server.execute(statement)


def create(name):
    administer(f'CREATE DATABASE "{name}" TEMPLATE "{TEMPLATE}" STRATEGY FILE_COPY')


def drop(name):
    administer(f'DROP DATABASE "{name}" WITH (FORCE)')


def start_afresh(_test_case):
    name = connection.settings_dict["NAME"]
    connections.close_all()
    drop(name)
    create(name)


@contextmanager
def serving(data):
    with folder.claimed(data, "market"), postgres.running(data, durable=False):
        settings.DATABASES["default"]["HOST"] = str(data.socket_dir)
        try:
            yield
        finally:
            connections.close_all()


@pytest.fixture(scope="session")
def migrated_cluster(tmp_path_factory, worker_id, django_db_blocker):
    """A stopped PostgreSQL's files, made by whichever test process needs them first."""
    own = tmp_path_factory.getbasetemp()
    shared = own if worker_id == "master" else own.parent
    cluster, draft = shared / "cluster", DataDir.at(shared / "migrating")
    with (shared / "cluster.lock").open("a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not cluster.exists():
            with django_db_blocker.unblock(), serving(draft):
                call_command("migrate", verbosity=0)
            draft.cluster.rename(cluster)
    return cluster


@pytest.fixture(scope="session")
def django_db_modify_db_settings(migrated_cluster):
    """Start PostgreSQL when the first test needs it. Each test process has its own, so none can collide.

    After a test that commits, a new copy takes the place of Django's flush: it is quicker, and leaves nothing.
    """
    shutil.copytree(migrated_cluster, settings.DATA_DIR.cluster)
    connection.settings_dict["TEST"]["TEMPLATE"] = TEMPLATE
    with serving(settings.DATA_DIR), pytest.MonkeyPatch.context() as patch:
        patch.setattr(TransactionTestCase, "_fixture_teardown", start_afresh)
        yield
