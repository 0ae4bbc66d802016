import html
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from fcp import jobs
from fcp.audit.models import Entry
from fcp.refusal import Refusal
from reviews.checks import running
from reviews.checks.actions import check_file
from reviews.checks.models import OfferCheck
from reviews.checks.recording import record_findings
from reviews.findings.models import Finding
from tests.pages import body, table, text

HEADER = "Unit ID,Operating Day,MW 1,Price 1,MW 2,Price 2,Cold start"


def offers(*rows):
    lines = [HEADER, *(f"{unit},2026-03-04,50,{low},100,{high}," for unit, low, high in rows)]
    return SimpleUploadedFile("offers.csv", "\n".join(lines).encode())


@pytest.fixture
def units(market):
    market.settle({"2026-03-02": "4"})
    return market.unit("Ash"), market.unit("Beech", seller="Birch")


def test_a_typed_trial_shows_the_excess_and_stays_within_the_company(market, visit, units):
    client = visit(market.seller())
    typed = {"unit": units[0].pk, "day": "2026-03-04", "mw1": "50"}
    assert "needs both its output and its price" in text(client.post(reverse("offer_check"), typed))
    page = client.post(reverse("offer_check"), typed | {"price1": "34.01", "no_load": "400"}, follow=True)
    assert "Price at 50 MW, $/MWh 34.01 34.00 0.01" in text(page) and "Record findings" not in text(page)

    again = html.unescape(re.search(r'href="([^"]+)">Change and check again', body(page))[1])
    form = client.get(again).context["form"]
    assert [form[name].value() for name in ("unit", "price1", "no_load")] == [str(units[0].pk), "34.01", "400.00"]
    assert not Finding.objects.exists()
    assert not Entry.objects.visible_to(market.mmu).filter(action__startswith="offers").exists()
    with pytest.raises(Refusal, match="Only the MMU or PJM"):
        record_findings(market.seller(), market.now, OfferCheck.objects.get())


def test_an_upload_treats_anothers_unit_as_unknown_and_downloads_its_verdicts(market, visit, units):
    client = visit(market.seller())
    file = offers(("ash", 34, "38.01"), (units[1].code, 1, 1), ("=Nobody", 1, 1))
    url = client.post(reverse("offer_check_file"), {"file": file})["Location"]
    own, others, unknown = table(client.get(url, {"format": "csv"}))
    assert (own["Verdict"], own["Price 2 allowed"], own["Price 2 excess"]) == ("Over", "38.00", "0.01")
    assert others | {"Row": "Row 4", "Unit ID": "'=Nobody"} == unknown
    page = client.get(url, {"verdict": "over"})
    assert page.context["table"].paginator.count == 1 and 'nothing under "Cold start" was read' in text(page)

    filled = body(client.get(reverse("offer_check_template"))) + "Ash,2026-03-04,,,,400,,,,50,34.00"
    check = check_file(market.seller(), market.now, SimpleUploadedFile("filled.csv", filled.encode()))
    assert (check.results.get().verdict, check.notes) == ("within", [])


def test_a_reviewer_records_each_finding_once_and_each_seller_hears_of_its_own(market, visit, units):
    rows = [("Ash", 35, 39), ("Ash", 34, 38), ("Beech", 2, 1), ("Beech", 40, 40), ("Beech", "40.00", 40)]
    check, client = check_file(market.mmu, market.now, offers(*rows)), visit(market.mmu)
    url = reverse("offer_check_findings", args=[check.pk])
    assert body(client.get(check.get_absolute_url())).count('name="row"') == 4
    assert "Alder 1 Birch 2" in text(client.get(url, {"all": "yes"})) and not Finding.objects.exists()
    assert "nothing to record" in text(client.post(url))
    assert "Recorded 1 finding." in text(client.post(f"{url}?row=1&row=2", follow=True))
    assert "Recorded 2 findings." in text(client.post(f"{url}?all=yes", follow=True))
    with pytest.raises(Refusal, match="nothing to record"):
        record_findings(market.pjm, market.now, check_file(market.pjm, market.now, offers(*rows)))

    birch = market.seller("Birch")
    (notice,) = market.told(birch, "finding")
    assert "$40.00 offered, $34.00 allowed" in notice.body and "Ash" not in notice.body
    assert sorted(Finding.objects.visible_to(birch).values_list("kind", flat=True)) == ["offer_falls", "offer_over"]
    assert Entry.objects.visible_to(birch).filter(action__startswith="offers").count() == 1


def test_a_large_file_shows_progress_and_carries_on_after_its_worker_dies(market, visit, units, monkeypatch):
    check, client = check_file(market.mmu, market.now, offers(*[("Ash", 34, 38)] * 250)), visit(market.mmu)
    results = running.Judge.results

    def die_in_the_last_batch(judge, batch):
        if len(batch) < running.BATCH:
            raise SystemExit
        return results(judge, batch)

    monkeypatch.setattr(running, "BATCH", 100)
    with monkeypatch.context() as dying, pytest.raises(SystemExit):
        dying.setattr(running.Judge, "results", die_in_the_last_batch)
        running.run_waiting()
    page = client.get(check.get_absolute_url())
    assert 'value="200" max="250"' in body(page) and page["Refresh"]

    running.run_waiting(), running.run_waiting()
    assert [result.place for result in check.results.all()] == [f"Row {n}" for n in range(2, 252)]
    assert "Within 250" in text(client.get(check.get_absolute_url()))


def test_a_failed_job_shows_its_cause_and_blocks_no_other(market, visit, units):
    files = [SimpleUploadedFile("prices.csv", b"Date,Price\n" * 9000), *(offers(*[("Ash", 1, 1)] * 201) for _ in "abc")]
    wrong, lost, fatal, sound = (check_file(market.mmu, market.now, file) for file in files)
    lost.document.file.storage.delete(lost.document.file.name)
    OfferCheck.objects.filter(pk=fatal.pk).update(attempts=jobs.MOST_ATTEMPTS)
    running.run_waiting()
    shown = {wrong: "No row has the headings", lost: "open the stored file", fatal: "stopped 3", sound: "Within 201"}
    for check, words in shown.items():
        assert words in text(visit(market.mmu).get(check.get_absolute_url()))
