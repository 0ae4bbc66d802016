"""Every price here is made up."""

from decimal import Decimal

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from fcp.audit.models import Entry
from tests.market import pdf
from tests.pages import body, hidden, table, text
from tests.units.prices.private import private_series
from tests.units.prices.test_own_series import own
from units.prices.models import Delivery, Series

LOTS = "Date,Quantity,Price\n2026-02-02,100,3.00\n2026-02-09,300,4.00\n"
QUOTES = "Day,Price,Supplier\n2026-03-02,-1.25,=Supplier A\n2026-03-03,4.50,Supplier B\n"


def upload(client, series, content, **options):
    file = SimpleUploadedFile("rows.csv", content.encode())
    return client.post(reverse("batch_upload", args=[series.pk]), {"file": file, **options})


def load(client, series, content, **options):
    preview = upload(client, series, content, **options)["Location"]
    return text(client.post(preview, hidden(client.get(preview)), follow=True))


def exported(client, series):
    return client.get(series.get_absolute_url(), {"format": "csv"})


def test_a_file_with_a_problem_saves_nothing_and_no_correction_is_made_unseen(market, visit):
    client, tank = visit(market.seller()), own(market, "deliveries")
    page = load(client, tank, LOTS + "2026-02-10,0,3\n2026-03-09,5,x\n")
    assert 'Row 4, column B: "0" must be above zero. Row 5, column C: "x" is not a number.' in page
    assert not Delivery.objects.exists()

    early = upload(client, tank, LOTS.replace("4.00", "5.00"))["Location"]
    seen = hidden(client.get(early))
    assert "2 new deliveries" in load(client, tank, LOTS)
    warned = client.post(early, seen)
    assert "300 at $4.00 on 9 Feb 2026 becomes 2026-02-09 of 300: 300 at $5.00" in text(warned)
    assert Delivery.objects.count() == 2
    assert "1 correction, 1 unchanged" in text(client.post(early, hidden(warned), follow=True))


def test_a_stock_shows_its_running_average_and_its_download_imports_unchanged(market, visit):
    client, tank = visit(market.seller()), own(market, "deliveries")
    template = body(client.get(reverse("batch_upload", args=[tank.pk]), {"format": "csv"}))
    load(client, tank, template + "2026-02-02,100,3.00,007,\n2026-02-09,300,4.00,008,\n")
    typed = {"reference": "009", "day": "2026-02-16", "quantity": "50", "price": "5.25", "on_hand": "100"}
    client.post(reverse("delivery_enter", args=[tank.pk]), typed)
    lots = [(row["Reference"], row["Average after that day ($/gallon)"]) for row in table(exported(client, tank))]
    assert lots == [("009", "4.25"), ("008", "3.75"), ("007", "3")]
    saved = body(exported(client, tank))

    client.post(reverse("delivery_strike", args=[tank.pk, tank.deliveries.get(reference="008").pk]))
    assert "0 corrections, 2 unchanged. Still struck out: 008" in load(client, tank, saved)
    client.post(
        reverse("delivery_correct", args=[tank.pk, tank.deliveries.get(reference="009").pk]), typed | {"price": "6"}
    )
    assert client.get(tank.get_absolute_url()).context["chart"]["lines"][0]["y"] == [3, 4]
    listed = table(client.get(reverse("prices"), {"format": "csv", "kind": "deliveries"}))
    assert [(row["Kept by"], row["Days"]) for row in listed] == [(market.seller().organisation.name, "2")]


def test_imported_quotes_need_evidence_which_the_reviewers_can_download(market, visit):
    client, book = visit(market.seller()), own(market, "quotes")
    assert "evidence" in upload(client, book, QUOTES).context["form"].errors
    assert "2 new quotes" in load(client, book, QUOTES, evidence=pdf(text="the batch"))
    assert "2 unchanged" in load(client, book, body(exported(client, book)), file_is_evidence="on")
    assert "1 correction" in load(client, book, QUOTES.replace("4.50", "4.75"), file_is_evidence="on")
    typed = {"day": "2026-03-04", "price": "5", "supplier": "Supplier C", "evidence": pdf(text="typed in")}
    client.post(reverse("quote_enter", args=[book.pk]), typed)
    mmu = visit(market.mmu)
    for price, evidence in [("-1.25", "the batch"), ("4.75", "Day,Price,Supplier"), ("5", "typed in")]:
        link = reverse("quote_evidence", args=[book.pk, book.prices.get(value=Decimal(price)).pk])
        assert link in body(mmu.get(book.get_absolute_url()))
        assert evidence in body(mmu.get(link))


def test_pages_take_no_more_queries_for_more_rows(market, visit):
    client, book, tank = visit(market.seller()), own(market, "quotes"), own(market, "deliveries")
    counts = []
    for days in (1, 20):
        rows = "Date,Quantity,Price,Supplier\n" + "".join(f"2026-02-{n + 1:02},9,3,A\n" for n in range(days))
        load(client, tank, rows)
        load(client, book, rows, file_is_evidence="on")
        with CaptureQueriesContext(connection) as queries:
            for series in (book, tank):
                assert body(client.get(series.get_absolute_url())) and len(table(exported(client, series))) == days
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_another_seller_finds_no_trace_in_the_log_or_in_its_own_forms(market, visit):
    birch, before = market.seller("Birch"), market.seller("Alder") and Entry.objects.count()
    seen = Entry.objects.visible_to(birch).count()
    private_series(market, "zzmarkzz", "zzmarkzz")
    assert (Entry.objects.count() - before, Entry.objects.visible_to(birch).count() - seen) == (7, 0)
    client = visit(birch)
    file = SimpleUploadedFile("hub.csv", b"Date,Price\n2026-02-27,3.10\n")
    preview = client.post(reverse("prices_upload"), {"file": file})["Location"]
    assert "zzmarkzz" not in body(client.get(preview))
    assert not client.get(reverse("prices"), {"name": "zzmarkzz"}).context["table"].paginator.count
    client.post(reverse("series_add"), {"kind": "quotes", "name": "quotes zzmarkzz", "source": "x", "unit": "$/ton"})
    assert Series.objects.filter(name="quotes zzmarkzz").count() == 2


def test_a_label_that_differs_only_by_punctuation_defaults_to_the_series_already_here(market, visit):
    client = visit(market.pjm)
    market.series("Made-up Hub Spot (Dollars per Million Btu)")
    market.series("East +0.10")
    file = SimpleUploadedFile(
        "hub.csv", b"Date,Made-up Hub Spot Dollars per Million Btu,East -0.10\n2026-02-27,3.1,3\n"
    )
    form = client.post(reverse("prices_upload"), {"file": file}, follow=True).context["form"]
    assert [form[f"s{n}_name"].initial for n in (0, 1)] == ["East -0.10", "Made-up Hub Spot (Dollars per Million Btu)"]
