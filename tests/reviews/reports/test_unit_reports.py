"""Coverage, fuel reviews, immediate expiries, access and "as of". Each figure is worked out by hand from its story."""

from datetime import date
from pathlib import Path

import pytest
import yaml
from django.db import connection
from django.http import HttpResponse
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from fcp.accounts import actions as accounts
from fcp.accounts import agents
from fcp.accounts.models import Role
from fcp.audit.access import LogDownloads
from fcp.audit.models import Entry
from fcp.deadlines.settling import acting
from reviews.expiry.actions import set_expiration
from reviews.moving_in.approved import Approved, record_approved
from reviews.reports.access import access
from reviews.reports.as_of import as_of
from reviews.reports.base import Filters, plain
from reviews.reports.coverage import coverage
from reviews.reports.fuel_reviews import fuel_reviews
from reviews.reports.immediate_expiries import immediate_expiries
from reviews.transfers.actions import record_transfer
from tests.market import moment
from tests.scenarios.story import Story

REPORTS = (coverage, fuel_reviews, immediate_expiries, access, as_of)


@pytest.fixture
def play(db, time_machine):
    def played(name):
        path = Path(__file__).parents[2] / "scenarios" / f"{name}.yaml"
        story = Story(yaml.safe_load(path.read_text(encoding="utf-8")), time_machine, daily=False)
        story.play()
        return story

    return played


def run(report, market, first="2026-01-01", last="2026-12-31", user=None, **filters):
    period = map(date.fromisoformat, (first, last))
    return report(user or market.compliance, Filters(*period, **filters), market.today)


def figures(result):
    return [figure.value for _, figure in result.figures]


def rows(result, title, *columns):
    (sheet,) = (sheet for sheet in result.sheets if sheet.title == title)
    assert all(len(row) == len(sheet.header) for row in sheet.rows)
    return [" | ".join(str(plain(row[sheet.header.index(name)])) for name in columns) for row in sheet.rows]


def test_coverage_counts_days_and_mw_and_knows_when_a_filing_was_under_way(play):
    market = play("expiry/rebuttal-upheld").market
    result = run(coverage, market)
    assert rows(result, "Standing over time", "Standing", "From", "To", "Days") == [
        "The temporary offer | 2026-01-05 | 2026-01-07 | 3",
        "Under policy | 2026-01-08 | 2026-04-14 | 97",
        "The temporary offer | 2026-04-15 | 2026-04-27 | 13",
        "Under policy | 2026-04-28 | 2026-04-28 | 1",
    ]
    assert figures(result) == [16, 1600, 0, 0, 0, 0, 0]
    assert sum(result.chart["lines"][0]["y"]) == 1600
    # P2 was filed on the 23rd, and approved on the 27th for the 28th.
    ends = [figures(run(coverage, market, last=f"2026-04-{day}")) for day in (22, 23, 27)]
    assert [(found[2], found[-1]) for found in ends] == [(100, 1), (100, 0), (100, 0)]
    assert not any(figures(run(coverage, market, fuel="oil")))

    assert figures(run(immediate_expiries, market)) == [1, 1, 1, 13, 0]


def test_coverage_tells_zero_from_temporary_and_follows_a_change_of_mw(play):
    story = play("expiry/no-pricing-point")
    story.market.at("2026-03-06").change_unit(story.units["CT1"], max_mw=150)
    assert figures(run(coverage, story.market)) == [3, 350, 150, 2, 200, 0, 1]


def test_each_owner_keeps_to_its_own_time(play):
    market = play("transfer/affirmed-and-not").market
    alder, birch = market.seller("Alder"), market.seller("Birch")
    columns = ("Days by unit", "Unit", "Market Seller", "Days under policy", "Days on the temporary offer")
    everyone = ["CT1 | Alder | 24 | 3", "CT1 | Birch | 11 | 0", "CT2 | Alder | 33 | 3", "CT2 | Cedar | 0 | 2"]
    assert rows(run(coverage, market), *columns) == everyone
    assert rows(run(coverage, market, user=alder), *columns) == everyone[::2]
    assert rows(run(coverage, market, seller=birch.organisation), *columns) == [everyone[1]]
    assert rows(run(fuel_reviews, market, user=birch), "Longest gaps", "From", "To") == ["2026-02-01 | 2026-02-11"]
    assert rows(run(as_of, market, last="2026-01-31", user=birch), "Units", "Unit") == []
    assert rows(run(as_of, market, last="2026-02-10"), "Units", "Market Seller", "Standing", "Approval") == [
        "Birch | Under policy | Affirmed by the buyer",
        "Cedar | The temporary offer | None",
    ]


