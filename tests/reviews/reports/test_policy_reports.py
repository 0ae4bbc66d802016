"""The reports on policies, against markets played from the scenario files. Each figure was worked out by hand."""

from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest
import yaml
from django.db import DatabaseError, connection, transaction
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from fcp.accounts.models import Role
from fcp.audit.models import Entry
from fcp.deadlines.settling import acting
from fcp.refusal import Refusal
from reviews.findings.actions import respond
from reviews.findings.models import Finding, FindingResponse
from reviews.moving_in.approved import Approved, record_approved
from reviews.reports.base import Filters, Linked, plain
from reviews.reports.expirations import expirations
from reviews.reports.findings import findings
from reviews.reports.method_changes import method_changes
from reviews.reports.timeliness import timeliness
from tests.pages import table, text
from tests.scenarios.story import Story

SCENARIOS = Path(__file__).parents[2] / "scenarios"


@pytest.fixture
def play(db, time_machine):
    def played(name, *more, steps=None):
        script = yaml.safe_load((SCENARIOS / f"{name}.yaml").read_text(encoding="utf-8"))
        script["steps"] = script["steps"][:steps] + [yaml.safe_load(f"{{{step}}}") for step in more]
        story = Story(script, time_machine, daily=False)
        story.play()
        return story

    return played


def run(report, market, user=None, first="2026-01-01", last="2029-12-31", **filters):
    period = date.fromisoformat(first), date.fromisoformat(last)
    return report(user or market.compliance, Filters(*period, **filters), market.today)


def figures(result):
    assert {figure.url for _, figure in result.figures} <= {sheet.anchor for sheet in result.sheets}
    return {label: figure.value for label, figure in result.figures}


def rows(result, title, *columns):
    """The named columns, with dates as text."""
    sheet = next(sheet for sheet in result.sheets if sheet.title == title)
    assert all(len(row) == len(sheet.header) and any(isinstance(c, Linked) for c in row) for row in sheet.rows)
    cells = [[plain(row[sheet.header.index(column)]) for column in columns] for row in sheet.rows]
    return [tuple(str(cell) if isinstance(cell, date) else cell for cell in row) for row in cells]


DAYS = ("Round", "Business Days allowed", "Business Days used", "Outcome", "Last deadline missed")
NOTICES = ("Expires", "Notice due", "Notice recorded", "Notice", "Answer")


def test_a_reopened_clock_is_a_second_round_and_a_later_holiday_changes_no_closed_one(play):
    story = play("review/revision-during-pjm-review")
    result = run(timeliness, story.market)
    # 2 to 10 March, then 20 to 24 March. PJM had from 10 March to the agreed 30 April, and took all but a day.
    assert rows(result, "MMU reviews", *DAYS) == [(1, 10, 6, "Failed", None), (2, 5, 2, "Passed", None)]
    assert rows(result, "PJM reviews", *DAYS, "Extended by revisions") == [(1, 37, 36, "Approved", None, 1)]
    assert figures(result) == {
        **{"MMU reviews": 2, "MMU average days allowed": Decimal("7.5"), "MMU average days used": 4},
        **{"PJM reviews": 1, "PJM average days allowed": 37, "PJM average days used": 36},
        **{"Overdue clocks": 0, "Revisions": 1, "Disagreements": 0, "Decided without the MMU": 0},
    }
    assert rows(run(timeliness, story.market, first="2026-03-11"), "MMU reviews", "Round") == [(2,)]


def test_a_missed_deadline_stays_missed_and_a_cancelled_clock_is_in_no_average(play):
    story = play(
        "edges/agreed-dates",
        "at: 2026-03-24, by: PJM, do: approve, policy: P1, reason: The source is public.",
        "at: 2026-03-24, by: PJM, do: add_holiday, date: 2026-04-01",
    )
    result = run(timeliness, story.market)
    assert rows(result, "MMU reviews", *DAYS) == [(1, 10, 0, "Passed", None), (2, 11, 8, "Failed", "2026-03-10")]
    assert rows(result, "PJM reviews", *DAYS) == [
        (1, 14, 8, "Cancelled at the seller's request", "2026-03-07"),
        (2, 20, 7, "Approved", None),
    ]
    assert [figures(result)[name] for name in ("PJM average days used", "Overdue clocks", "Revisions")] == [7, 2, 2]
    assert rows(result, "Disagreements", "Revision", "MMU", "PJM", "PJM's explanation") == [
        (3, "Failed", "Approved", "The source is public.")
    ]


