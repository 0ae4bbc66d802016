"""A large file of offers is checked by a real worker, whatever the broker does."""

import subprocess
import sys

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db.models import Count

from fcp import clock
from fcp.deadlines.models import Sweep
from reviews.checks.actions import check_file
from reviews.checks.models import OfferCheck
from tests.faults.servers import PATIENCE
from tests.market import Market

WAKE_TWICE = "import fcp.wsgi; from reviews.checks.tasks import wake_worker; wake_worker(); wake_worker()"


def test_beat_finds_a_check_that_no_message_announced_and_repeats_do_nothing(
    database_url, redis_server, launch, settings
):
    market = Market(clock.today() - 3 * clock.DAY)
    unit = market.unit()
    market.settle({str(market.today): "4"})
    rows = (f"{unit.code},{clock.today()},50,34.0{n % 2}\n" for n in range(3000))
    saved = "".join(["Unit ID,Operating Day,MW 1,Price 1\n", *rows]).encode()
    server = launch("serve", DATABASE_URL=database_url, REDIS_URL=redis_server.url)
    server.until(Sweep.objects.exists)
    settings.MEDIA_ROOT, web = server.data.uploads, server.child("granian")

    def wake():
        command = [sys.executable, "-c", WAKE_TWICE]
        return subprocess.run(
            command, env=web.environ(), cwd=web.cwd(), check=True, capture_output=True, timeout=PATIENCE
        )

    redis_server.kill()
    check = check_file(market.mmu, market.now, SimpleUploadedFile("offers.csv", saved))
    assert b"waits for the broker" in wake().stderr
    redis_server.start()
    server.until(OfferCheck.objects.filter(total=3000).exists)
    assert b"waits for the broker" not in wake().stderr

    server.until(OfferCheck.objects.filter(finished=True, failure="").exists)
    assert dict(check.results.order_by().values_list("verdict").annotate(Count("pk"))) == {"within": 1500, "over": 1500}
