from datetime import date
from io import BytesIO

import pytest
from django.db import ProgrammingError, transaction
from django.urls import reverse
from pypdf import PdfReader

from fcp.audit.models import Entry
from reviews.demo.texts import index_source
from reviews.expiry.actions import set_expiration
from reviews.methods.method import Method
from reviews.policies.reviewing import reject
from tests.reviews.methods.test_costing import contract

MARKUP = '#panic("x") *bold* $x$ [a] \\ <b> & ' + "y" * 60


def pdf_text(response):
    content = b"".join(response.streaming_content) if response.streaming else response.content
    return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(content)).pages).split())


def test_each_of_the_four_decisions_gives_a_dated_letter_that_never_changes(market, visit):
    policy, refused = market.approved(title="First name"), market.submit()
    market.determine(refused)
    reject(market.pjm, market.now, refused, revision=1, explanation=MARKUP)
    set_expiration(
        market.pjm, market.at("2026-03-09").now, policy, expires_on=date(2030, 1, 31), rationale="More time."
    )
    market.at("2026-03-10").expire_now(policy)
    market.change_unit(policy.units().get(), name="Renamed")
    client = visit(market.seller())
    approval, moved, expiry, rejection = (
        pdf_text(client.get(reverse("policy_letter", args=[letter.policy_id, letter.pk])))
        for letter in [*policy.letters.all(), *refused.letters.all()]
    )
    assert "Notice of approval 2 Mar 2026" in approval
    assert "its last day is 2 Mar 2029" in approval
    assert "Renamed" not in approval
    assert "9 Mar 2026" in moved and "31 Jan 2030" in moved and "More time." in moved
    assert "The supplier changed." in expiry
    assert MARKUP[:30] in rejection
    logged = Entry.objects.get(action="policy.rejected").details["letter_sha256"]
    assert logged == refused.letters.get().sha256
    with pytest.raises(ProgrammingError, match="Cannot update or delete"), transaction.atomic():
        policy.letters.all().delete()


def test_the_approved_policy_prints_with_its_method_and_example(market, visit):
    market.settle({"2026-02-27": "3.10"})
    method = Method(day_ahead=[index_source(market.index), contract("5")])
    policy = market.approved(methods={"gas": method}, records="R&D <files>")
    printed = pdf_text(visit(market.mmu).get(reverse("policy_pdf", args=[policy.pk])))
    for part in ("Failing that, use the contract price of $5.00", "R&D <files>", "Numerical example", "3.1000"):
        assert part in printed
    assert visit(market.mmu).get(reverse("policy_pdf", args=[market.submit().pk])).status_code == 404
