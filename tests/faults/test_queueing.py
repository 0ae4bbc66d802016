import subprocess
import sys

import pytest

from fcp.deadlines.models import Sweep

QUEUE_A_SWEEP = "import fcp.wsgi; from fcp.deadlines.tasks import sweep; sweep.delay()"


@pytest.mark.parametrize("broker", ["embedded", "redis"])
def test_the_worker_runs_what_the_web_application_queues(broker, launch, database_url, request):
    redis_server = request.getfixturevalue("redis_server") if broker == "redis" else None
    servers = {"DATABASE_URL": database_url, "REDIS_URL": redis_server.url if redis_server else ""}
    server = launch("serve", FCP_SWEEP_SECONDS="3600", **servers)
    server.until(Sweep.objects.exists)
    Sweep.objects.all().delete()

    web = server.child("granian")
    subprocess.run([sys.executable, "-c", QUEUE_A_SWEEP], env=web.environ(), cwd=web.cwd(), check=True)

    server.until(Sweep.objects.exists)
    assert not server.data.cluster.exists()
    if redis_server:
        assert redis_server.calls("lpush") >= 2
