from django.db import transaction

from fcp import clock
from reviews.policies.models import Policy, State
from tests.faults.clients import assert_sound
from tests.market import Market

PARTIES = ["alder@example.com", "mmu@example.com", "pjm@example.com"]


def test_fcp_serve_on_outside_servers_expires_a_policy_by_the_real_clock(database_url, redis_server, launch, settings):
    server = launch("serve", DATABASE_URL=database_url, REDIS_URL=redis_server.url)
    settings.MEDIA_ROOT = server.data.uploads
    with transaction.atomic():
        policy = Market(clock.today() - 10 * clock.DAY).approved(expires_on=clock.today() - 2 * clock.DAY)

    server.until(lambda: server.told(f"{policy.number}: Expired") == PARTIES)
    assert Policy.objects.get().state == State.EXPIRED
    assert {"cmdstat_lpush", "cmdstat_brpop"} <= redis_server.client.info("commandstats").keys()
    assert not server.data.cluster.exists()
    assert_sound({})
