import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

pytest.register_assert_rewrite("tests.faults.clients", "tests.faults.installation")

from tests.faults.installation import Installation  # noqa: E402


@pytest.fixture(scope="session")
def _installation(django_db_setup):
    """For the session, since a test process is handed its tests in no set order. Idle, it takes no time."""
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is not installed")
    installation = Installation()
    yield installation
    installation.close()


@pytest.fixture
def live(_installation, transactional_db, settings):
    """The shared processes, on this test's database. `live.run(...)` starts those that it needs."""
    settings.MEDIA_ROOT = _installation.uploads
    _installation.log.write_text("")
    yield _installation
    _installation.rest()


@pytest.fixture
def meanwhile():
    """`meanwhile(post)` sends it from another thread, and gives a future."""
    with ThreadPoolExecutor(20) as threads:
        yield threads.submit
