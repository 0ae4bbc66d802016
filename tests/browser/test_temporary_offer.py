"""Operating Day 17 January 2024. Henry Hub settled at $13.20 on Friday the 12th and $3.25 on Tuesday the 16th."""

from decimal import Decimal
from typing import NamedTuple

import pytest
from playwright.sync_api import expect

from tests.browser import steps
from tests.conftest import real_data_folder

UNIT = "Alder Point 1"
MADE_UP = """Date,Made-up Hub ($/MMBtu)
2024-01-08,4.10
2024-01-09,4.20
2024-01-11,4.30
2024-01-12,9.75
2024-01-16,4.05
2024-01-17,4.40
2024-01-18,4.50
"""


class Index(NamedTuple):
    path: object
    name: str
    friday: Decimal
    tuesday: Decimal


@pytest.fixture
def index(tmp_path):
    """The real Henry Hub file where it is at hand, and otherwise a made-up one."""
    if folder := real_data_folder():
        path = folder / "prices/eia-henry-hub-daily.xls"
        return Index(path, "Henry Hub", Decimal("13.20"), Decimal("3.25"))
    path = tmp_path / "made-up.csv"
    path.write_text(MADE_UP)
    return Index(path, "Made-up Hub", Decimal("9.75"), Decimal("4.05"))


def assign(pjm, index):
    pjm.go("Units", UNIT)
    pjm.act("Assign pricing points", {"Index series for natural gas": index.name})
    pjm.sees("Pricing points saved.")


def check_offer(visitor, index, basis):
    offer = visitor.main.get_by_role("group", name="Natural gas offer")
    expect(offer.get_by_role("columnheader")).to_contain_text(["Hours ending 1 to 10", "Hours ending 11 to 24"])
    prices = visitor.row("Fuel price").get_by_role("cell")
    expect(prices).to_have_text([f"${index.friday}/MMBtu", f"${index.tuesday}/MMBtu"])
    expect(visitor.row("Settle used").get_by_role("cell")).to_contain_text(["12 Jan 2024", "16 Jan 2024"])
    expect(visitor.main.get_by_role("figure").locator("canvas")).to_be_visible()

    rows = [row for row in visitor.download_csv() if row["MW"] == "100"]
    assert {(row["Unit ID"], row["Operating Day"], row["Basis"]) for row in rows} == {("00123", "2024-01-17", basis)}
    assert [int(row["Hour ending (ET)"]) for row in rows] == list(range(1, 25))
    by_hour = [index.friday] * 10 + [index.tuesday] * 14
    assert [Decimal(row["Fuel price ($/MMBtu)"]) for row in rows] == by_hour
    assert [Decimal(row["Price ($/MWh)"]) for row in rows] == [10 * price for price in by_hour]


def test_an_imported_index_prices_the_what_if_for_a_past_day(site, index):
    market = site.open_market("2026-03-02")
    seller, pjm = site.visitor(market.seller()), site.visitor(market.pjm)
    steps.add_intraday_gas_unit(seller, UNIT)
    steps.preview_prices(pjm, index.path)
    expect(pjm.field("Unit")).to_have_value("$/MMBtu")
    pjm.submit("Import", {"Index source": "The publisher"})
    assign(pjm, index)

    seller.submit("Show", {"Operating Day": "2024-01-17"})
    seller.sees("What-if: the temporary offer for 17 Jan 2024")
    check_offer(seller, index, "What-if")


def test_a_unit_falls_back_to_the_index_when_its_policy_expires(site, index):
    market = site.open_market("2024-01-09")
    seller, mmu, pjm = (site.visitor(user) for user in (market.seller(), market.mmu, market.pjm))
    steps.preview_prices(pjm, index.path)
    pjm.sees("days still to come", "The file runs past today.")
    pjm.submit("Import", {"Index source": "The publisher"})
    pjm.sees("days still to come")
    expect(pjm.row("As first recorded").first.get_by_role("cell").first).to_have_text("9 Jan 2024")

    steps.add_intraday_gas_unit(seller, UNIT)
    assign(pjm, index)
    seller.go("Home")
    steps.start_gas_draft(seller, "Winter gas", UNIT)
    seller.fill(steps.GAS_ANSWERS)
    steps.go_to_step(seller, "Check and submit")
    seller.press("Submit the policy")
    mmu.go("Home", "Winter gas")
    steps.pass_policy(mmu)
    pjm.go("Home", "Winter gas")
    pjm.act("Approve", {"Expiration date": "2024-01-16"})

    site.move_to("2024-01-16")
    seller.go("Units", UNIT)
    seller.sees("What-if: the temporary offer for 16 Jan 2024", "10 Jan 2024 to 16 Jan 2024")
    steps.preview_prices(pjm, index.path)
    pjm.press("Import")
    pjm.sees("0 corrections", "days still to come, from 17 Jan 2024")

    site.move_to("2024-01-17")
    seller.go("Policies")
    expect(seller.row("Winter gas")).to_contain_text("Expired")
    seller.go("Units", UNIT)
    seller.sees("Standing on 17 Jan 2024: The temporary offer", "Temporary offer for 17 Jan 2024")
    check_offer(seller, index, "Temporary offer")
