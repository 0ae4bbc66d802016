from pathlib import Path

import pytest
import yaml

from fcp.audit.chain import verify
from tests.scenarios.story import Story


def pytest_generate_tests(metafunc):
    folder = (metafunc.config.getoption("--scenarios") or Path(__file__).parent).resolve()
    files = sorted(folder.rglob("*.yaml"))
    if not files:
        raise pytest.UsageError(f"There is no *.yaml file under {folder}")
    metafunc.parametrize("path", files, ids=[str(path.relative_to(folder).with_suffix("")) for path in files])


@pytest.mark.parametrize("sweeps", ["daily", "late"])
def test_story(db, time_machine, path, sweeps):
    Story(yaml.safe_load(path.read_text(encoding="utf-8")), time_machine, daily=sweeps == "daily").play()
    assert verify().fault == ""
