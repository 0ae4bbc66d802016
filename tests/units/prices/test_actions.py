"""Every price here is made up."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import DatabaseError, transaction

from fcp.audit.models import Entry
from fcp.refusal import Refusal
from units.prices import actions
from units.prices.models import Price, Series

TABLE = "Date,Price\n2026-02-25,3.10\n2026-02-26,-1.25\n2026-02-27,1.4\n"


def load(market, table, *names, unit="$/MMBtu"):
    upload = actions.upload_prices(market.pjm, market.now, SimpleUploadedFile("prices.csv", table.encode()))
    found = actions.read_upload(upload).series
    picks = [actions.SeriesImport(one, name, unit, "Made up") for one, name in zip(found, names, strict=True)]
    return [str(changes) for changes in actions.import_prices(market.pjm, market.now, upload, picks).values()]


@pytest.mark.parametrize("name", ["test  HUB", "A long label " * 20], ids=["existing", "long"])
def test_importing_twice_changes_nothing(market, name):
    assert load(market, TABLE, name) == ["3 new prices, 0 corrections, 0 unchanged"]
    before = [list(model.objects.values()) for model in (Series, Price, Entry)]
    assert load(market, TABLE.replace("3.10", "3.1"), name) == ["0 new prices, 0 corrections, 3 unchanged"]
    assert [list(model.objects.values()) for model in (Series, Price, Entry)] == before


def test_a_changed_price_is_a_new_version_and_the_old_one_cannot_be_touched(market):
    load(market, TABLE, "Test Hub")
    assert load(market, TABLE.replace("3.10", "3.20"), "Test Hub") == ["0 new prices, 1 correction, 2 unchanged"]
    actions.enter_prices(market.pjm, market.now, market.index, {date(2026, 2, 25): Decimal("3.15")})
    versions = market.index.prices.filter(trade_date=date(2026, 2, 25)).order_by("version")
    assert [price.value for price in versions] == [Decimal("3.10"), Decimal("3.20"), Decimal("3.15")]
    assert list(market.index.prices.settles().values()) == [Decimal("1.4"), Decimal("-1.25"), Decimal("3.15")]
    for change in (lambda: Price.objects.update(value=0), Price.objects.all().delete):
        with pytest.raises(DatabaseError, match="Cannot update or delete"), transaction.atomic():
            change()


def test_a_file_is_saved_whole_or_not_at_all(market):
    table = "Date,East price,West price\n2026-02-27,3.10,\n2026-03-03,,3.40\n"
    with pytest.raises(Refusal, match="3 Mar 2026, which is still to come"):
        load(market, table, "East", "West")
    with pytest.raises(Refusal, match="cannot both go into"):
        load(market, table.replace("03-03", "03-02"), "East", "east")
    with pytest.raises(Refusal, match=r"kept in \$/MMBtu"):
        load(market, TABLE, "Test Hub", unit="$/gallon")
    with pytest.raises(Refusal, match="No daily prices"):
        load(market, "Nothing to see\n")
    assert (Series.objects.count(), Price.objects.count()) == (1, 0)


def test_days_still_to_come_wait_for_a_later_import_and_cannot_be_typed(market):
    table = TABLE + "2026-03-02,3.30\n2026-03-03,3.40\n"
    assert load(market, table, "Test Hub") == [
        "4 new prices, 0 corrections, 0 unchanged. Left out: 1 price for days still to come, from 3 Mar 2026"
    ]
    assert max(market.index.prices.settles()) == market.today
    with pytest.raises(Refusal, match="3 Mar 2026, which is still to come"):
        actions.enter_prices(market.pjm, market.now, market.index, {date(2026, 3, 3): Decimal("3.40")})
    assert load(market.at("2026-03-03"), table, "Test Hub") == ["1 new price, 0 corrections, 4 unchanged"]


def test_only_pjm_loads_the_markets_prices(market):
    for user in (market.mmu, market.compliance):
        with pytest.raises(Refusal, match="Only PJM and Market Sellers"):
            actions.upload_prices(user, market.now, SimpleUploadedFile("prices.csv", TABLE.encode()))
    for user in (market.mmu, market.compliance, market.seller()):
        with pytest.raises(Refusal, match="Only PJM"):
            actions.enter_prices(user, market.now, market.index, {market.today: Decimal(3)})
