"""The clocks run, and the mail goes out, with nobody signed in and whatever Redis does."""

import pytest

from fcp import clock
from fcp.notices.models import Mail
from reviews.policies.models import Policy, State
from tests.market import Market


def state(policy):
    return Policy.objects.get(pk=policy.pk).state


@pytest.mark.parametrize("redis_url", ["embedded", "redis"], indirect=True)
def test_a_real_worker_and_beat_expire_a_policy_and_send_its_notice(database_url, redis_url, launch):
    market = Market(clock.today() - 10 * clock.DAY)
    policy = market.approved(expires_on=clock.today() - 2 * clock.DAY)
    assert state(policy) == State.APPROVED

    server = launch("serve", DATABASE_URL=database_url, REDIS_URL=redis_url)

    server.until(lambda: state(policy) == State.EXPIRED and not Mail.objects.filter(sent_at=None).exists())
    assert server.told(f"{policy.number}: Expired") == ["alder@example.com", "mmu@example.com", "pjm@example.com"]
    assert not server.data.cluster.exists()