def test_each_overdue_review_is_answered_by_its_own_reviewer(play, client):
    story = play("review/mmu-lapses")
    market, finding = story.market, story.policies["P1"].findings.get()
    result = run(timeliness, market)
    assert rows(result, "Overdue clocks", *DAYS) == [
        (1, 10, 14, "Passed", "2026-03-16"),
        (1, 10, 17, "PJM approved it first", "2026-03-23"),
    ]
    assert (figures(result)["Disagreements"], figures(result)["Decided without the MMU"]) == (0, 1)

    watcher = market.user(market.mmu.organisation, "mmu compliance", Role.COMPLIANCE)
    for user in (market.pjm, market.seller("Alder"), watcher):
        with pytest.raises(Refusal, match="Only the MMU"):
            respond(user, market.now, finding, text="Not ours.")
    with pytest.raises(Refusal, match="Say what happened"):
        respond(market.mmu, market.now, finding, text=" ")
    client.force_login(market.mmu)
    page = client.post(reverse("finding_respond", args=[finding.pk]), {"text": "<b>Ill</b>"}, follow=True)
    assert "<b>Ill</b>" in text(page)
    respond(market.mmu, market.now, finding, text="Cover is arranged.")
    assert Entry.objects.filter(action="finding.answered").count() == 2
    assert [len(market.told(user, "responded")) for user in (market.seller("Alder"), market.pjm)] == [2, 2]
    for change in (FindingResponse.objects.all().delete, lambda: FindingResponse.objects.update(text="")):
        with pytest.raises(DatabaseError), transaction.atomic():
            change()

    said = "<b>Ill</b> (mmu user, 1 Apr 2026)\nCover is arranged. (mmu user, 1 Apr 2026)"
    assert rows(run(findings, market), "All findings", "Day", "Owner", "Answered", "Response") == [
        ("2026-03-23", "The MMU", None, ""),
        ("2026-03-16", "The MMU", "2026-04-01", said),
    ]
    assert rows(run(findings, market, unit=story.units["CT2"], fuel="gas"), "All findings", "Day") == [("2026-03-23",)]
    client.force_login(market.seller("Alder"))
    assert "Cover is arranged." in text(client.get(reverse("findings")))
    for answered, expected in (("True", said), ("False", "")):
        listed = table(client.get(reverse("findings"), {"format": "csv", "answered": answered}))
        assert [row["Response"] for row in listed] == [expected]


def test_a_missed_fuel_review_is_the_sellers_to_answer(play):
    story = play("fuel-review/missed")
    market, finding = story.market, Finding.objects.first()
    for user in (market.seller("Birch"), market.mmu):
        with pytest.raises(Refusal, match="Only the Market Seller"):
            respond(user, market.now, finding, text="Not ours.")
    respond(market.seller("Alder"), market.now, finding, text="Overlooked.")
    assert figures(run(findings, market)) == {"All findings": 8, "Unanswered": 7, "Fuel cost review missed": 8}
    narrowed = run(findings, market, last="2026-03-31", unit=story.units["CT2"], fuel="gas")
    assert rows(narrowed, "All findings", "Day", "Owner") == [("2026-03-31", "Alder"), ("2026-02-17", "Alder")]


@pytest.mark.parametrize(("steps", "answer"), [(5, "Silent"), (6, "Confirmed"), (None, "Renewed after a gap")], ids=str)
def test_a_notice_on_its_day_and_what_the_seller_did(play, steps, answer):
    result = run(expirations, play("expiry/notice-then-fall-back", steps=steps).market, last="2026-12-31")
    assert rows(result, "Expiration dates", *NOTICES) == [("2026-09-30", "2026-07-02", "2026-07-02", "On time", answer)]
    assert figures(result)["Silent"] == (answer == "Silent")


def test_a_notice_is_late_after_an_outage_and_spared_by_a_successor(play):
    story = play("expiry/successor-in-time-or-late", steps=12)
    market = story.market.at("2026-07-03")
    assert rows(run(expirations, market, last="2026-12-31"), "Expiration dates", "Notice") == [
        ("Not needed",),
        ("Not sent",),
    ]
    market.sweep("2026-07-06")
    result = run(expirations, market, last="2026-12-31")
    assert rows(result, "Expiration dates", *NOTICES, "Update") == [
        ("2026-09-30", None, None, "Not needed", "Renewed", str(story.policies["P3"])),
        ("2026-09-30", "2026-07-02", "2026-07-06", "Late", "Renewed after a gap", str(story.policies["P4"])),
    ]
    assert list(figures(result).values()) == [2, 0, 1, 2, 0, 0]
    assert result.bars.rows == [("Sep 2026", 2)]


