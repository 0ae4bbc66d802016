from datetime import date
from decimal import Decimal
from io import StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.urls import reverse

from tests.pages import body, hidden, text
from units.prices.models import Price, Series

PICK = {"s0_pick": "on", "s0_name": "Test Hub", "s0_unit": "$/MMBtu"}


def upload(client, content, **options):
    return client.post(reverse("prices_upload"), {"file": SimpleUploadedFile("hub.csv", content.encode()), **options})


def test_nothing_is_saved_before_the_preview_and_no_correction_is_made_unseen(market, visit):
    client = visit(market.pjm)
    preview = upload(client, "Date,Price\n2026-02-26,3.10\n2026-02-27,-1.25\n")["Location"]
    assert "2 new prices" in text(client.get(preview))
    assert not Price.objects.exists()
    assert "s0_unit" in client.post(preview, PICK | {"s0_unit": ""}).context["form"].errors
    client.post(preview, PICK)

    preview = upload(client, "Date,Price\n2026-02-26,3.20\n2026-02-27,-1.25\n")["Location"]
    warned = client.post(preview, PICK)
    assert "$3.10 becomes $3.20" in text(warned)
    assert Price.objects.count() == 2
    client.post(preview, PICK | hidden(warned))
    assert market.index.prices.settles() == {date(2026, 2, 26): Decimal("3.20"), date(2026, 2, 27): Decimal("-1.25")}
    assert "Corrected since" in text(client.get(market.index.get_absolute_url()))

    exported = body(client.get(market.index.get_absolute_url(), {"format": "csv"}))
    page = client.post(upload(client, exported)["Location"], PICK, follow=True)
    assert "0 new prices, 0 corrections, 2 unchanged" in text(page)


def test_ambiguous_dates_are_asked_about(market, visit):
    client, content = visit(market.pjm), "Date,Price\n01/02/2026,3.10\n"
    assert "01/02/2026" in str(upload(client, content).context["form"].errors)
    client.post(upload(client, content, date_order="dmy")["Location"], PICK)
    assert list(market.index.prices.settles()) == [date(2026, 2, 1)]


def test_a_price_can_be_typed(market, visit):
    visit(market.pjm).post(
        reverse("price_enter", args=[market.index.pk]), {"trade_date": "2026-02-27", "value": "3.125"}
    )
    assert market.index.prices.settles() == {date(2026, 2, 27): Decimal("3.125")}


def test_the_command_imports_all_or_nothing(market, tmp_path):
    file = tmp_path / "hub.csv"
    file.write_text("Date,East ($/MMBtu),West\n2026-02-27,3.10,2.90\n")
    with pytest.raises(CommandError, match="--unit"):
        call_command("import_prices", file)
    assert Series.objects.count() == 1
    call_command("import_prices", file, unit="$/MMBtu", stdout=StringIO())
    assert sorted(Price.objects.values_list("value", flat=True)) == [Decimal("2.90"), Decimal("3.10")]
