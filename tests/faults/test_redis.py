"""Filing needs no broker, and the worker and beat find it again by themselves."""

import json

from django.db.models import Count

from fcp.imports import actions as imports
from fcp.imports.models import Import, Step
from reviews.checks.models import OfferCheck
from reviews.policies.models import Policy, State
from tests.faults.files import FLEET, OFFERS, large_fleet, many_offers
from tests.market import Market
from units.registry.models import Unit

PARTIES = ["alder@example.com", "mmu@example.com", "pjm@example.com"]


def test_with_redis_stopped_flushed_and_restarted_filing_goes_on_and_the_rest_follows(live):
    market = Market()
    policy, unit = market.draft(), market.unit()
    market.settle({str(market.today): "4"})
    live.at(market.at("2026-03-05").now)
    live.run("web", "worker", "beat")
    seller, mmu = live.browser(market.seller()), live.browser(market.mmu)
    live.deliver()

    live.redis.kill()
    live.until(lambda: "consumer: Cannot connect" in live.log.read_text())
    assert seller.form("policy_submit", policy, logs="policy.submitted")().status == 302
    assert mmu.form("offer_check_file", logs="offers.checked", upload=many_offers(unit, market.today))().status == 302
    assert json.loads(mmu.get("health").text)["broker"] == "down"
    assert (live.mail.told(f"{policy.number}: Submitted"), OfferCheck.objects.get().done) == ([], 0)

    live.redis.start()  # empty, since it saves nothing
    live.until(OfferCheck.objects.filter(finished=True, failure="").exists)
    verdicts = OfferCheck.objects.get().results.order_by().values_list("verdict").annotate(Count("pk"))
    assert dict(verdicts) == {"within": OFFERS / 2, "over": OFFERS / 2}
    live.deliver()
    assert live.mail.told(f"{policy.number}: Submitted") == PARTIES

    live.redis.client.flushall()  # this time under open connections
    live.at("2026-03-20")
    live.until(Policy.objects.filter(state=State.PJM_REVIEW).exists)
    live.deliver()
    live.assert_sound()


def test_the_web_server_wakes_the_worker_and_beat_finds_a_job_that_no_message_announced(live):
    market = Market()
    live.at(market.now)
    live.run("web", "worker")
    assert live.browser(market.seller()).form("import_upload", "units", upload=large_fleet())().status == 302
    live.until(Import.objects.filter(step=Step.PREVIEWED).exists)

    imports.confirm(market.seller(), market.now, Import.objects.get(), 1)  # this process has another broker
    live.run("beat")
    live.until(Import.objects.filter(step=Step.SAVED).exists)
    assert Unit.objects.count() == FLEET
    live.assert_sound()
