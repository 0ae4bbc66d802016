"""Fifty signed-in clients on `fcp serve` for a minute. None pauses between requests, and every tenth is a write."""

import http.client
import os
import socket
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import count
from urllib.parse import urlencode

import psutil
from django.conf import settings
from django.urls import reverse

from benchmarks import markets
from benchmarks.jobs import Figures
from benchmarks.markets import TENFOLD, using
from benchmarks.ratios import signed_in, users
from fcp import clock
from fcp.accounts.models import User
from fcp.audit.models import Verification
from fcp.pages.rescue import ticket_for
from reviews.policies.models import Policy, State

CLIENTS, SECONDS = 50, 60
CSRF = "a" * 32


class Visitor:
    def __init__(self, user: User, policy: Policy) -> None:
        session = signed_in(user).cookies[settings.SESSION_COOKIE_NAME].value
        self.headers = {"Cookie": f"{settings.SESSION_COOKIE_NAME}={session}; csrftoken={CSRF}", "X-CSRFToken": CSRF}
        unit = policy.revision.content.units[0]
        self.pages = ["/", "/policies/", policy.get_absolute_url(), "/units/", reverse("unit", args=[unit.id])]
        self.pages.append(f"/search/?q={unit.code}")
        self.comment_url, self.ticket = reverse("comment_write", args=[policy.pk]), ticket_for(user)

    def browse(self, port: int, until: float) -> list[tuple[float, bool]]:
        """Each request's seconds, and whether it went well."""
        server, results = http.client.HTTPConnection("127.0.0.1", port, timeout=60), []
        for n in count(1):
            if (start := time.perf_counter()) > until:
                break
            try:
                well = self.request(server, n)
            except (OSError, http.client.HTTPException):
                well = False
                server.close()
            results.append((time.perf_counter() - start, well))
        return results

    def request(self, server: http.client.HTTPConnection, n: int) -> bool:
        if n % 10:
            server.request("GET", self.pages[n % len(self.pages)], headers=self.headers)
        else:
            form = urlencode({"text": f"Remark {n}.", "audience": "own", "ticket": self.ticket})
            server.request(
                "POST", self.comment_url, form, self.headers | {"Content-Type": "application/x-www-form-urlencoded"}
            )
        response = server.getresponse()
        response.read()
        return response.status == 200 if n % 10 else "#comment-" in response.getheader("Location", "")


def _visitors() -> list[Visitor]:
    """Four in five are sellers."""
    people = users()
    policies = Policy.objects.filter(state=State.APPROVED, title__startswith="Birch")[:CLIENTS]
    return [
        Visitor(policy.seller.users.filter(role="member")[0] if n % 5 else people["pjm" if n % 2 else "mmu"], policy)
        for n, policy in enumerate(policies)
    ]


@contextmanager
def _serving() -> Iterator[tuple[int, psutil.Process]]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    environment = os.environ | {"DATABASE_URL": markets.url_of(TENFOLD), "FCP_SECRET_KEY": settings.SECRET_KEY}
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-c", "import sys, fcp.cli; sys.exit(fcp.cli.main())", "serve", f"--port={port}"]
        server = subprocess.Popen(
            [*command, f"--data-dir={folder}/data"], env=environment, stdout=subprocess.PIPE, text=True
        )
        try:
            assert any(line.startswith("Ready") for line in server.stdout), "fcp serve did not start"
            threading.Thread(target=server.stdout.read, daemon=True).start()
            yield port, psutil.Process(server.pid)
        finally:
            server.terminate()
            server.wait()


def measure() -> Figures:
    with using(TENFOLD):
        visitors = _visitors()
        # Tonight's check of the log is no part of the load, and the copied log would fail it.
        Verification.objects.get_or_create(day=clock.today() - clock.DAY, defaults={"at": clock.now(), "entries": 0})
    with _serving() as (port, server), ThreadPoolExecutor(CLIENTS) as pool:
        list(pool.map(lambda visitor: visitor.browse(port, time.perf_counter() + 5), visitors))  # to warm it
        until = time.perf_counter() + SECONDS
        results = [result for run in pool.map(lambda visitor: visitor.browse(port, until), visitors) for result in run]
        memory = sum(process.memory_info().rss for process in [server, *server.children(recursive=True)])
    cuts = statistics.quantiles([seconds for seconds, _ in results], n=20)
    return {
        "load_requests": len(results),
        "load_errors": sum(not well for _, well in results),
        "load_p50_seconds": cuts[9],
        "load_p95_seconds": cuts[18],
        "load_server_mb": memory / 2**20,
    }
