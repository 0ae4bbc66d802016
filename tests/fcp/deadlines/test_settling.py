from datetime import UTC, datetime, timedelta

import pytest

from fcp.deadlines import settling
from fcp.deadlines.models import Deadline
from reviews.policies.clocks import LAPSE


@pytest.mark.parametrize(
    ("submitted", "change", "reminded", "lapses"),
    [
        ("2027-03-01", "2027-03-14T07:00Z", "2027-03-11T05:00Z", "2027-03-16T04:00Z"),
        ("2026-10-19", "2026-11-01T06:00Z", "2026-10-29T04:00Z", "2026-11-03T05:00Z"),
    ],
)
def test_deadlines_keep_their_local_time_across_daylight_saving(market, submitted, change, reminded, lapses):
    policy = market.at(submitted).submit()
    change, reminded, lapses = map(datetime.fromisoformat, (change, reminded, lapses))
    for moment in [
        reminded,
        *(change + timedelta(minutes=30 * n) for n in range(-4, 5)),
        lapses - timedelta(seconds=1),
    ]:
        market.sweep(moment)
    assert not policy.findings.exists()
    market.sweep(lapses)
    assert [notice.at.astimezone(UTC) for notice in market.told(market.mmu, "review is")] == [reminded, lapses]


def test_a_failing_deadline_holds_up_no_other_and_leaves_nothing_half_done(market, monkeypatch, client):
    broken, sound = market.submit(), market.submit(market.unit(seller="Birch"))
    lapse = settling.KINDS[LAPSE]

    def fail_for_one(act, seller):
        lapse.handler(act, seller)
        if seller == broken.seller:
            raise RuntimeError("Broken for this test")

    with monkeypatch.context() as patch:
        patch.setitem(settling.KINDS, LAPSE, settling.Kind(lapse.rank, fail_for_one))
        market.sweep("2026-03-17")
    assert (broken.findings.count(), sound.findings.count(), market.told(market.seller(), "overdue")) == (0, 1, [])
    health = client.get("/health/")
    assert (health.status_code, health.json()["failing_deadlines"]) == (503, 1)

    market.sweep(market.now + settling.RETRY_AFTER)
    assert market.days_told(market.seller(), "overdue") == ["2026-03-17"]
    assert not Deadline.objects.filter(due_at__lte=market.now).exists()
    assert client.get("/health/").status_code == 200


def test_the_health_check_fails_until_a_sweep_has_run_and_when_it_stalls(market, client, time_machine):
    time_machine.move_to(market.now.timestamp(), tick=False)
    assert client.get("/health/").status_code == 503
    market.sweep()
    time_machine.shift(timedelta(minutes=2))
    assert client.get("/health/").status_code == 200
    time_machine.shift(timedelta(minutes=4))
    assert client.get("/health/").status_code == 503
