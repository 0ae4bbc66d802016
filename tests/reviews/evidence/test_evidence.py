from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from fcp.audit.models import Entry
from fcp.notices.models import Mail, Notice
from fcp.refusal import Refusal
from reviews.evidence import actions
from reviews.evidence.models import Evidence, EvidenceRequest
from reviews.transfers.actions import record_transfer
from tests.market import pdf
from tests.pages import body, text
from tests.reviews.evidence.requested import keep

SHARED, PRIVATE = "zzsharedzz", "zzprivatezz"
FEBRUARY = {"first_day": date(2026, 2, 1), "last_day": date(2026, 2, 28), "reason": "Invoices."}


def everything(client, unit, request, records):
    """Every page, download and file on which evidence could show."""
    lists = [reverse(name) for name in ("home", "requests", "evidence_list", "log", "inbox")]
    lists.append(reverse("unit_history", args=[unit.pk]))
    urls = [*lists, *(f"{url}?format=csv" for url in lists), unit.get_absolute_url(), request.get_absolute_url()]
    for record in records:
        document = record.documents.get().pk
        urls += [record.get_absolute_url(), reverse("answer_file", args=[request.pk, document])]
        urls += [reverse("evidence_file", args=[holder.pk, document]) for holder in records]
    return "".join(body(client.get(url)) for url in urls)


def test_only_what_is_chosen_is_disclosed_and_only_to_the_reviewers(market, visit):
    unit, alder, birch = market.unit(), market.seller(), market.seller("Birch")
    records = [keep(market, unit, marker, date(2026, 2, 10)) for marker in (SHARED, PRIVATE)]
    keep(market, unit, "March invoice")
    keep(market, unit, "Standing judgement", kind="judgement")
    visit(market.mmu).post(reverse("unit_request_evidence", args=[unit.pk]), FEBRUARY)
    request = EvidenceRequest.objects.get()
    waiting = ["Request for evidence" in text(visit(user).get("/")) for user in (alder, market.mmu, market.pjm, birch)]
    assert waiting == [True, True, False, False]
    assert SHARED not in everything(visit(market.mmu), unit, request, records)

    url = reverse("evidence_answer", args=[request.pk])
    page = visit(alder).get(url)
    assert page.context["form"].initial["evidence"] == [record.pk for record in records]
    assert "Standing judgement" in text(page) and "March invoice" not in text(page)
    visit(alder).post(url, {"evidence": [records[0].pk], "files": [pdf("extra.pdf")], "note": "As asked."})

    for user, sees in [(alder, [True, True]), (market.compliance, [True, False]), (birch, [False, False])]:
        seen = everything(visit(user), unit, request, records)
        assert [SHARED in seen, PRIVATE in seen] == sees
    for reviewer in (market.mmu, market.pjm):
        assert list(Evidence.objects.visible_to(reviewer)) == records[:1]
        assert PRIVATE not in str(list(Entry.objects.visible_to(reviewer).values()))
        assert not visit(reviewer).get(reverse("evidence_list"), {"text": PRIVATE}).context["table"].paginator.count
    assert Mail.objects.filter(user=market.mmu, body__contains="1 record and 1 further file").exists()
    assert PRIVATE not in str([*Mail.objects.values(), *Notice.objects.values()])
    assert not any("Request for evidence" in text(visit(user).get("/")) for user in (alder, market.mmu))

    with pytest.raises(Refusal, match="already answered"):
        actions.answer(alder, market.now, request, note="Again.")
    with pytest.raises(Refusal, match="stays on record"):
        actions.remove(alder, market.now, records[0])
    visit(alder).post(reverse("evidence_remove", args=[records[1].pk]))
    assert visit(alder).get(records[1].get_absolute_url()).status_code == 404


def test_each_owner_is_asked_for_its_own_days_and_keeps_its_own_evidence(market):
    unit, alder, birch = market.unit(), market.seller(), market.seller("Birch")
    alders = keep(market, unit, PRIVATE)
    record_transfer(market.pjm, market.now, [unit], buyer=birch.organisation, day=date(2026, 3, 10))
    market.sweep("2026-03-20")
    days = {"first_day": date(2026, 3, 1), "last_day": date(2026, 3, 15)}
    before, after = actions.request_evidence(market.pjm, market.now, unit, reason="Quotes.", **days)
    assert (before.seller, before.days) == (alder.organisation, "1 Mar 2026 to 9 Mar 2026")
    assert (after.seller, after.days) == (birch.organisation, "10 Mar 2026 to 15 Mar 2026")
    assert not Evidence.objects.visible_to(birch)
    with pytest.raises(Refusal, match="does not own that unit"):
        keep(market, unit, "Late", by=alder)
    with pytest.raises(Refusal, match="Choose only evidence"):
        actions.answer(birch, market.now, after, evidence=[alders])
    with pytest.raises(Refusal, match="why there is none"):
        actions.answer(birch, market.now, after)
    with pytest.raises(Refusal, match="party that made it"):
        actions.call_off(market.mmu, market.now, after)
    actions.call_off(market.pjm, market.now, after)
    actions.answer(alder, market.now, before, evidence=[alders])
    assert not EvidenceRequest.objects.open()
    assert not Evidence.objects.visible_to(birch)


def test_a_screenshot_is_kept_and_bad_input_is_named(market, visit):
    unit = market.unit()
    typed = {"unit": unit.pk, "day": "2026-02-10", "kind": "message", "description": "A quote by chat."}

    def add(name, content):
        upload = SimpleUploadedFile(name, content)
        return text(visit(market.seller()).post(reverse("evidence_add"), typed | {"files": [upload]}, follow=True))

    assert "not really a .png" in add("chat.png", b"words")
    assert "not a kind of file" in add("chat.zip", b"PK")
    assert "Evidence kept" in add("chat.PNG", b"\x89PNG\r\n")
    assert Evidence.objects.get().documents.get().name == "chat.PNG"
    for last_day, cause in [("2026-01-31", "before the first"), ("2026-03-03", "up to today")]:
        page = visit(market.pjm).post(
            reverse("unit_request_evidence", args=[unit.pk]), FEBRUARY | {"last_day": last_day}
        )
        assert cause in text(page)
