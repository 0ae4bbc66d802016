"""The test unit burns 100 + 8·MW + 0.01·MW² MMBtu/h: 8.5 MMBtu/MWh up to 50 MW. Its gas costs $4."""

from datetime import date, timedelta
from decimal import Decimal
from random import Random

import pytest

from fcp.calendar.business_days import Calendar
from fcp.refusal import Refusal
from reviews.demo.texts import allowance
from reviews.findings.models import Finding
from reviews.offers.policy_cost import costs_under_policy
from reviews.offers.standing import timeline_of
from reviews.policies import filing
from reviews.transfers import actions as transfers
from reviews.transfers.affirming import affirm
from tests.pages import text
from tests.reviews.checks.test_judging import checked, contract, offer, verdicts
from tests.reviews.filings.filed import approve, filed


@pytest.fixture
def unit(market):
    unit = market.unit(start_fuel_mmbtu=Decimal(200))
    market.approved(unit, methods={"gas": contract("4", "2029-12-31")})
    return unit


def figures(unit, day):
    (cost,) = costs_under_policy(timeline_of(unit).on(date.fromisoformat(day)), Calendar())
    stage = cost.stages["day_ahead"]
    return [
        str(n) for n in (stage.costed.cost.tfrc, stage.offer.no_load, stage.offer.prices[0], stage.offer.start_cost)
    ]


PLAIN = ["4.0000", "400.00", "34.00", "800.00"]


def test_adders_count_for_exactly_their_dates_with_no_worker(market, unit):
    approve(market, filed(market, unit), "2026-04-01", "2026-04-30")  # $0.50/MMBtu and $25 a start
    approve(market, filed(market, unit, "operating"), "2026-04-30", "2026-05-01")  # $1.50/MWh
    approve(market, filed(market, unit, "operating", basis="hours"), "2026-06-01", "2026-06-01")
    assert figures(unit, "2026-03-31") == figures(unit, "2026-05-02") == PLAIN
    assert figures(unit, "2026-04-01") == ["4.5000", "450.00", "38.25", "925.00"]
    assert figures(unit, "2026-04-30") == ["4.5000", "450.00", "39.75", "925.00"]
    assert figures(unit, "2026-05-01") == ["4.0000", "400.00", "35.50", "800.00"]
    assert figures(unit, "2026-06-01") == ["4.0000", "401.50", "34.00", "800.00"]
    days = [date(2026, 3, 31), date(2026, 4, 1), date(2026, 5, 1)]
    offers = [offer(unit, "38.25", day=day, start="925") for day in days] + [offer(unit, "38.26", day=days[1])]
    assert verdicts(checked(market, *offers)) == ["over", "within", "over", "over"]


