"""What every test stands on: a throw-away PostgreSQL, the command-line options, and the rules for skipping."""

import os
from pathlib import Path

import hypothesis
import pytest
from django.conf import settings

from fcp.embedded import folder, postgres

pytest_plugins = ["tests.fixtures", "tests.faults.servers"]

hypothesis.settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    max_examples=50,
    deadline=None,
    suppress_health_check=[hypothesis.HealthCheck.too_slow],
)
hypothesis.settings.load_profile("quick")


def pytest_addoption(parser):
    parser.addoption("--scenarios", metavar="DIR", type=Path, help="run the stories in DIR instead of the bundled ones")


def real_data_folder():
    given = os.environ.get("FCP_REAL_DATA")
    return Path(given).resolve() if given and Path(given).is_dir() else None


def lacks_real_data(item):
    needs_it = item.get_closest_marker("real_data") or "real_data" in getattr(item, "fixturenames", ())
    return needs_it and real_data_folder() is None


def pytest_collection_modifyitems(items):
    for item in filter(lacks_real_data, items):
        item.add_marker(pytest.mark.skip(reason="FCP_REAL_DATA does not name a folder of publishers' files"))


def fail_skip_in_ci(report):
    if report.skipped and os.environ.get("CI") and not hasattr(report, "wasxfail"):
        report.outcome = "failed"
        report.longrepr = f"In CI a skip is a failure. {report.longrepr[2]}"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport(item):
    report = yield
    return report if lacks_real_data(item) else fail_skip_in_ci(report)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return fail_skip_in_ci((yield))


@pytest.fixture(scope="session")
def real_data():
    """The folder of publishers' files as downloaded."""
    return real_data_folder()


@pytest.fixture(scope="session")
def django_db_modify_db_settings():
    """Start PostgreSQL when the first test needs it. Each test process has its own, so none can collide."""
    data = settings.DATA_DIR
    with folder.claimed(data, "market"), postgres.running(data, durable=False):
        settings.DATABASES["default"]["HOST"] = str(data.socket_dir)
        yield
