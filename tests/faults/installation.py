"""Separate web, worker and beat processes, with Redis and a mail server, kept from one test to the next."""

import os
import shutil
import signal
import socket
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg
from django.conf import settings
from django.db import connection

from fcp.celery import app
from fcp.embedded.children import spawn, wait_for
from fcp.embedded.layout import DataDir
from fcp.embedded.services import CODE
from fcp.notices.models import Mail
from tests.faults.clients import Browser, assert_sound
from tests.faults.mail_server import MailServer
from tests.faults.servers import FCP, PATIENCE, Redis, free_port
from tests.market import moment

LONG_AGO = "2000-01-03"  # when nothing is due


class Installation:
    def __init__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="fcp-faults-", dir="/tmp"))  # short enough for a socket's path
        self.log, self.clock, self.socket_link = self.folder / "log", self.folder / "clock", self.folder / "socket"
        self.uploads = self.folder / "uploads"
        self.redis, self.mail, self.port = Redis(self.folder), MailServer(), free_port()
        self.processes, self.acknowledged = {}, {}
        self.redis.start()
        self.at(LONG_AGO)
        self.use_database(connection.settings_dict["HOST"])
        self.environment = {
            "DATABASE_URL": "postgresql://{USER}@/{NAME}?host=".format(**connection.settings_dict)
            + str(self.socket_link),
            "REDIS_URL": self.redis.url,
            "EMAIL_URL": f"smtp://127.0.0.1:{self.mail.port}",
            "FCP_SITE_URL": f"http://127.0.0.1:{self.port}",
            "FCP_SECRET_KEY": settings.SECRET_KEY,
            "FCP_DATA_DIR": str(self.folder),
            "FCP_SWEEP_SECONDS": "0.5",
            "TEST_CLOCK": str(self.clock),
            "PYTHONPATH": f"{Path(__file__).with_name('rigging')}{os.pathsep}{CODE}",
        }

    def at(self, when):
        """Stop every process's clock at this moment."""
        (draft := self.clock.with_suffix(".new")).write_text(moment(when).isoformat())
        draft.replace(self.clock)

    def use_database(self, socket_dir):
        self.socket_link.unlink(missing_ok=True)
        self.socket_link.symlink_to(socket_dir)

    def run(self, *names):
        """Start those that are not running. A further worker is named "worker 2"."""
        for name in names:
            if name in self.processes:
                self.processes[name].send_signal(signal.SIGCONT)
                continue
            command = [*FCP, name.split()[0], *([f"--port={self.port}"] if name == "web" else [])]
            with self.log.open("a") as log:
                options = {"env": os.environ | self.environment, "stdout": log, "stderr": log}
                self.processes[name] = spawn(DataDir(self.folder), name, command, signal.SIGKILL, **options).process
        if "web" in names:
            self.until(self.listens)

    def kill(self, name):
        process = self.processes.pop(name)
        process.kill()
        process.wait()
        assert name != "web" or wait_for(lambda: not self.listens(), PATIENCE)

    def listens(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def ended(self):
        return [name for name, process in self.processes.items() if process.poll() is not None]

    def until(self, condition):
        """No process may end meanwhile."""
        assert wait_for(lambda: self.ended() or condition(), PATIENCE), self.log.read_text()[-5000:]
        assert not self.ended(), self.log.read_text()[-5000:]

    def let_beat_pass(self):
        """Wait until the worker has taken up three whole rounds of beat's tasks."""

        def taken():
            return self.redis.client.info("commandstats").get("cmdstat_zrem", {"calls": 0})["calls"]

        enough = taken() + 3 * len(app.conf.beat_schedule)
        self.until(lambda: taken() >= enough)

    def browser(self, user):
        return Browser(self.environment["FCP_SITE_URL"], user, self.acknowledged)

    def deliver(self):
        """Wait for the outbox to empty, and see that the mail server has all of it."""
        self.until(lambda: not Mail.objects.filter(sent_at=None).exists())
        sent = {f"<{id}@127.0.0.1>" for id in Mail.objects.exclude(sent_at=None).values_list("message_id", flat=True)}
        assert sent <= {message["Message-ID"] for message in self.mail.messages}

    def assert_sound(self):
        assert not self.ended()
        assert_sound(self.acknowledged)

    def rest(self):
        """Between tests. Only beat works unasked, so only it is paused."""
        self.at(LONG_AGO)
        for name in {*self.ended(), *(self.processes.keys() - {"web", "worker", "beat"})}:
            self.kill(name)
        if beat := self.processes.get("beat"):
            beat.send_signal(signal.SIGSTOP)
        if not self.redis.answers():
            self.redis.start()
        self.redis.client.delete("celery")
        self.mail.mend()
        self.acknowledged.clear()

    def close(self):
        for name in list(self.processes):
            self.kill(name)
        self.redis.kill()
        self.mail.stop()
        shutil.rmtree(self.folder)


@contextmanager
def holding(statement):
    """Hold a lock on a connection of its own, so that a process is certain to be caught at that very step."""
    holder = psycopg.connect(**connection.get_connection_params())
    try:
        holder.execute(statement)
        yield
    finally:
        holder.close()


def table_lock(model):
    """Stops whoever comes to write there."""
    return f"LOCK TABLE {model._meta.db_table} IN SHARE MODE"


def waiting():
    """How many connections are waiting for a lock."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(DISTINCT pid) FROM pg_locks WHERE NOT granted")
        return cursor.fetchone()[0]


@contextmanager
def connected_to(socket_dir, name):
    """Point the test's own models at another PostgreSQL."""
    before = {key: connection.settings_dict[key] for key in ("HOST", "NAME")}
    connection.close()
    connection.settings_dict.update(HOST=str(socket_dir), NAME=name)
    try:
        yield
    finally:
        connection.close()
        connection.settings_dict.update(before)
