"""What every test stands on: the command-line options, the order of the tests, and the rules for skipping."""

import os
from pathlib import Path

import hypothesis
import pytest

pytest_plugins = ["tests.databases", "tests.fixtures", "tests.faults.servers"]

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


def is_long(item):
    return not {"site", "launch", "live"}.isdisjoint(getattr(item, "fixturenames", ()))


def pytest_collection_modifyitems(items):
    items.sort(key=is_long, reverse=True)  # browsers and servers first, so that the workers finish together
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
