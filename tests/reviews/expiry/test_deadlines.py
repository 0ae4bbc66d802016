from datetime import date

import pytest

from fcp.refusal import Refusal
from reviews.expiry import actions as expiry

LAST_DAY = date(2026, 6, 10)
REMINDER = "Reminder: its last day"


def test_the_notice_and_each_reminder_go_once_to_the_seller_and_the_mmu(market):
    market.approved(expires_on=LAST_DAY)
    market.sweep_daily("2026-06-12")
    for user in (market.seller(), market.mmu):
        assert market.days_told(user, "Expiration notice") == ["2026-03-12"]
        assert market.days_told(user, REMINDER) == ["2026-04-11", "2026-05-11", "2026-06-03"]
    for user in (market.seller(), market.mmu, market.pjm):
        assert market.days_told(user, "Expired") == market.days_told(user, "to the temporary offer") == ["2026-06-11"]


@pytest.mark.parametrize(("back", "sent"), [("2026-05-20", [90, 30]), ("2026-06-10", [90, 7]), ("2026-06-11", [90])])
def test_after_an_outage_only_the_latest_reminder_goes(market, back, sent):
    policy = market.approved(expires_on=LAST_DAY)
    market.sweep(back)
    assert [notice.days_before for notice in policy.expiration_notices.order_by("pk")] == sent
    assert len(market.told(market.seller(), REMINDER)) == len(sent) - 1


def test_a_notice_given_at_once_is_not_followed_by_reminders_already_past(market):
    market.approved(expires_on=date(2026, 3, 20))
    market.sweep_daily("2026-03-20")
    assert market.days_told(market.seller(), "Expiration notice") == ["2026-03-02"]
    assert market.days_told(market.seller(), REMINDER) == ["2026-03-13"]


def test_reminders_stop_once_a_successor_is_approved(market):
    unit = market.unit()
    market.approved(unit, expires_on=LAST_DAY)
    market.sweep("2026-04-12")
    market.approved(unit, reason="renewal", effective_on=date(2026, 6, 11))
    market.sweep("2026-06-05")
    market.sweep("2026-06-11")
    assert market.days_told(market.seller(), REMINDER) == ["2026-04-11"]
    assert market.told(market.seller(), "fallen back") == []


def test_only_a_seller_that_has_not_rebutted_is_reminded_on_the_last_day(market):
    silent, prompt = market.approved(), market.approved(market.unit(seller="Birch"))
    market.at("2026-03-06").expire_now(silent)
    market.expire_now(prompt)
    market.rebut(prompt)
    market.sweep_daily("2026-03-13")
    assert market.days_told(market.seller(), "last day to rebut") == ["2026-03-11"]
    assert market.days_told(market.seller(), "window has closed") == ["2026-03-12"]
    assert market.told(market.seller("Birch"), "last day to rebut") == []


def test_an_immediate_expiry_gives_its_grounds_and_its_rebuttal_needs_a_document(market):
    policy = market.approved()
    grounds = {"rationale": "A new supplier.", "consultation": "Called on Monday.", "advice": "Expire it."}
    expiry.expire_now(market.pjm, market.at("2026-03-04").now, policy, **grounds)
    for user in (market.seller(), market.mmu):
        (notice,) = market.told(user, "expired it at once")
        assert all(text in notice.body for text in [*grounds.values(), "9 Mar 2026"])
    with pytest.raises(Refusal, match="supporting document"):
        expiry.rebut(market.seller(), market.now, policy, statement="It was followed.", files=[])
