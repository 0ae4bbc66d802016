from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from fcp.refusal import Refusal
from reviews.evidence.actions import request_evidence
from reviews.policies import filing, reviewing
from reviews.policies.models import Policy
from reviews.requests import actions
from reviews.requests.models import UpdateRequest
from reviews.transfers.actions import record_transfer, retire
from tests.pages import table, text

DUE = date(2026, 4, 1)


def status(request):
    request.refresh_from_db()
    return request.status


def notice(market, **about):
    return actions.give_notice(market.seller(), market.now, due_on=DUE, reason="A change is coming.", **about)


def test_filings_answer_a_request_piece_by_piece_and_one_that_falls_reopens_it(market, visit):
    first, second = market.unit("CT 1"), market.unit("CT 2")
    policy, alder = market.approved(first, second), market.seller()
    expires_on = policy.expires_on
    visit(market.pjm).post(reverse("policy_request_update", args=[policy.pk]), {"due_on": DUE, "reason": "New hub."})
    request = UpdateRequest.objects.get()
    for user in (alder, market.pjm, market.mmu):
        assert "file for CT 1 (natural gas) and CT 2 (natural gas)" in text(visit(user).get("/"))

    market.draft(first, second)
    one = market.submit(first, reason="pjm_request")
    assert status(request) == "open"
    assert "file for CT 2 (natural gas)." in text(visit(alder).get("/"))
    visit(alder).post(reverse("update_request_start", args=[request.pk]))
    other = Policy.objects.latest("pk")
    filing.submit(alder, market.now, other)
    assert (other.reason, other.revision.content.cause, list(other.units())) == ("pjm_request", "New hub.", [second])
    assert (status(request), request.answered_at) == ("answered", market.now)
    assert "Request for an update" not in text(visit(alder).get("/"))

    filing.withdraw(alder, market.now, other)
    assert (status(request), request.answered_at) == ("open", None)
    market.revise(one, units=policy.revision.content.units)
    assert status(request) == "answered"
    market.determine(one)
    reviewing.reject(market.pjm, market.now, one, revision=2, explanation="Not enough.")
    assert status(request) == "open"
    assert len(market.told(alder, "Open again")) == 2
    policy.refresh_from_db()
    assert policy.expires_on == expires_on


def test_only_a_later_filing_for_the_fuel_answers(market):
    unit = market.unit(fuels=("gas", "oil"))
    earlier = market.submit(unit, fuels=["oil"])
    request = actions.request_filing(market.pjm, market.now, [unit], due_on=DUE, reason="Tank.", fuel="oil")
    market.submit(unit, fuels=["gas"])
    assert status(request) == "open"
    market.revise(earlier)
    assert status(request) == "answered"


@pytest.mark.parametrize(("daily", "reminders"), [(True, ["2026-03-25"]), (False, [])])
def test_the_seller_is_reminded_and_then_all_hear_once_that_it_is_overdue(market, visit, daily, reminders):
    notice(market, units=[market.unit()])
    (market.sweep_daily if daily else market.sweep)("2026-04-05")
    assert market.days_told(market.seller(), "Reminder: file by") == reminders
    assert market.days_told(market.pjm, "Overdue") == ["2026-04-02"]
    assert "4 days overdue" in text(visit(market.seller()).get("/"))


def test_a_resource_is_matched_by_name_or_else_when_it_is_the_only_one_awaited(market, visit):
    old = market.unit("Old")
    market.at("2026-03-03")
    named, vague = notice(market, resource="oak  ct"), notice(market, resource="A second peaker")
    market.submit(old)
    market.submit(market.unit("Oak CT"))
    assert [status(named), status(vague)] == ["answered", "open"]
    assert "A second peaker" in text(
        visit(market.seller()).post(reverse("update_request_start", args=[vague.pk]), follow=True)
    )
    market.submit(market.unit("Elm CT"))
    assert status(vague) == "answered"


def test_it_lapses_when_its_units_are_sold_or_retired(market):
    sold, retired = market.unit(), market.unit()
    request = notice(market, units=[sold, retired])
    record_transfer(market.pjm, market.now, [sold], buyer=market.seller("Birch").organisation, day=date(2026, 3, 5))
    retire(market.pjm, market.now, retired, day=date(2026, 3, 9))
    market.sweep("2026-03-06")
    assert status(request) == "open"
    market.sweep("2026-03-09")
    assert status(request) == "lapsed"
    assert not UpdateRequest.objects.visible_to(market.seller("Birch"))


def test_only_its_author_calls_it_off_and_that_is_final(market, visit):
    unit = market.unit()
    request = notice(market, units=[unit])
    with pytest.raises(Refusal, match="party that made it"):
        actions.call_off(market.pjm, market.now, request)
    visit(market.seller()).post(reverse("update_request_call_off", args=[request.pk]))
    filing.withdraw(market.seller(), market.now, market.submit(unit))
    assert status(request) == "called_off"


def test_a_notice_that_names_nothing_or_a_past_day_is_refused_on_its_form(market, visit):
    client, url = visit(market.seller()), reverse("advance_notice")
    assert "at least one unit" in text(client.post(url, {"due_on": DUE, "reason": "Soon."}))
    assert "has passed" in text(client.post(url, {"due_on": "2026-03-01", "reason": "Soon.", "resource": "CT"}))
    with pytest.raises(Refusal, match="owns or is buying"):
        notice(market, units=[market.unit(seller="Birch")])
    assert not UpdateRequest.objects.exists()


def test_one_list_filters_sorts_and_exports_every_kind_at_a_fixed_cost(market, visit):
    unit, url = market.unit("CT 1"), reverse("requests")
    notice(market, resource="Zeta")

    def queries():
        client = visit(market.pjm)
        with CaptureQueriesContext(connection) as made:
            assert "Zeta" in text(client.get(url))
        return len(made)

    one = queries()
    actions.request_filing(market.pjm, market.now, [unit], due_on=date(2026, 3, 3), reason="New hub.")
    request_evidence(market.mmu, market.now, unit, first_day=date(2026, 2, 1), last_day=market.today, reason="Bills.")
    market.at("2026-03-04")
    assert queries() == one

    def about(user=market.pjm, **query):
        return [row["About"] for row in table(visit(user).get(url, query | {"format": "csv"}))]

    assert about(sort="due_on") == ["CT 1", "Zeta", "CT 1, 1 Feb 2026 to 2 Mar 2026"]
    assert about(status="overdue") == about(kind="request") == about(text="hub") == ["CT 1"]
    assert all(len(about(status="open", sort=by)) == 3 for by in ("seller", "author", "standing", "about", "kind"))
    assert about(market.seller("Birch")) == about(seller=market.seller("Birch").organisation_id) == []
    assert visit(market.pjm).get(url, {"kind": "unknown"}).context["filters"].errors
