"""`fcp web`, `worker` and `beat` as an operator runs them: apart, doubled, and behind a proxy that ends TLS."""

import json
import os
import subprocess
from contextlib import ExitStack, closing, suppress
from http.client import HTTPConnection

from django.conf import settings
from django.db import transaction

from fcp import clock
from fcp.audit.models import Entry
from fcp.audit.verifying import verify_all
from fcp.embedded.children import wait_for
from fcp.embedded.layout import DataDir
from fcp.notices.models import Mail
from reviews.policies.models import Policy, State
from tests.faults.servers import FCP, PATIENCE, fcp, free_port
from tests.market import Market

MARKER = "zzsecretzz"


def get(port, path, **headers):
    with suppress(ConnectionError), closing(HTTPConnection("127.0.0.1", port, timeout=PATIENCE)) as server:
        server.request("GET", path, headers={name.replace("_", "-"): value for name, value in headers.items()})
        response = server.getresponse()
        return response.status, response.headers, response.read()
    return None, None, None


def test_a_process_names_all_that_it_lacks(tmp_path):
    result = fcp("worker", "--data-dir", tmp_path)
    assert result.returncode == 1
    assert all(name in result.stderr for name in ("DATABASE_URL", "REDIS_URL", "FCP_SITE_URL", "FCP_SECRET_KEY"))


def test_two_beats_and_two_workers_do_everything_once(database_url, redis_server, tmp_path):
    data, port, log = DataDir(tmp_path / "data"), free_port(), tmp_path / "log"
    environment = {
        "DATABASE_URL": database_url,
        "REDIS_URL": redis_server.url,
        "FCP_SITE_URL": "https://fcp.example.com",
        "FCP_SECRET_KEY": settings.SECRET_KEY,
        "FCP_DATA_DIR": str(data.root),
        "FCP_SWEEP_SECONDS": "1",
        "FCP_LOG_LEVEL": "INFO",
    }
    assert "https://fcp.example.com/setup/" in fcp("migrate", **environment).stdout
    market = Market(clock.today() - 10 * clock.DAY)
    ends = clock.today() - 2 * clock.DAY
    sellers = ("Alder", "Birch", "Cedar")

    def lines():
        return [json.loads(line) for line in log.read_text().split("\n")[:-1]]

    def busy(service):
        """On any task: two workers take turns, so the sweeps may all fall to one."""
        return {line["pid"] for line in lines() if line["service"] == service and ".tasks." in line["message"]}

    def until(condition):
        assert wait_for(lambda: any(process.poll() for process in running) or condition(), PATIENCE), log.read_text()
        assert not any(process.poll() for process in running), log.read_text()

    with ExitStack() as stack:
        output, running = stack.enter_context(log.open("a")), []
        for command in (["web", f"--port={port}"], ["worker"], ["worker"], ["beat"], ["beat"]):
            process = subprocess.Popen([*FCP, *command], env=os.environ | environment, stdout=output, stderr=output)
            running.append(stack.enter_context(process))
            stack.callback(process.terminate)
        until(lambda: len(busy("worker")) == len(busy("beat")) == 2)
        with transaction.atomic():  # so that all of it falls due at one moment, under all four
            policies = [market.approved(market.unit(seller=name), title=MARKER, expires_on=ends) for name in sellers]
        until(lambda: not Policy.objects.exclude(state=State.EXPIRED) and not Mail.objects.filter(sent_at=None))
        until(lambda: get(port, "/health/")[0] == 200)

        status, headers, _ = get(port, "/accounts/login/")
        assert (status, headers["Location"]) == (301, "https://fcp.example.com/accounts/login/")
        status, headers, _ = get(port, "/accounts/login/", Host="fcp.example.com", X_Forwarded_Proto="https")
        assert (status, headers["Strict-Transport-Security"]) == (200, "max-age=31536000; includeSubDomains; preload")
        assert "Secure" in headers["Set-Cookie"]
        assert get(port, f"/setup/{MARKER}/?q={MARKER}", X_Forwarded_Proto="https")[0] == 404
        redis_server.kill()
        assert json.loads(get(port, "/health/")[2])["broker"] == "down"
        redis_server.start()

    sent = "".join(file.read_text() for file in data.mail.iterdir())
    assert {sent.count(str(mail.message_id)) for mail in Mail.objects.all()} == {1}
    for policy in Policy.objects.filter(pk__in=[policy.pk for policy in policies]):
        assert len(market.told(market.pjm, f"{policy.number}: Expired")) == 1
        assert Entry.objects.about(policy).filter(action="policy.expired").count() == 1
    assert verify_all().fault == ""
    assert {line["service"] for line in lines()} == {"web", "worker", "beat"}
    assert not [secret for secret in (MARKER, settings.SECRET_KEY) if secret in log.read_text()]
