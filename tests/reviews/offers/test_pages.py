from datetime import date
from decimal import Decimal

import pytest
from django.urls import reverse

from tests.pages import table, text
from units.prices.actions import enter_prices
from units.registry.models import Unit


def settle(market, prices):
    enter_prices(market.pjm, market.now, market.index, {date.fromisoformat(d): Decimal(p) for d, p in prices.items()})


def offer(client, unit, day):
    return table(client.get(reverse("unit_offer", args=[unit.pk, day])))


def test_the_offer_is_real_on_a_temporary_day_and_a_what_if_on_any_other(market, visit):
    unit = market.unit()
    settle(market, {"2026-02-25": "5", "2026-02-27": "4"})
    market.at("2026-03-04").change_unit(unit, a=Decimal(200))
    client = visit(market.seller())
    # 100 MMBtu/h at no load, and (8 × 50 + 0.01 × 50²) ÷ 50 MMBtu/MWh up to 50 MW.
    real = offer(client, unit, "2026-03-02")[0]
    assert (real["Basis"], real["No-load ($/h)"], real["Price ($/MWh)"]) == ("Temporary offer", "400.00", "34.00")
    before_it_was_entered = offer(client, unit, "2026-02-27")[0]
    assert (before_it_was_entered["Basis"], before_it_was_entered["No-load ($/h)"]) == ("What-if", "1000.00")
    assert "What-if: the temporary offer" in text(client.get(unit.get_absolute_url(), {"day": "2026-02-27"}))


def test_a_day_with_no_settle_says_so(market, visit):
    unit = market.unit()
    settle(market, {"2026-03-01": "4"})
    client = visit(market.seller())
    assert "no settle traded on or before 28 Feb 2026" in text(client.get(unit.get_absolute_url()))
    (row,) = offer(client, unit, "2026-03-02")
    assert (row["Price ($/MWh)"], "no settle" in row["Note"]) == ("", True)


def test_a_correction_is_used(market, visit):
    unit = market.unit(intraday=True)
    settle(market, {"2026-02-27": "4", "2026-03-01": "9"})
    settle(market, {"2026-03-01": "3"})
    prices = {row["Hour ending (ET)"]: row["Settle"] for row in offer(visit(market.seller()), unit, "2026-03-02")}
    assert (prices["10"], prices["11"]) == ("4", "3")


@pytest.mark.parametrize(("on_unit", "in_policy", "periods"), [(False, "yes", 2), (True, "no", 1)])
def test_intraday_follows_the_sellers_last_word(market, visit, on_unit, in_policy, periods):
    unit = market.unit(intraday=on_unit)
    market.approved(unit, intraday=in_policy, expires_on=date(2026, 3, 10))
    settle(market.at("2026-03-13"), {"2026-03-10": "5", "2026-03-11": "4"})
    assert len({row["Settle"] for row in offer(visit(market.seller()), unit, "2026-03-12")}) == periods


@pytest.mark.parametrize(("day", "hours"), [("2026-03-08", 23), ("2026-11-01", 25)])
def test_the_download_has_each_hour_of_a_day_on_which_clocks_change(market, visit, day, hours):
    unit = market.unit()
    settle(market, {"2026-02-27": "4"})
    assert len({row["Hour ending (ET)"] for row in offer(visit(market.seller()), unit, day)}) == hours


def test_a_seller_adds_a_unit_and_a_refusal_keeps_what_was_typed(market, visit):
    client = visit(market.seller())
    typed = {"code": "00123", "name": "CT", "technology": "ct", "fuels": "gas", "shape": "stepped", "b": "9.5"}
    page = client.post(reverse("unit_add"), typed | {"min_mw": "50", "max_mw": "100", "outputs": "60, 55"})
    assert page.context["form"].errors == {"outputs": ["Each output must be higher than the one before."]}
    assert page.context["form"]["outputs"].value() == "60, 55"
    client.post(reverse("unit_add"), typed | {"min_mw": "50", "max_mw": "100", "outputs": "55, 100"})
    unit = Unit.objects.get(code="00123")
    assert (unit.current.a, unit.current.b, unit.current.offer_outputs) == (0, Decimal("9.5"), [55, 100])
