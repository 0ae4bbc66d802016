import io
from datetime import date

import pytest
from django.urls import reverse
from openpyxl import load_workbook
from pypdf import PdfReader

from fcp.audit.verifying import verify_all
from fcp.refusal import Refusal
from reviews.discussion.actions import write_comment
from reviews.filings import actions
from reviews.findings.models import Finding
from reviews.policies import filing, reviewing
from reviews.policies.models import Policy
from tests.api.calling import program_of
from tests.market import pdf
from tests.pages import hidden, table, text
from tests.reviews.filings.filed import GIVEN, approve, filed, worksheet
from units.worksheets import actions as worksheets


def dues(policy):
    return {clock.party: str(clock.due_on) for clock in policy.clocks.filter(closed_on=None)}


@pytest.mark.parametrize(
    ("key", "day", "mmu", "pjm"),
    [
        ("maintenance", "2026-06-15", "2026-12-01", "2026-12-31"),
        ("operating", "2026-11-13", "2026-12-01", "2026-12-31"),
        ("maintenance", "2026-12-21", "2027-01-06", "2027-02-04"),  # too near the year's end: 10 and 30 Business Days
        ("exception", "2026-06-04", "2026-06-18", "2026-07-04"),  # 30 calendar days, though a Saturday and a holiday
        ("emissions", "2026-03-02", "2026-03-16", "2026-04-13"),
    ],
)
def test_each_kind_starts_both_clocks(market, key, day, mmu, pjm):
    unit = market.unit()
    assert dues(filed(market.at(day), unit, key)) == {"mmu": mmu, "pjm": pjm}


def test_a_revision_moves_no_calendar_day_and_a_missed_one_is_a_finding(market, visit):
    unit = market.unit()
    sheet = worksheet(market, unit, "exception")
    policy = actions.submit(market.seller(), market.now, sheet)
    with pytest.raises(Refusal, match="Nothing has changed"):
        actions.submit(market.seller(), market.now, sheet)
    revised = actions.submit(market.seller(), market.at("2026-03-10").now, sheet, files=[pdf()])
    assert (revised.pk, revised.revision.number) == (policy.pk, 2)
    assert dues(policy) == {"mmu": "2026-03-23", "pjm": "2026-04-01"}
    with pytest.raises(Refusal, match="latest is revision 2"):
        actions.approve(market.pjm, market.now, policy, revision=1, reason="Read.")
    market.determine(revised)
    market.sweep("2026-04-02")
    assert [(f.kind, str(f.due_on)) for f in Finding.objects.all()] == [("pjm_overdue", "2026-04-01")]
    assert policy.number in text(visit(market.compliance).get(reverse("report", args=["findings"])))
    assert filed(market, unit, "exception").pk != policy.pk  # another request is another filing
    assert not verify_all().fault


def test_what_was_filed_outlasts_changes_to_its_worksheet(market, visit):
    sheet = worksheet(market, market.unit(), title="=Boiler")
    policy = actions.submit(market.seller(), market.now, sheet, files=[pdf()])
    worksheets.save_given(market.seller(), market.now, sheet, GIVEN["maintenance"] | {"basis": "mwh"})
    worksheets.delete(market.seller(), market.now, sheet)
    mmu = visit(market.mmu)
    assert "$0.5000/MMBtu" in text(mmu.get(policy.get_absolute_url()))
    book = load_workbook(io.BytesIO(mmu.get(reverse("filing_download", args=[policy.pk, "xlsx"])).content))
    assert [cell.value for cell in book["Results"][2]][1:3] == [0.5, "$/MMBtu"]
    printed = PdfReader(io.BytesIO(mmu.get(reverse("filing_download", args=[policy.pk, "pdf"])).content))
    assert "$0.5000/MMBtu" in printed.pages[0].extract_text()

    restored = actions.reopen(market.seller(), market.now, policy)
    worksheets.save_given(market.seller(), market.now, restored, restored.given | {"basis": "mwh"})
    assert actions.submit(market.seller(), market.now, restored).revision.documents.count() == 1
    assert "<ins>$2.0000/MWh</ins>" in mmu.get(policy.get_absolute_url(), {"compare": "previous"}).text


def test_a_worksheet_that_changed_behind_the_page_is_not_filed(market, visit):
    sheet, seller = worksheet(market, market.unit()), visit(market.seller())
    url = reverse("worksheet_submit", args=[sheet.pk])
    posted = hidden(seller.get(url)) | {"note": "As agreed."}
    worksheets.save_given(market.seller(), market.now, sheet, GIVEN["maintenance"] | {"basis": "mwh"})
    refused = seller.post(url, posted)
    assert "changed after you opened" in text(refused) and "As agreed." in text(refused)
    again = hidden(refused)
    assert [seller.post(url, again).status_code for _ in range(2)] == [302, 302]
    assert Policy.with_filings.get().revision.number == 1


