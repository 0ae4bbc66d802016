import subprocess
import sys

import pytest

from fcp.deadlines.models import Sweep

QUEUE_A_SWEEP = "import fcp.wsgi; from fcp.deadlines.tasks import sweep; sweep.delay()"


@pytest.mark.parametrize("redis_url", ["embedded", "redis"], indirect=True)
def test_the_worker_runs_what_the_web_application_queues(database_url, redis_url, launch):
    server = launch("serve", FCP_SWEEP_SECONDS="3600", DATABASE_URL=database_url, REDIS_URL=redis_url)
    server.until(Sweep.objects.exists)
    Sweep.objects.all().delete()

    web = server.child("granian")
    subprocess.run([sys.executable, "-c", QUEUE_A_SWEEP], env=web.environ(), cwd=web.cwd(), check=True)

    server.until(Sweep.objects.exists)
    assert not server.data.cluster.exists()
