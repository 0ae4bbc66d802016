import csv
import re
from datetime import date, datetime
from decimal import Decimal
from io import BytesIO, StringIO

import pytest
from django.urls import reverse
from openpyxl import load_workbook

from reviews.reports.base import REPORTS, Linked, Report, Result, Sheet
from tests.pages import body, text
from tests.reviews.letters.test_pages import pdf_text


@pytest.fixture
def sample(market, monkeypatch):
    rows = [[Linked("00123", "/units/"), date(2026, 3, 2), Decimal("-1.25"), "=1+1 #panic()", market.now]] * 101
    sheet = Sheet("Rows", ["Unit ID", "Day", "Amount", "Note", "When"], rows)
    result = Result(
        [sheet], [("Rows in all", Linked(101, sheet.anchor))], Sheet("Bars", ["", ""], [["A", 2], ["B", 1]])
    )
    monkeypatch.setitem(REPORTS, "sample", Report("sample", "Sample", "A question.", lambda *_: result, 30, 0, False))
    market.unit("Harbor CT", code="00123")
    return reverse("report", args=["sample"])


def test_each_download_keeps_types_and_states_its_filters_time_and_maker(market, visit, sample):
    client, query = visit(market.compliance), {"unit": "00123", "fuel": "gas"}
    stated = ["31 Jan 2026 to 2 Mar 2026; Harbor CT; natural gas", "2 Mar 2026, 12:00 ET", "compliance@example.com"]
    as_csv, as_xlsx, as_pdf = (client.get(sample, query | {"format": suffix}) for suffix in ("csv", "xlsx", "pdf"))
    assert as_csv.content.startswith(b"\xef\xbb\xbf")
    assert list(csv.reader(StringIO(body(as_csv))))[-1][:4] == ["00123", "2026-03-02", "-1.25", "'=1+1 #panic()"]
    book = load_workbook(BytesIO(as_xlsx.content))
    cells = book["Rows"][2]
    assert [cell.data_type for cell in cells] == ["s", "d", "n", "s", "d"]
    assert (cells[0].value, cells[2].value, cells[4].value) == ("00123", -1.25, datetime(2026, 3, 2, 12))  # noqa: DTZ001
    for written in (body(as_csv), str(list(book["About"].values)), pdf_text(as_pdf)):
        assert [part for part in stated if part not in written] == []
    assert "=1+1 #panic()" in pdf_text(as_pdf)


def test_the_page_links_pages_and_keeps_a_seller_to_its_own_units(market, visit, sample):
    page = visit(market.seller()).get(sample)
    assert '<a href="/units/">00123</a>' in body(page)
    assert "1 to 100 of 101" in text(page)
    birch = visit(market.seller("Birch"))
    for query in ({"unit": "00123"}, {"seller": market.seller().organisation_id}, {"first_day": "2027-01-01"}):
        assert birch.get(sample, query | {"format": "csv"}).context["form"].errors


def test_every_report_opens_downloads_and_has_no_dead_link(market, visit):
    unit = market.unit()
    policy = market.approved(unit, expires_on=date(2026, 8, 31))
    market.sweep("2026-06-01")
    market.expire_now(policy), market.rebut(policy), market.at("2026-06-03").uphold(policy)
    market.approved(unit, reason="voluntary", day_ahead="Another method")
    market.sweep("2026-06-10")
    client, links = visit(market.compliance), set()
    for name in REPORTS:
        url = reverse("report", args=[name])
        page = body(client.get(url))
        main = page[page.index("<main") :]
        links |= {link.replace("&amp;", "&") for link in re.findall(r'href="(/[^"]*)"', main)}
        assert all(f'id="{anchor}"' in main for anchor in re.findall(r'href="#([^"]*)"', main)), name
        for suffix in ("csv", "xlsx", "pdf"):
            assert client.get(url, {"format": suffix})["Content-Disposition"].endswith(f'.{suffix}"')
    assert [link for link in links if client.get(link).status_code != 200] == []
