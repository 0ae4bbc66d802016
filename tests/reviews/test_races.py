"""Real threads, each on its own connection."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from django.db import connection

from fcp.audit.chain import verify
from fcp.audit.models import Entry
from fcp.deadlines.models import Deadline
from fcp.deadlines.settling import sweep
from fcp.notices.models import Mail
from fcp.notices.sending import send_due
from fcp.refusal import Refusal
from reviews.policies import reviewing
from reviews.policies.models import Policy


def together(*deeds):
    """Runs them at once, and returns the refusals."""
    start = Barrier(len(deeds), timeout=30)

    def run(deed):
        try:
            connection.ensure_connection()
            start.wait()
            deed()
        except Refusal as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(len(deeds)) as pool:
        return list(filter(None, pool.map(run, deeds)))


def test_of_an_approval_and_a_rejection_one_wins_and_the_other_is_told(transactional_db, market):
    policy = market.submit()
    market.determine(policy)
    twin = Policy.objects.get(pk=policy.pk)
    (refusal,) = together(
        lambda: reviewing.approve(market.pjm, market.now, policy, revision=1),
        lambda: reviewing.reject(market.pjm, market.now, twin, revision=1, explanation="Unsound."),
    )
    stored = Policy.objects.get(pk=policy.pk)
    assert f"it is {stored.state}" in str(refusal)
    assert Entry.objects.get(action__in=["policy.approved", "policy.rejected"]).action == f"policy.{stored.state}"
    assert stored.coverage.exists() == stored.decision.approved == (stored.state == "approved")


def test_sweeps_at_once_and_again_give_one_transition_one_notice_and_one_mail(transactional_db, market, mailoutbox):
    policies = [market.submit(market.unit(seller=name)) for name in ("Alder", "Birch", "Cedar")]
    now = market.at("2026-03-17").now
    assert together(*[lambda: sweep(now)] * 3, lambda: market.determine(policies[0])) == []
    assert sweep(now) == 0
    for policy in policies:
        policy.refresh_from_db()
        assert (policy.state, policy.findings.count(), policy.clocks.count()) == ("pjm_review", 1, 2)
        assert len(market.told(market.owner(policy), "overdue")) == 1
    assert not Deadline.objects.exclude(retry_at=None).exists()
    assert verify().fault == ""

    together(*[lambda: send_due(now)] * 3)
    assert len(mailoutbox) == len({mail.extra_headers["Message-ID"] for mail in mailoutbox}) == Mail.objects.count()