def test_fuel_reviews_by_month_with_gaps_and_misses(play):
    story = play("fuel-review/missed")
    result = run(fuel_reviews, story.market)
    assert rows(result, "Reviews by month", "Unit", "Jan 2026", "Feb 2026", "May 2026", "Jun 2026") == [
        "CT1 | None | Missed; 18 Feb | Missed | None",
        "CT2 | None | Missed | Missed | None",
    ]
    # From 18 February, and from 8 January, to 15 June.
    assert rows(result, "Longest gaps", "Longest gap (days)") == ["117", "158"]
    assert figures(result) == [1, 8, 158, 6]
    assert figures(run(fuel_reviews, story.market, "2026-05-01", unit=story.units["CT1"])) == [0, 1, 117, 2]
    assert figures(run(fuel_reviews, story.market, "2020-01-01")) == [1, 8, 158, 13]


def test_immediate_expiries_give_outcomes_and_periods_to_make_whole(play):
    story = play("expiry/reinstated-or-denied")
    result = run(immediate_expiries, story.market)
    assert rows(result, "Expiries", "Units", "Rationale", "Rebuttal", "Outcome", "Reinstated") == [
        "CT1 | The index differs from the policy. | The method was followed. | Rebuttal upheld | True",
        "CT2 | The index differs from the policy. | The method was followed. | Rebuttal denied | False",
    ]
    assert rows(result, "Make-whole periods", "Unit", "From", "To", "Days") == ["CT1 | 2026-04-15 | 2026-04-22 | 8"]
    assert figures(result) == [2, 1, 1, 8, 0]
    assert figures(run(immediate_expiries, story.market, unit=story.units["CT2"])) == [1, 0, 0, 0, 0]
    assert not any(figures(run(immediate_expiries, story.market, "2026-04-15")))

    days = ("2026-01-05", "2026-04-13", "2026-04-20", "2026-04-23")
    views = [run(as_of, story.market, last=day, unit=story.units["CT1"]) for day in days]
    assert [rows(view, "Policies", "State", "Expires") + rows(view, "Units", "Standing", "By") for view in views] == [
        ["Submitted | None", "The temporary offer | None"],
        ["Approved | 2029-01-07", "Under policy | PJM reviewer <pjm@example.com>"],
        ["Expired | 2026-04-14", "The temporary offer | None"],
        ["Approved | 2029-01-07", "Under policy | PJM reviewer <pjm@example.com>"],
    ]


def test_later_events_do_not_change_a_days_view(play):
    story = play("fuel-review/forty-days-and-every-month")
    market, unit, policy = story.market, story.units["CT1"], story.policies["P1"]
    alder, bare, waiting = market.seller(), market.unit("Bare"), market.submit(title="2026")

    def views():
        days = ("2026-01-06", "2026-02-01", "2026-03-14")
        return [run(as_of, market, last=day, user=user) for day in days for user in (alder, market.compliance)]

    before = views()
    assert figures(before[-1]) == [3, 1, 2, 0, 0, 0, 2]
    market.at("2026-03-16")
    set_expiration(market.pjm, market.now, policy, expires_on=date(2030, 1, 1), rationale="Still sound.")
    market.revise(waiting, title="Retitled")
    market.determine(waiting)
    market.approve(waiting)
    market.expire_now(policy)
    with acting(market.pjm, market.now, alder.organisation_id) as act:
        record_approved(act, Approved("Old", date(2026, 1, 20), date(2027, 1, 1), {unit: ["gas"], bare: ["gas"]}))
    market.unit("Added later")
    market.change_unit(bare, name="Renamed", code="NEW", fuels=["gas", "oil"])
    record_transfer(market.pjm, market.now, [unit], buyer=market.seller("Birch").organisation, day=date(2026, 3, 18))
    accounts.rename_organisation(market.pjm, market.now, alder.organisation, name="Aspen")
    accounts.change_user(market.pjm, market.now, market.pjm, name="Other", role=Role.ADMINISTRATOR, is_active=True)
    market.sweep("2026-03-19")
    unit.refresh_from_db()
    market.change_unit(unit, name="The buyer's name")
    assert views() == before
    assert "Renamed | Aspen" in rows(run(as_of, market, last="2026-03-19"), "Units", "Unit", "Market Seller")
    assert not any(sheet.rows for sheet in run(as_of, market, last="2026-03-20").sheets)


