"""Offer checks for the demo: a seller's private trial, and one by the MMU that leaves a finding."""

from datetime import datetime
from decimal import Decimal

from fcp import clock
from fcp.accounts.models import User
from fcp.calendar.business_days import Calendar
from reviews.checks.actions import check_rows
from reviews.checks.offers import Offered
from reviews.checks.recording import record_findings
from reviews.methods.method import Stage
from reviews.offers.policy_cost import costs_under_policy
from reviews.offers.standing import timeline_of
from units.registry.models import Unit


def check_offers(seller: User, mmu: User, now: datetime, unit: Unit, zero_only: Unit) -> None:
    calendar = Calendar()
    day = calendar.add(clock.day_of(now), -1)
    # The day after a long holiday can be unpriced, so look back for one that is not.
    while not (offer := costs_under_policy(timeline_of(unit).on(day), calendar)[0].stages[Stage.DAY_AHEAD].offer):
        day -= clock.DAY

    def offered(extra: str) -> Offered:
        prices = [price + Decimal(extra) for price in offer.prices]
        points = list(zip(unit.current.offer_outputs, prices, strict=True))
        return Offered(unit.code, day, points, offer.no_load, offer.start_cost, stage=Stage.DAY_AHEAD)

    check_rows(seller, now, [offered("0"), offered("0.01")])
    without_policy = Offered(zero_only.code, day, [(zero_only.current.max_mw, Decimal(41))])
    record_findings(mmu, now, check_rows(mmu, now, [offered("0"), without_policy]))
