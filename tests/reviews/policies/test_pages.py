import re
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from hypothesis import given
from hypothesis import strategies as st

from fcp.accounts.models import Party
from reviews.policies.comparison import marked_up
from reviews.policies.drafting import draft_of
from reviews.policies.models import Policy
from tests.market import pdf
from tests.pages import body, hidden, text


def url(name, policy, *more):
    return reverse(f"policy_{name}", args=[policy.pk, *more])


def test_one_bad_answer_loses_no_other(market, visit):
    policy = market.draft()
    page = visit(market.seller()).post(url("fuel", policy, "gas"), {"day_ahead": "Kept", "validation_time": "noonish"})
    assert list(page.context["form"].errors) == ["validation_time"]
    assert "noonish" in body(page)
    answers = draft_of(policy).content.answers["gas"]
    assert (answers["day_ahead"], answers["validation_time"]) == ("Kept", "10:00")


@pytest.mark.parametrize(
    ("answers", "complaint"),
    [
        ({"charges": ["pipeline_penalty"]}, "Pipeline penalties cannot be part of a cost-based offer. §2.2.2"),
        ({"lease": "fixed"}, "Only a charge per unit delivered counts. §2.2.6"),
        ({"public": "no"}, "verified afterwards. §2.2.2"),
        ({"day_ahead": ""}, "“Day-ahead method” is not answered. §2.2.2"),
    ],
)
def test_the_checklist_names_the_section_and_stops_the_filing(market, visit, answers, complaint):
    policy = market.draft(**answers)
    client = visit(market.seller())
    assert complaint in text(client.get(url("submit", policy)))
    assert client.post(url("submit", policy), {"accept_gaps": "on"}).context["form"].non_field_errors()
    assert not policy.revisions.exists()


def test_a_gap_that_the_seller_accepts_is_shown_to_the_reviewers(market, visit):
    policy = market.draft(records="")
    client = visit(market.seller())
    assert "accept_gaps" in client.post(url("submit", policy)).context["form"].errors
    client.post(url("submit", policy), {"accept_gaps": "on"})
    gap = "“Records kept to verify offers” is not answered. §2.2.8"
    assert gap in text(visit(market.mmu).get(policy.get_absolute_url()))


def test_a_refused_file_attaches_none(market, visit):
    policy = market.draft()
    page = visit(market.seller()).post(url("files", policy), {"files": [pdf(), SimpleUploadedFile("a.exe", b"MZ")]})
    assert "a.exe is not a PDF, Word or Excel file" in text(page)
    assert not draft_of(policy).documents.exists()


def test_a_copy_brings_the_answers_and_files_as_a_renewal(market, visit):
    original, client = market.draft(day_ahead="The original method"), visit(market.seller())
    client.post(url("files", original), {"files": [pdf("contract.pdf")]})
    client.post(url("submit", original))
    original.refresh_from_db()
    market.determine(original), market.approve(original)
    client.post(reverse("policy_new"), {"copy": original.pk})
    copy = draft_of(Policy.objects.get(state="draft"))
    assert (copy.content.reason, copy.content.answers["gas"]["day_ahead"]) == ("renewal", "The original method")
    assert [document.name for document in copy.documents.all()] == ["contract.pdf"]


def test_a_decision_names_the_revision_that_was_on_the_page(market, visit):
    policy = market.submit()
    market.determine(policy)
    client = visit(market.pjm)
    link = next(c.url for c in client.get(policy.get_absolute_url()).context["menu"] if c.label == "Approve")
    market.revise(policy)
    page = client.post(link, hidden(client.get(link)) | {"reason": "It reads well."})
    assert "You read revision 1, but the latest is revision 2" in text(page)
    assert "It reads well." in body(page)
    policy.refresh_from_db()
    assert policy.state == "pjm_review"


def test_reviewers_compare_with_the_previous_revision_and_the_policy_in_effect(market, visit):
    unit = market.unit()
    in_effect = market.approved(unit, day_ahead="The index plus ten cents")
    market.at("2026-04-01")
    policy = market.submit(unit, reason="voluntary", day_ahead="The index plus nine cents")
    market.revise(policy, summary="<b>Bold</b>")
    client = visit(market.mmu)
    previous = body(client.get(policy.get_absolute_url(), {"compare": "previous"}))
    assert "<ins>&lt;b&gt;Bold&lt;/b&gt;</ins>" in previous
    assert "<del>ten</del>" not in previous
    against = body(client.get(policy.get_absolute_url(), {"compare": in_effect.number}))
    assert "The index plus <del>ten</del> <ins>nine</ins> cents" in against


@given(*[st.lists(st.sampled_from(["a", "b", "cc", "d\n"])).map(" ".join)] * 2)
def test_a_comparison_holds_both_texts_whole(old, new):
    marked = marked_up(old, new)
    for kept, dropped, wanted in (("ins", "del", new), ("del", "ins", old)):
        side = re.sub(f"<{dropped}>.*?</{dropped}>|</?{kept}>", " ", marked, flags=re.S)
        assert side.split() == wanted.split()


def test_the_remaining_actions_work_from_their_pages(market, visit):
    policy = market.submit()
    unit, alder, pjm = policy.units().get(), visit(market.seller()), visit(market.pjm)

    def post(client, name, **data):
        assert client.post(url(name, policy), data).status_code == 302
        policy.refresh_from_db()

    post(alder, "delay")
    assert policy.pjm_waits
    post(alder, "early")
    market.revise(policy)
    post(pjm, "agree", due="2026-05-15")
    assert policy.open_clock(Party.PJM).due_on == date(2026, 5, 15)
    post(pjm, "approve", revision=2, reason="Fine.", expires_on="2026-04-30", gas_series=market.index.pk, gas_name="M3")
    assert unit.pricing_points.last().name == "M3"
    post(alder, "confirm")
    assert "confirmed that it still complies" in text(pjm.get("/"))
    post(pjm, "expiration", expires_on="2027-04-30", rationale="Confirmed.")
    assert policy.expires_on == date(2027, 4, 30)
    assert "confirmed that it still complies" not in text(pjm.get("/"))

    policy = market.submit(unit, reason="renewal")
    post(alder, "withdraw")
    assert policy.state == "withdrawn"
    policy = market.submit(unit, reason="renewal")
    market.determine(policy, passed=False)
    post(pjm, "reject", revision=1, explanation="Not public.")
    assert "PJM rejected revision 1 Not public." in text(alder.get(policy.get_absolute_url()))
    policy = market.draft(unit)
    assert alder.post(url("discard", policy))["Location"] == reverse("policies")
    assert alder.get(policy.get_absolute_url()).status_code == 404


def test_a_clock_says_why(market, visit):
    policy = market.at("2026-11-20").submit()
    page = text(visit(market.seller()).get(policy.get_absolute_url()))
    assert "Submitted 20 Nov 2026, plus 10 Business Days, skipping 26 and 27 Nov: 8 Dec 2026 (§2.2.1.1)" in page
    assert "10 Business Days left" in page
