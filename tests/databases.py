"""A throw-away PostgreSQL for each test process. It is migrated once, and any later database is a copy."""

import psycopg
import pytest
from django.conf import settings
from django.db import connection, connections
from django.test import TransactionTestCase

from fcp.embedded import folder, postgres

TEMPLATE = "migrated"


def url(name):
    return "postgresql://{USER}@/{name}?host={HOST}".format(name=name, **connection.settings_dict)


def administer(statement):
    with psycopg.connect(url("postgres"), autocommit=True) as server:
        server.execute(statement)


def copy(source, name):
    administer(f'CREATE DATABASE "{name}" TEMPLATE "{source}" STRATEGY FILE_COPY')


def drop(name):
    administer(f'DROP DATABASE "{name}" WITH (FORCE)')


def start_afresh(_test_case):
    name = connection.settings_dict["NAME"]
    connections.close_all()
    drop(name)
    copy(TEMPLATE, name)


@pytest.fixture(scope="session")
def django_db_modify_db_settings():
    """Start PostgreSQL when the first test needs it. Each test process has its own, so none can collide."""
    data = settings.DATA_DIR
    with folder.claimed(data, "market"), postgres.running(data, durable=False):
        settings.DATABASES["default"]["HOST"] = str(data.socket_dir)
        yield


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup):
    """After a test that commits, a new copy takes the place of Django's flush: it is quicker, and leaves nothing."""
    connections.close_all()
    copy(connection.settings_dict["NAME"], TEMPLATE)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(TransactionTestCase, "_fixture_teardown", start_afresh)
        yield