def test_access_replays_roles(market):
    alder, birch = market.seller("Alder"), market.seller("Birch").organisation
    agents.add_agent(market.pjm, moment("2026-03-03"), birch, email=alder.email, role=Role.COMPLIANCE)
    for day, active in ((4, True), (5, False), (6, True)):
        now = moment(f"2026-03-0{day}")
        accounts.change_user(market.pjm, now, alder, name=alder.name, role=Role.ADMINISTRATOR, is_active=active)
    agents.remove_agent(market.pjm, moment("2026-03-07"), birch, email=alder.email)

    def held(**options):
        found = run(access, market.at("2026-03-09"), **options).sheets[0].rows
        return [(r[2], r[3], plain(r[4]).day, r[5] and r[5].day) for r in found if r[1] == alder.email]

    at_birch = [("Birch", "Compliance", 3, 5), ("Birch", "Compliance", 6, 7)]
    last = ("Alder", "Administrator", 6, None)
    assert held() == [("Alder", "Staff", 2, 4), ("Alder", "Administrator", 4, 5), last, *at_birch]
    assert held(user=market.seller("Birch")) == held(seller=birch) == at_birch
    assert held(first="2026-03-08") == [last]
    assert held(user=market.mmu) == []


def test_sign_ins_are_for_overseers_too_but_downloads_are_not(market, visit, rf):
    alder = market.seller()
    client = visit(alder)
    client.get(reverse("units"))
    client.get(reverse("units"), {"format": "csv"})
    request = rf.get("/letter.pdf")
    request.user = alder
    for status in (200, 404):
        LogDownloads(lambda _, status=status: HttpResponse(content_type="application/pdf", status=status))(request)
    own = run(access, market, user=alder)
    assert rows(own, "Downloads", "File", "Address") == ["letter.pdf | /letter.pdf", "units.csv | /units/"]
    assert figures(own) == [1, 1, 2]
    assert client.get(own.sheets[2].rows[0][0].url).context["table"].paginator.count == 1
    staff = market.user(market.pjm.organisation, "staff")
    for user, sign_ins in ((market.compliance, 1), (market.pjm, 1), (staff, 0), (market.mmu, 0)):
        assert figures(run(access, market, user=user))[1:] == [sign_ins, 0]
        assert not Entry.objects.visible_to(user).filter(action__startswith="access.").exists()


def test_another_seller_sees_nothing_and_queries_do_not_grow(market, visit):
    marker, birch = "zzmarkzz", market.seller("Birch")

    def grow():
        unit = market.unit(marker, marker)
        policy = market.approved(unit, title=marker)
        market.sweep(market.today.replace(month=market.today.month + 2))
        market.review_fuel(unit)
        market.expire_now(policy)
        market.rebut(policy, marker)
        market.uphold(policy)
        visit(market.seller(marker)).get(reverse("units"), {"format": "csv"})
        with CaptureQueriesContext(connection) as queries:
            assert all(marker in str(run(report, market, last=str(market.today))) for report in REPORTS)
        return unit, len(queries)

    (unit, few), (_, more) = grow(), grow()
    assert few == more
    for report in REPORTS:
        for filters in ({}, {"unit": unit}, {"seller": unit.seller}):
            assert marker not in str(run(report, market, last=str(market.today), user=birch, **filters))