def test_the_latest_approval_that_has_begun_is_the_only_one_that_can_count(market, unit):
    chance, first, approved = Random(6), date(2026, 4, 1), []
    for cost in range(100, 700, 100):
        start = first + timedelta(chance.randrange(40))
        end = start + timedelta(chance.randrange(15))
        approve(market, filed(market, unit, "operating", items=[{"item": "Lime", "cost": cost}]), str(start), str(end))
        approved.append((start, end, cost // 100))
        timeline = timeline_of(unit)
        for day in (first + timedelta(n) for n in range(-1, 56)):
            _, last, rate = next((row for row in reversed(approved) if row[0] <= day), (None, day, 0))
            assert timeline.on(day).adders.rate("mwh") == (rate if day <= last else 0)


def test_the_temporary_offer_has_no_adder(market):
    unit = market.unit()
    market.settle({"2026-03-02": "4"})
    approve(market, filed(market, unit))
    assert verdicts(checked(market, offer(unit, "34"), offer(unit, "34.01"))) == ["within", "over"]


def test_the_seller_is_warned_of_15_june_and_of_the_end(market, unit, visit):
    policy = approve(market, filed(market, unit), last="2026-12-31")
    assert "File the next" in text(visit(market.at("2026-04-01").seller()).get("/"))
    for day in ("05-15", "05-16", "06-08", "06-15", "06-16", "10-02", "11-01", "12-01", "12-24", "12-31"):
        market.sweep(f"2026-{day}")
    seller = market.seller()
    assert market.days_told(seller, "File the next adder by 15 Jun 2026") == ["2026-05-16", "2026-06-08"]
    assert market.days_told(seller, "adder is overdue") == ["2026-06-16"]
    assert market.days_told(seller, "Expires on") == ["2026-10-02", "2026-11-01", "2026-12-01", "2026-12-24"]
    assert filed(market, unit).filing.late_for == date(2026, 6, 15)
    market.sweep("2027-01-01")
    policy.refresh_from_db()
    assert policy.state == "expired" and "counts as zero" in market.told(seller, "Expired")[0].body


def test_after_an_outage_only_the_latest_warning_goes_and_none_once_renewed(market, unit):
    approve(market, filed(market, unit), last="2026-12-31")
    renewed = approve(market, filed(market, unit, "operating"), last="2026-12-31")
    approve(market, filed(market, unit, "operating"), "2027-01-01")
    market.sweep("2026-12-05")
    assert market.days_told(market.seller(), "Expires on") == ["2026-12-01"]
    assert not market.told(market.seller(), "next adder")
    market.sweep("2027-03-01")
    renewed.refresh_from_db()
    assert renewed.state == "superseded"


def test_an_adder_does_not_pass_to_a_buyer(market, unit, visit):
    sold, pending = approve(market, filed(market, unit, title="zzsellers")), filed(market, unit, "operating")
    buyer = market.seller("Birch")
    transfers.record_transfer(market.pjm, market.now, [unit], buyer=buyer.organisation, day=date(2026, 5, 1))
    affirm(buyer, market.now, [unit])
    assert (figures(unit, "2026-04-30")[0], figures(unit, "2026-05-01")) == ("4.5000", PLAIN)
    assert timeline_of(unit).on(date(2026, 5, 1)).adders.lines() == []  # the buyer is not even told that it ended
    with pytest.raises(Refusal, match="does not pass to a buyer"):
        approve(market, pending, "2026-05-01")
    own = filed(market, unit, by=buyer, period_years=20)  # the period is the buyer's own choice
    assert approve(market, own).effective_on == date(2026, 5, 1)
    market.sweep("2026-05-01")
    sold.refresh_from_db()
    assert sold.state == "expired"
    page = text(visit(buyer).get(unit.get_absolute_url()))
    assert own.number in page and sold.number not in page and "zzsellers" not in page


def test_a_cancelled_purchase_ends_the_buyers_filing(market, unit):
    buyer = market.seller("Birch")
    transfers.record_transfer(market.pjm, market.now, [unit], buyer=buyer.organisation, day=date(2026, 5, 1))
    own = approve(market, filed(market, unit, by=buyer))
    transfers.cancel_transfer(market.pjm, market.now, [unit])
    own.refresh_from_db()
    assert own.state == "expired" and figures(unit, "2026-05-01") == PLAIN


def stale():
    return [(f.unit.name, str(f.due_on)) for f in Finding.objects.filter(kind="emissions_stale").order_by("pk")]


def test_an_emissions_calculation_over_a_year_old_is_one_finding(market):
    old, renewed, withdrawn = (market.unit(name) for name in ("Old", "Renewed", "Withdrawn"))
    for unit in (old, renewed, withdrawn):
        approve(market, filed(market, unit, "emissions"))
    market.sweep("2027-02-01")
    assert len(market.told(market.seller(), "3 emissions calculations are due soon")) == 1
    filed(market.at("2027-03-02"), renewed, "emissions")
    second = filed(market, withdrawn, "emissions")
    assert stale() == []
    market.sweep("2027-03-03")
    assert stale() == [("Old", "2027-03-02")]
    filing.withdraw(market.seller(), market.at("2027-03-09").now, second)
    market.sweep("2027-09-01")
    assert stale() == [("Old", "2027-03-02"), ("Withdrawn", "2027-03-02")]


def test_a_policy_that_prices_allowances_starts_the_year(market):
    series = market.series("Allowances", "$/ton")
    market.settle({"2026-02-27": "20"}, series)
    market.approved(market.unit("Priced"), methods={"gas": contract("4", emissions=[allowance("co2", "117", series)])})
    market.approved(market.unit("Unpriced"), methods={"gas": contract("4")})
    market.sweep("2027-06-01")
    assert stale() == [("Priced", "2027-03-03")]
