"""Requests that race each other, or midnight, through the real web server."""

from datetime import timedelta

import pytest

from fcp import clock
from fcp.audit.models import Entry
from fcp.deadlines.models import Sweep
from fcp.pages.models import Receipt
from fcp.refusal import Refusal
from reviews.expiry.models import Rebuttal, RebuttalState
from reviews.policies import drafting
from reviews.policies.models import Decision, Policy
from tests.faults.files import evidence
from tests.faults.installation import holding, table_lock, waiting
from tests.market import Market

SECOND = timedelta(seconds=1)
ENDINGS = ["policy.approved", "policy.rejected", "policy.withdrawn"]


def test_twenty_clients_race_to_approve_reject_revise_and_withdraw(live, meanwhile):
    market = Market()
    policies = [market.submit() for _ in range(4)]
    for policy in policies:
        market.determine(policy)
        drafting.start_revision(market.seller(), market.now, policy)
        market.edit(policy, summary="Reworded.")
    live.at(market.now)
    live.run("web")
    deeds = [
        (market.pjm, "policy_approve", "policy.approved", {"revision": 1}),
        (market.pjm, "policy_reject", "policy.rejected", {"revision": 1, "explanation": "Unsound."}),
        (market.seller(), "policy_submit", "policy.revised", {}),
        (market.seller(), "policy_withdraw", "policy.withdrawn", {}),
    ] * 5
    browsers = [live.browser(user) for user, *_ in deeds]

    for turn, policy in enumerate(policies):
        posts = [
            browser.form(page, policy, logs=action, **typed)
            for browser, (_, page, action, typed) in zip(browsers, deeds, strict=True)
        ]
        # Each deed in turn is held just short of its commit, while others read the policy as it was.
        with holding(table_lock(Entry)):
            sent = [meanwhile(posts.pop(turn))]
            live.until(waiting)
            sent += map(meanwhile, posts)
            live.until(lambda: waiting() >= 4)
        answers = [post.result() for post in sent]

        assert {answer.status for answer in answers} == {200, 302}
        assert all(
            any(why in a.text for why in ("cannot be", "latest is", "no draft")) for a in answers if a.status == 200
        )
        entries = Entry.objects.about(policy).filter(action__in=[*ENDINGS, "policy.revised"])
        ending, *earlier = entries.values_list("action", flat=True)
        assert (answers[0].status, ending) == (302, f"policy.{Policy.objects.get(pk=policy.pk).state}")
        assert earlier in ([], ["policy.revised"])
        assert entries.count() == sum(answer.status == 302 for answer in answers)
        assert Decision.objects.filter(policy=policy).exists() == (ending != "policy.withdrawn")
        assert not earlier or ending == "policy.withdrawn"  # no decision on revision 1 outlives revision 2
    live.assert_sound()


@pytest.fixture
def last_second(live):
    """Gives the rebuttal's form, filled in a second before its window closes, and that midnight."""
    market = Market()
    policy = market.approved()
    market.at("2026-03-05").expire_now(policy)
    midnight = clock.start_of(Rebuttal.objects.get().due_on + clock.DAY)
    market.sweep(midnight - SECOND)
    live.at(midnight - SECOND)
    live.run("web", "worker", "beat")
    seller = live.browser(market.seller())
    return seller.form("policy_rebut", policy, logs="rebuttal.filed", statement="Kept.", upload=evidence()), midnight


def outcomes():
    return list(Entry.objects.filter(action__startswith="rebuttal.").values_list("action", flat=True))


def test_a_rebuttal_sent_in_time_stands_though_it_waits_past_midnight(live, last_second, meanwhile):
    rebut, midnight = last_second
    with holding(table_lock(Receipt)):  # the page has read the clock, and holds no lock yet
        sent = meanwhile(rebut)
        live.until(waiting)
        live.at(midnight + SECOND)
        live.let_beat_pass()
    assert sent.result().status == 302

    Sweep.objects.all().delete()
    live.at(midnight + timedelta(hours=1))
    live.until(Sweep.objects.exists)
    assert (Rebuttal.objects.get().state, outcomes()) == (RebuttalState.FILED, ["rebuttal.filed"])
    live.assert_sound()


def test_a_rebuttal_that_the_sweep_overtakes_is_refused_and_keeps_its_text(live, last_second, meanwhile):
    rebut, midnight = last_second
    with holding(table_lock(Receipt)):
        sent = meanwhile(rebut)
        live.until(waiting)
        live.at(midnight + timedelta(minutes=2))
        live.until(outcomes)
    assert "Midnight passed" in sent.result().text
    assert "Kept." in sent.result().text
    assert "The rebuttal window closed" in rebut().text
    assert (Rebuttal.objects.get().state, outcomes()) == (RebuttalState.LAPSED, ["rebuttal.lapsed"])
    live.assert_sound()


def test_a_determination_is_not_dated_in_time_once_it_has_been_found_late(live, meanwhile):
    market = Market()
    policy = market.submit()
    live.at("2026-03-16 23:59:59")
    live.run("web", "worker", "beat")
    typed = {"revision": 1, "passed": "pass", "reasons": "Read."}
    determine = live.browser(market.mmu).form("policy_determine", policy, logs="policy.determined", **typed)
    with holding(table_lock(Receipt)):
        sent = meanwhile(determine)
        live.until(waiting)
        live.at("2026-03-17 00:02")
        live.until(policy.findings.exists)
    assert "Midnight passed" in sent.result().text
    assert determine().status == 302
    assert clock.day_of(Entry.objects.get(action="policy.determined").at) > policy.findings.get().due_on
    live.assert_sound()


def test_a_draft_discarded_under_a_request_gives_a_refusal(live, meanwhile):
    market = Market()
    policy = market.draft()
    live.at(market.now)
    live.run("web")
    stale = Policy.objects.get(pk=policy.pk)
    submit = live.browser(market.seller()).form("policy_submit", policy, logs="policy.submitted")
    with holding(table_lock(Receipt)):
        sent = meanwhile(submit)
        live.until(waiting)
        drafting.discard_draft(market.seller(), market.now, policy)
    assert (sent.result().status, "has been discarded" in sent.result().text) == (200, True)
    with pytest.raises(Refusal):
        drafting.discard_draft(market.seller(), market.now, stale)
    assert stale.state == "draft"  # django-fsm-2 would look for it in the row that is gone
    live.assert_sound()
