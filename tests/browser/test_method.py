"""A gas-and-oil policy on real index series, from the form to a reviewer's back-test and the offer check."""

from datetime import date
from decimal import Decimal

import pytest
from django.core.files import File
from openpyxl import load_workbook

from reviews.policies.models import Policy
from tests.browser.steps import go_to_step, pass_policy
from units.prices import actions

DIESEL = "New York Harbor Ultra-Low Sulfur No 2 Diesel"
ANSWERS = {
    "Cost basis": ["Replacement cost"],
    "Source of the price": ["A spot price"],
    "Publication that gives the spot price": "EIA",
    "The spot source is public": ["Yes"],
    "Pricing point": "The hub",
    "The cost is updated in the rebid period": ["No"],
    "Opts in to intraday offers": ["No"],
    "Engineering judgement is used": ["No"],
    "Records kept to verify offers": "Invoices and screenshots.",
}


def load(market, path, label):
    with path.open("rb") as file:
        upload = actions.upload_prices(market.pjm, market.now, File(file, path.name))
    found = next(series for series in actions.read_upload(upload).series if series.label.startswith(label))
    pick = actions.SeriesImport(found, label, found.unit, "EIA")
    (series,) = actions.import_prices(market.pjm, market.now, upload, [pick])
    return series


def add_row(seller, button, legend, answers):
    seller.press(button)
    page, seller.main = seller.main, seller.main.get_by_role("group", name=legend)
    seller.fill(answers)
    seller.main = page


@pytest.mark.real_data
def test_a_policy_is_built_back_tested_and_offers_are_checked_against_it(site, real_data):
    market = site.open_market("2024-03-04")
    henry_hub = real_data / "prices/eia-henry-hub-daily.xls"
    market.index = load(market, henry_hub, "Henry Hub")
    load(market, real_data / "prices/eia-petroleum-spot-daily.xls", DIESEL)
    for name, price in (("Made-up NOx", "1000"), ("Made-up CO2", "20")):
        market.settle({"2023-03-01": price}, market.series(name, "$/ton"))
    # Each MWh burns 10 MMBtu, and no-load 100.
    unit = market.unit("Dual CT", fuels=["gas", "oil"], priced=False, a=Decimal(100), b=Decimal(10))
    seller = site.visitor(market.seller())

    seller.open(unit.get_absolute_url())
    seller.act("Write a policy", button="Start the draft")
    seller.press("Save and continue")
    seller.submit("Save and continue", ANSWERS)
    add_row(seller, "Index", "Source 1", {"Index series": "Henry Hub"})
    add_row(seller, "Add a charge", "Charge 1", {"Charge": "Variable transport", "$/MMBtu delivered": "0.10"})
    allowance = {"Period of data behind the rate": "2023", "Greatest age, days": "500"}
    nox = {"Pollutant": "NOx", "Rate, lb/MMBtu": "0.2", "Season opens": "1 May", "Season closes": "Sep 30"}
    add_row(seller, "Add an allowance", "Allowance 1", allowance | nox | {"Allowance price series": "Made-up NOx"})
    co2 = {"Pollutant": "CO₂", "Rate, lb/MMBtu": "117", "In the programme until": "2024-03-31"}
    site.check_accessibility = True
    add_row(seller, "Add an allowance", "Allowance 2", allowance | co2 | {"Allowance price series": "Made-up CO2"})
    site.check_accessibility = False
    seller.press("Save and continue")
    seller.submit("Save and continue", ANSWERS)
    add_row(seller, "Index", "Source 1", {"Index series": DIESEL})
    seller.submit("Save and continue", {"Heat content": "0.138"})
    seller.submit("Work the example", {"Operating Day of the example": "2023-09-15"})
    seller.sees("Numerical example: natural gas", "Numerical example: oil", "$14.47 on 14 Jan 2024")
    go_to_step(seller, "Check and submit")
    seller.submit("Submit the policy", {"File it with the open items above": True})

    policy = Policy.objects.get()
    mmu = site.visitor(market.mmu)
    site.check_accessibility = True
    mmu.open(policy.get_absolute_url())
    site.check_accessibility = False
    # Henry Hub settled at 13.20 on 12 January. Transport adds 0.10, and CO₂ 1.17.
    mmu.sees("Back-test: Dual CT, natural gas", "$14.47 on 14 Jan 2024")
    assert mmu.page.locator("#backtest canvas").is_visible()
    with mmu.download("Download the workbook for natural gas").open("rb") as file:
        cells = [cell.value for row in load_workbook(file).active for cell in row]
    assert any(str(cell).startswith("=") for cell in cells)
    mmu.follow("Another unit, fuel or range")
    mmu.submit("Run", {"Unit and fuel": "Dual CT, oil"})
    mmu.sees("26 Sep 2023 to 3 Mar 2024", "last settled on 18 Sep 2023")
    mmu.open(policy.get_absolute_url())
    pass_policy(mmu)
    market.approve(policy)

    site.move_to("2024-04-10")
    load(market, henry_hub, "Henry Hub")
    seller = site.visitor(market.seller())
    cost = market.index.prices.settles()[date(2024, 4, 8)] + Decimal("0.10")

    def check(per_mmbtu, extra="0"):
        seller.go("Offer check")
        offer = {"Unit": "Dual CT", "Operating Day": "2024-04-10", "Fuel": "Natural gas", "MW 1": "100"}
        prices = {"No-load, $/h": f"{100 * per_mmbtu:.2f}", "Price 1": f"{10 * per_mmbtu + Decimal(extra):.2f}"}
        seller.submit("Check the offer", offer | prices)
        return seller.main.get_by_role("table").first.inner_text()

    assert "Within" in check(cost)
    assert "$0.01" in (verdict := check(cost, "0.01"))
    assert "Over" in verdict and "exactly" not in verdict
    assert "exactly what the NOx adder" in check(cost + Decimal("0.10"))
    assert "exactly what the CO₂ adder" in check(cost + Decimal("1.17"))
