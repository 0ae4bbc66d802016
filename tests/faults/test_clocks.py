"""The clocks run, and the mail goes out, with nobody signed in and whatever Redis does."""

import pytest
from django.conf import settings
from django.urls import reverse

from fcp import clock
from fcp.notices.models import Mail
from reviews.policies.models import Policy, State
from tests.market import Market

PARTIES = ["alder@example.com", "mmu@example.com", "pjm@example.com"]


def state(policy):
    return Policy.objects.get(pk=policy.pk).state


def all_mail_sent():
    return not Mail.objects.filter(sent_at=None).exists()


@pytest.mark.parametrize("redis_url", ["embedded", "redis"], indirect=True)
def test_a_real_worker_and_beat_expire_a_policy_and_send_its_notice(database_url, redis_url, launch):
    market = Market(clock.today() - 10 * clock.DAY)
    policy = market.approved(expires_on=clock.today() - 2 * clock.DAY)
    assert state(policy) == State.APPROVED

    server = launch("serve", DATABASE_URL=database_url, REDIS_URL=redis_url)

    server.until(lambda: state(policy) == State.EXPIRED and all_mail_sent())
    assert server.told(f"{policy.number}: Expired") == PARTIES
    assert not server.data.cluster.exists()


def test_filing_succeeds_with_redis_down_and_its_notices_go_once_it_is_back(database_url, redis_server, launch):
    market = Market(clock.now())
    policy = market.draft()
    server = launch("serve", DATABASE_URL=database_url, REDIS_URL=redis_server.url, FCP_SECRET_KEY=settings.SECRET_KEY)
    server.until(lambda: server.get("/health/")[0] == 200 and all_mail_sent())

    redis_server.kill()
    server.until(lambda: "consumer: Cannot connect" in server.output)
    status, page = server.post(reverse("policy_submit", args=[policy.pk]), market.seller())
    assert (status, state(policy)) == (200, State.SUBMITTED), page
    subject = f"{Policy.objects.get(pk=policy.pk).number}: Submitted"
    assert server.told(subject) == []

    redis_server.start()
    server.until(all_mail_sent)
    assert server.told(subject) == PARTIES
