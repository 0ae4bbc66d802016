"""A seller's own series. Every price here is made up."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fcp.accounts.models import Role
from fcp.documents.models import Document
from fcp.refusal import Refusal
from tests.market import pdf
from units.prices import actions
from units.prices.actions import DeliveryRow
from units.prices.books import Books
from units.prices.models import Delivery, Price

LOT = DeliveryRow("T-1", date(2026, 2, 2), Decimal(100), Decimal(3))


def own(market, kind, name=None):
    return actions.add_series(
        market.seller(), market.now, name=name or kind, source="Made up", unit="$/gallon", kind=kind
    )


def quote(market, book, by=None, **changed):
    terms = {"day": market.today, "price": Decimal("4.5"), "supplier": "Supplier A", "evidence": pdf()} | changed
    return str(actions.enter_quote(by or market.seller(), market.now, book, **terms))


def test_a_sellers_file_goes_into_its_own_series_whatever_its_name(market):
    own(market, "deliveries", "Tank")
    file = SimpleUploadedFile("p.csv", b"Date,Price\n2026-02-27,3.10\n")
    upload = actions.upload_prices(market.seller(), market.now, file)
    [found] = actions.read_upload(upload).series
    pick = actions.SeriesImport(found, "Test Hub", "$/MMBtu", "Made up")
    [series] = actions.import_prices(market.seller(), market.now, upload, [pick])
    assert series.owner == market.seller().organisation
    assert not market.index.prices.exists()
    with pytest.raises(Refusal, match="holds fuel deliveries, not index settles"):
        actions.import_prices(
            market.seller(), market.now, upload, [actions.SeriesImport(found, "Tank", "$/gallon", "")]
        )


def test_nobody_writes_to_anothers_series(market):
    index, book, tank = (own(market, kind) for kind in ("index", "quotes", "deliveries"))
    compliance = market.user(market.seller().organisation, "alder compliance", Role.COMPLIANCE)
    for user in (market.pjm, market.mmu, market.seller("Birch"), compliance):
        for deed, arguments in [
            (actions.enter_prices, (index, {market.today: Decimal(3)})),
            (actions.record_deliveries, (tank, [LOT])),
            (actions.strike_out_delivery, (tank, "T-1")),
        ]:
            with pytest.raises(Refusal, match="Only the Market Seller concerned"):
                deed(user, market.now, *arguments)
        with pytest.raises(Refusal, match="Only the Market Seller concerned"):
            quote(market, book, user)
    with pytest.raises(Refusal, match="Only a Market Seller"):
        actions.add_series(market.pjm, market.now, name="Q", source="Made up", unit="$/ton", kind="quotes")
    with pytest.raises(Refusal, match="holds documented quotes"):
        actions.enter_prices(market.seller(), market.now, book, {market.today: Decimal(3)})


def test_a_quote_needs_its_supplier_and_evidence_and_a_change_is_a_correction(market):
    book = own(market, "quotes")
    for changed in [
        {"supplier": " "},
        {"evidence": None},
        {"evidence": SimpleUploadedFile("empty.pdf", b"")},
        {"day": market.today + timedelta(8)},
    ]:
        with pytest.raises(Refusal) as refused:
            quote(market, book, **changed)
        assert [refused.value.field] == list(changed)
    assert not Price.objects.exists()
    assert quote(market, book) == "1 new quote, 0 corrections, 0 unchanged"
    assert quote(market, book) == "0 new quotes, 0 corrections, 1 unchanged"
    assert Document.objects.count() == 1
    for changed in [{"evidence": pdf(text="better")}, {"supplier": "Supplier B"}, {"price": Decimal(-1)}]:
        assert "1 correction," in quote(market, book, **changed)
    assert "1 new quote" in quote(market, book, day=market.today + timedelta(7))


def test_deliveries_are_corrected_struck_out_and_restored_by_reference(market):
    tank, seller = own(market, "deliveries"), market.seller()

    def record(*rows):
        return str(actions.record_deliveries(seller, market.now, tank, rows))

    def average():
        return Books(market.today, market.today).stock(tank.pk, date.min, market.today).average

    second = DeliveryRow("T-2", market.today, Decimal(100), Decimal(-1))
    for bad in [
        {"day": market.today + timedelta(1)},
        {"quantity": Decimal(0)},
        {"reference": "t-1"},
        {"on_hand": Decimal(-1)},
    ]:
        with pytest.raises(Refusal) as refused:
            record(LOT, second._replace(**bad))
        assert [refused.value.field] == list(bad)
    assert not Delivery.objects.exists()
    assert (record(LOT, second), average()) == ("2 new deliveries, 0 corrections, 0 unchanged", 1)
    corrected = LOT._replace(reference="t-1", price=Decimal(5))
    assert (record(corrected, second), average()) == ("0 new deliveries, 1 correction, 1 unchanged", 2)
    for _ in range(2):
        actions.strike_out_delivery(seller, market.now, tank, "T-2")
    assert (Delivery.objects.count(), average()) == (4, 5)
    assert (record(second), average()) == ("0 new deliveries, 1 correction, 0 unchanged", 2)
