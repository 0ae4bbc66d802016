"""Real servers for tests: the `fcp` command in a process of its own, and a Redis that can be stopped and started."""

import email
import email.policy
import os
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

import psutil
import pytest
import redis
from django.db import connection

from fcp.embedded.children import is_alive, wait_for
from fcp.embedded.layout import DataDir
from tests import databases

FCP = [sys.executable, "-c", "import sys, fcp.cli; sys.exit(fcp.cli.main())"]
PATIENCE = 120


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def fcp(*arguments, **environment):
    """Run an `fcp` command that ends by itself."""
    command = [*FCP, *map(str, arguments)]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, timeout=PATIENCE)


class Launcher:
    """A running `fcp demo` or `fcp serve`."""

    def __init__(self, command, data, port, log, cwd, environment):
        self.data, self.port, self.log = data, port, log
        self.url = f"http://127.0.0.1:{port}"
        self.family = set()
        with log.open("w") as output:
            self.process = subprocess.Popen(
                [*FCP, command, "--port", str(port), "--data-dir", data.root],
                env=os.environ | {"FCP_SWEEP_SECONDS": "0.5"} | environment,
                cwd=cwd,
                stdout=output,
                stderr=output,
            )

    @property
    def output(self):
        return self.log.read_text()

    def until(self, condition):
        assert wait_for(lambda: self.process.poll() is not None or condition(), PATIENCE), self.output
        assert self.process.poll() is None, self.output
        self.family |= set(psutil.Process(self.process.pid).children(recursive=True))

    def get(self, path):
        return self.send(Request(self.url + path))

    def send(self, request):
        try:
            with build_opener(ProxyHandler({})).open(request, timeout=PATIENCE) as response:
                return response.status, response.read().decode()
        except HTTPError as error:
            return error.code, error.read().decode()

    def child(self, word):
        (found,) = (child for child in psutil.Process(self.process.pid).children() if word in child.cmdline())
        return found

    def told(self, subject):
        """The address of each message in the mail folder that has this subject."""
        texts = (text for file in self.data.mail.iterdir() for text in file.read_bytes().split(b"-" * 79 + b"\n"))
        messages = (email.message_from_bytes(text, policy=email.policy.default) for text in texts)
        return sorted(message["To"] for message in messages if message["Subject"] == subject)

    def stop(self, how=signal.SIGINT):
        self.process.send_signal(how)
        return self.process.wait(PATIENCE)

    def survivors(self):
        return [process for process in self.family if is_alive(process)]


@pytest.fixture
def launch(tmp_path):
    """Start `fcp COMMAND` and wait for its ready line. Whatever is left running is stopped after the test."""
    launched = []
    # Under a folder closed to other users, and too long for a socket's path.
    usual = DataDir.at(tmp_path / "Fuel Cost Policy's données" / ("x" * 100))

    def start(command, data=usual, port=None, cwd=None, ready="Press Ctrl-C", **environment):
        log = tmp_path / f"launcher-{len(launched)}.log"
        launcher = Launcher(command, data, port or free_port(), log, cwd, environment)
        launched.append(launcher)
        launcher.until(lambda: ready in launcher.output)
        return launcher

    yield start
    for launcher in launched:
        launcher.stop()
        for process in launcher.survivors():
            with suppress(psutil.NoSuchProcess):
                process.kill()


@pytest.fixture
def database_url(transactional_db):
    """The test's own database, for a server that should work on the rows that the test writes.

    It is migrated and empty, and is replaced afterwards, so the test may do anything to it.
    """
    return databases.url(connection.settings_dict["NAME"])


@pytest.fixture
def fresh_database(django_db_setup):
    """`fresh_database()` gives the URL of another migrated, empty database, which the test's models do not use."""
    names = []

    def create():
        names.append(f"fresh_{len(names)}")
        databases.create(names[-1])
        return databases.url(names[-1])

    yield create
    for name in names:
        databases.drop(name)


@pytest.fixture
def migrated_data(migrated_cluster, tmp_path):
    """A data folder for `launch("serve", data=...)` whose embedded database is already migrated, and empty."""
    data = DataDir.at(tmp_path / "migrated")
    data.root.mkdir(mode=0o700)
    shutil.copytree(migrated_cluster, data.cluster)
    return data


class Redis:
    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.client = redis.Redis.from_url(self.url)

    def start(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = subprocess.Popen(command, cwd=self.folder, stdout=subprocess.DEVNULL)
        assert wait_for(self.answers, PATIENCE)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def answers(self):
        try:
            return self.client.ping()
        except redis.ConnectionError:
            return False


@pytest.fixture
def redis_server(tmp_path):
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is not installed")
    server = Redis(tmp_path)
    server.start()
    yield server
    server.kill()
