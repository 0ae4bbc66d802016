import os
import shutil
import stat
import sys
from contextlib import contextmanager

import pytest

from fcp.embedded import children, folder, postgres
from fcp.embedded.errors import CannotRun
from fcp.embedded.layout import DataDir
from tests.fcp.embedded.test_launcher import query


@contextmanager
def database(data):
    with folder.claimed(data, "market"), postgres.running(data, durable=False) as server:
        yield server


@pytest.fixture
def data(tmp_path):
    return DataDir.at(tmp_path / "data")


def test_it_is_private_and_changes_no_mode_above_it(data, tmp_path):
    tmp_path.chmod(0o700)
    with database(data):
        assert query(data, "SHOW listen_addresses") == [("",)]
        modes = {stat.S_IMODE(path.stat().st_mode) for path in (tmp_path, data.root, data.socket_dir)}
        assert modes == {0o700}


def test_a_pid_file_naming_some_other_process_does_not_block_a_start(data):
    with database(data):
        pid_file = data.cluster / "postmaster.pid"
        rest = pid_file.read_text().partition("\n")[2]
    pid_file.write_text(f"{os.getpid()}\n{rest}")
    with database(data):
        assert query(data, "SELECT 1") == [(1,)]


def test_an_interrupted_first_start_is_begun_again(data):
    (data.root / "postgres.new" / "base").mkdir(parents=True)
    with database(data):
        assert query(data, "SELECT 1") == [(1,)]


def test_another_major_version_is_refused_with_the_way_forward(data):
    data.cluster.mkdir(parents=True)
    (data.cluster / "PG_VERSION").write_text("16\n")
    with pytest.raises(CannotRun, match=r"PostgreSQL 16.*pg_upgrade"), database(data):
        pass


def test_a_failed_start_quotes_the_log(data):
    with database(data):
        pass
    (data.cluster / "postgresql.conf").write_text("no_such_setting = 1\n")
    with pytest.raises(CannotRun, match="no_such_setting"), database(data):
        pass


def test_an_orphan_is_stopped_by_its_own_folder_and_not_by_a_copy(data, tmp_path):
    data.root.mkdir()
    orphan = children.spawn(data, "orphan", [sys.executable, "-c", "import signal; signal.pause()"])
    copy = DataDir.at(shutil.copytree(data.root, tmp_path / "copy"))
    with folder.locked(copy):
        assert orphan.ending() is None
    with folder.locked(data):
        assert orphan.ending() == "signal 15"