def test_a_unit_keeps_its_period_unless_pjm_accepts_a_reason(market):
    unit = market.unit()
    approve(market, filed(market, unit))
    with pytest.raises(Refusal, match="from 10 years") as refused:
        filed(market, unit, period_years=20)
    assert refused.value.field == "cause"
    policy = filed(market, unit, period_years=20, cause="An overhaul comes once in 15 years.")
    with pytest.raises(Refusal, match="Accept the seller's reason"):
        approve(market, policy)
    approve(market, policy, accept_period=True)
    assert "accepts the seller's reason" in market.told(market.mmu, "approved")[-1].body
    assert approve(market, filed(market, unit, period_years=20)).state == "approved"


def test_a_change_of_tier_or_mw_waits_a_year_from_its_notice(market):
    unit = market.unit(technology="hydro")
    terms = {"station": "run_of_river", "mw": "30", "net_cone_per_mw_day": "260", "annual_om": "100000"}
    assert approve(market, filed(market, unit, "black_start", **terms)).effective_on == date(2026, 3, 3)
    same = filed(market.at("2026-04-01"), unit, "black_start", **terms | {"mw": "30.0", "annual_om": "120000"})
    assert approve(market, same).effective_on == date(2026, 4, 2)
    filed(market.at("2026-05-01"), unit, "black_start", **terms | {"mw": "35"})
    changed = filed(market.at("2026-05-11"), unit, "black_start", **terms | {"mw": "35", "tier": "1"})
    filed(market.at("2026-05-20"), unit, "black_start", **terms | {"mw": "35", "tier": "1", "annual_om": "1"})
    changed.refresh_from_db()
    with pytest.raises(Refusal, match="a year after its notice of 11 May 2026"):
        approve(market, changed, "2027-05-10")
    assert approve(market, changed).effective_on == date(2027, 5, 11)
    # Filing the same change again does not get round the wait.
    repeat = filed(market.at("2026-06-01"), unit, "black_start", **terms | {"mw": "35", "tier": "1"})
    assert approve(market, repeat).effective_on == date(2027, 5, 11)


def test_it_shares_the_queue_discussion_search_and_calendar_but_is_no_policy(market, visit):
    policy = filed(market, market.unit(), "exception", title="Auxiliary boiler")
    write_comment(market.mmu, market.now, policy, text="Send the readings.", audience="all", is_request=True)
    assert "Send the readings." in text(visit(market.seller()).get("/"))
    pjm = visit(market.pjm)
    for page in ("/", "/search/?q=boiler", "/calendar/", "/filings/", f"/units/{policy.filing.unit_id}/"):
        assert policy.number in text(pjm.get(page)), page
    assert table(pjm.get("/filings/?format=csv"))[0]["Kind"] == "Exception"
    assert policy.number not in text(pjm.get("/policies/"))
    for name in ("policy_approve", "policy_expire", "policy_expiration"):
        assert pjm.get(reverse(name, args=[policy.pk])).status_code == 404
    assert pjm.get(reverse("policy_pack", args=[policy.pk])).status_code == 200
    reviewing.reject(market.pjm, market.now, policy, revision=1, explanation="It is a fixed cost.")
    assert "It is a fixed cost." in text(visit(market.seller()).get(policy.get_absolute_url()))


def test_a_program_files_and_pjm_approves(market, visit):
    unit, _ = market.unit(), visit(None)
    seller, mmu, pjm = (program_of(user, market.now) for user in (market.seller(), market.mmu, market.pjm))
    assert seller("POST", "worksheets", {"kind": "operating", "unit": unit.pk, "given": {"qty": 1}}).status_code == 422
    made = seller.ok("POST", "worksheets", {"kind": "operating", "unit": unit.pk, "given": GIVEN["operating"]})
    assert made["sheet"]["figures"][0]["value"] == "1.5000"
    sent = seller.ok("POST", f"worksheets/{made['worksheet']['id']}/file", form={"files": pdf(), "note": "Yearly."})
    pk = sent["policy"]["id"]
    mmu.ok("POST", f"policies/{pk}/determine", {"revision": 1, "passed": True, "reasons": "It adds up."})
    assert pjm("POST", f"policies/{pk}/approve", {"revision": 1}).status_code == 404
    assert pjm.ok("POST", f"filings/{pk}/approve", {"revision": 1})["policy"]["expires_on"] == "2027-12-31"
    assert seller.ok("GET", "filings")["items"][0]["terms"] == {"basis": "mwh", "adder": "1.5000"}


def test_a_withdrawn_filing_frees_the_unit_for_another(market):
    unit = market.unit()
    policy = filed(market, unit)
    filing.withdraw(market.seller(), market.now, policy)
    assert dues(policy) == {} and filed(market, unit).pk != policy.pk


def test_the_pages_shared_with_policies_speak_of_a_filing(market, visit):
    policy = filed(market, market.unit(), "operating")
    request = write_comment(market.mmu, market.now, policy, text="Why?", audience="all", is_request=True)
    for user, page in [
        (market.mmu, "determine/"),
        (market.pjm, "reject/"),
        (market.pjm, "agreed-date/"),
        (market.seller(), "withdraw/"),
        (market.seller(), f"discussion/{request.pk}/answer/"),
    ]:
        response = visit(user).get(f"/policies/{policy.pk}/{page}")
        assert 'aria-current="page">Filings<' in response.text
        assert [said for said in ("§2.2.1.1", "The policy", "starts PJM") if said in text(response)] == []