def test_a_moved_date_keeps_its_notice_and_a_near_one_gets_its_own_at_once(play):
    result = run(expirations, play("expiry/changing-the-date").market)
    assert rows(result, "Expiration dates", *NOTICES, "Status") == [
        ("2026-09-30", "2026-07-02", "2026-07-02", "On time", "Silent", "Moved to 31 Oct 2026"),
        ("2026-10-31", "2026-09-29", "2026-09-29", "On time", "Silent", "Expired"),
    ]


def test_an_imported_policy_has_no_notice_of_ours_no_review_and_no_method_to_compare(market):
    unit = market.unit()
    with acting(market.pjm, market.now, unit.seller_id) as act:
        record_approved(act, Approved("Earlier", date(2024, 1, 1), date(2026, 4, 30), {unit: ["gas"]}))
    assert rows(run(expirations, market), "Expiration dates", *NOTICES) == [
        ("2026-04-30", "2026-01-30", None, "Due before the import", "Silent")
    ]
    assert not any(figures(run(timeliness, market)).values())
    market.approved(unit, reason="renewal")
    assert list(figures(run(method_changes, market)).values()) == [0, 0, 1]


def test_only_approved_changes_count_and_each_fuel_has_its_own_last_change(play):
    story = play(
        "edges/method-changes",
        "at: 2026-06-01, by: PJM, do: approve, policy: P6, reason: It was required.",
    )
    result = run(method_changes, story.market)
    assert rows(result, "Changes", "Effective", "Reason", "Last change", "Days since") == [
        ("2026-03-06", "A change by choice", None, None),
        ("2026-04-01", "Action by a government or regulator", None, None),
        ("2026-06-02", "A material change", "2026-04-01", 62),
        ("2026-06-02", "A material change", "2026-03-06", 88),
    ]
    assert list(figures(result).values()) == [4, 2, 0]
    narrowed = run(method_changes, story.market, first="2026-04-01", fuel="oil")
    assert rows(narrowed, "Changes", "Days since", "What required it") == [(88, "A rule required it.")]


def test_each_owner_sees_its_own_time_and_every_filter_narrows_every_report(play):
    story = play(
        "transfer/affirmed-and-not",
        "at: 2026-03-16, by: Birch, do: submit, policy: zzbirchzz, units: [CT1], reason: voluntary, method: B",
        "at: 2026-04-01, by: PJM, do: approve, policy: zzbirchzz, reason: zzbirchzz",
        "at: 2026-04-01, by: Cedar, do: submit, policy: zzcedarzz, units: [CT2], method: B",
        "at: 2026-05-01, by: PJM, do: approve, policy: zzcedarzz, reason: zzcedarzz",
    )
    market = story.market
    alder, birch, cedar = (market.seller(name) for name in ("Alder", "Birch", "Cedar"))
    # The affirmed copy is neither a review nor a change.
    assert figures(run(timeliness, market, birch))["PJM reviews"] == 1
    assert rows(run(method_changes, market), "Changes", "Market Seller", "Follows") == [
        ("Birch", str(story.policies["P2"])),
        ("Cedar", str(story.policies["P1"])),
    ]
    assert rows(run(method_changes, market, cedar), "Changes", "Follows") == [(None,)]
    for report in (timeliness, expirations, method_changes, findings):
        with CaptureQueriesContext(connection) as for_one:
            assert "zzbirchzz" in repr(run(report, market, birch))
        with CaptureQueriesContext(connection) as for_all:
            assert "zzbirchzz" in repr(run(report, market))
        assert len(for_one) == len(for_all)
        hidden = [run(report, market, user) for user in (alder, cedar)]
        hidden += [run(report, market, alder, seller=birch.organisation, unit=story.units["CT1"])]
        hidden += [run(report, market, seller=cedar.organisation), run(report, market, unit=story.units["CT2"])]
        assert "zzbirchzz" not in repr(hidden)
        for nothing in ({"fuel": "oil"}, {"first": "2025-01-01", "last": "2025-12-31"}):
            assert not any(figures(run(report, market, **nothing)).values())
