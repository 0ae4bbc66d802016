import re
import signal
import socket
import stat

import psycopg
import pytest

from fcp.embedded import folder
from fcp.embedded.layout import DataDir
from tests.faults.servers import fcp, free_port


def query(data, sql):
    with psycopg.connect(host=str(data.socket_dir), port=5432, user="fcp", dbname="postgres") as connection:
        cursor = connection.execute(sql)
        return cursor.fetchall() if cursor.description else None


def setup_path(server):
    return re.search(rf"one-time link:\s+{server.url}(\S+)", server.output)[1]


def refusal(*arguments, **environment):
    result = fcp(*arguments, **environment)
    assert result.returncode == 1
    assert "Traceback" not in result.stderr
    return result.stderr


def test_serve_runs_an_empty_market_stops_on_ctrl_c_and_finds_its_data_again(launch):
    # With an hour between sweeps, only the one at the start can make the site healthy.
    server = launch("serve", FCP_DEMO="1", FCP_SWEEP_SECONDS="3600")
    data = server.data
    assert server.get(setup_path(server))[0] == 200
    assert "example.com" not in server.output + server.get("/accounts/login/")[1]
    assert server.child("granian").environ()["FCP_DEMO"] == "0"
    server.until(lambda: server.get("/health/")[0] == 200)
    assert stat.S_IMODE(data.secret_file.stat().st_mode) == 0o600
    assert f"Port {server.port} is already in use" in refusal("serve", "--data-dir", data.root, "--port", server.port)
    assert "in use by another fcp command" in refusal("serve", "--data-dir", data.root, "--port", free_port())
    assert "The log is sound" in fcp("audit", "verify", "--data-dir", data.root).stdout
    query(data, "CREATE TABLE kept AS SELECT 42")
    key, run_folder = data.secret_key(), data.socket_dir.parent

    assert server.stop(signal.SIGINT) == 0
    assert server.survivors() == []
    assert not run_folder.exists()
    assert "Traceback" not in server.output
    assert "The log is sound" in fcp("audit", "verify", "--data-dir", data.root).stdout

    again = launch("serve", port=server.port)
    assert query(data, "SELECT * FROM kept") == [(42,)]
    assert data.secret_key() == key
    assert again.stop(signal.SIGTERM) == 0
    assert again.survivors() == []


def test_ctrl_c_during_the_first_start_leaves_nothing_running(launch):
    server = launch("serve", ready="Starting")
    server.until(server.data.postgres_log.exists)
    assert server.stop() == 0
    assert server.survivors() == []
    assert not server.data.run_link.is_symlink()
    assert "Traceback" not in server.output


@pytest.mark.parametrize("command", ["demo", "serve"])
def test_a_busy_port_is_refused_before_anything_is_made(command, tmp_path):
    with socket.create_server(("127.0.0.1", 0), reuse_port=True) as other:
        port = other.getsockname()[1]
        message = refusal(command, "--port", port, "--data-dir", tmp_path / "data")
    assert f"Port {port} is already in use" in message
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize(
    ("kind", "command", "cause"), [("demo", "serve", "holds a demo"), ("market", "demo", "holds a real market")]
)
def test_a_demo_and_a_market_never_share_a_folder(kind, command, cause, tmp_path):
    with folder.claimed(DataDir(tmp_path), kind):
        pass
    assert cause in refusal(command, "--data-dir", tmp_path, "--port", free_port())
    assert DataDir.default("demo") != DataDir.default("market")


def test_a_file_is_not_a_data_folder(tmp_path):
    (tmp_path / "file").touch()
    assert "is a file" in refusal("serve", "--data-dir", tmp_path / "file", "--port", free_port())
    assert "Not a directory" in refusal("serve", "--data-dir", tmp_path / "file" / "data", "--port", free_port())


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "sqlite:///secret.db"),
        ("DATABASE_URL", "postgresql://fcp:secret#1@127.0.0.1/fcp"),
        ("REDIS_URL", "secret"),
        ("EMAIL_URL", "secret@localhost"),
        ("FCP_SITE_URL", "localhost"),
        ("FCP_SWEEP_SECONDS", "0"),
        ("FCP_SWEEP_SECONDS", "nan"),
        ("FCP_SWEEP_SECONDS", "1m"),
    ],
)
def test_a_bad_setting_is_named_and_no_password_is_shown(name, value, tmp_path):
    message = refusal("serve", "--data-dir", tmp_path, "--port", free_port(), **{name: value})
    assert message.startswith(name)
    assert "secret" not in message


def test_a_database_that_does_not_answer_gets_a_plain_message(tmp_path):
    url = f"postgresql://fcp@/fcp?host={tmp_path}"
    message = refusal("serve", "--data-dir", tmp_path, "--port", free_port(), DATABASE_URL=url)
    assert message.startswith("The database cannot be used")
