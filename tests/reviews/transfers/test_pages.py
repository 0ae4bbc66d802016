from datetime import date
from decimal import Decimal

from django.urls import reverse

from reviews.checks.actions import check_rows
from reviews.checks.offers import Offered
from reviews.demo.texts import index_source
from reviews.methods.method import Method
from reviews.policies.models import Policy
from tests.pages import body, text
from tests.reviews.methods.test_costing import contract
from units.prices.actions import add_series, enter_prices
from units.registry.models import Ownership

SECRET = "zzsecretzz"


def test_a_plant_changes_hands_in_the_browser_and_each_owner_keeps_to_its_own_time(market, visit):
    alder, birch = market.seller("Alder"), market.seller("Birch")
    one, two = (market.unit(name, plant="Point") for name in ("One", "Two"))
    kept = market.unit(f"Kept {SECRET}")
    own = add_series(alder, market.now, name=f"Index {SECRET}", source=SECRET, unit="$/MMBtu")
    enter_prices(alder, market.now, own, {date(2026, 2, 27): Decimal("7.77")})
    method = Method(day_ahead=[index_source(own, 2, 90), contract("3")])
    original = market.approved(one, two, kept, title=f"Title {SECRET}", methods={"gas": method})
    market.sweep("2026-03-05")
    market.review_fuel(one, checked=SECRET)

    sale = {"buyer": birch.organisation_id, "day": "2026-04-01", "together": "on"}
    assert visit(market.pjm).post(reverse("unit_transfer", args=[one.pk]), sale).status_code == 302
    transfer = Ownership.objects.pending(market.today).get(unit=one)
    buyer, affirm = visit(birch), reverse("transfer_affirm", args=[transfer.pk])
    assert "You are buying 2 units" in text(buyer.get("/"))
    assert "Affirmed or filed" not in text(buyer.get(reverse("transfers")))
    offered = text(buyer.get(affirm))
    assert "contract price of $3.00" in offered
    assert SECRET not in offered
    assert buyer.get(reverse("unit_offer", args=[one.pk, "2026-04-01"])).status_code == 404
    buyer.post(affirm, {"together": "on"})
    assert text(buyer.get(reverse("transfers"))).count("Affirmed or filed") == 2
    copy = Policy.objects.get(seller=birch.organisation, scope__unit=one)
    assert Policy.objects.filter(affirms=original).count() == 2
    assert copy.number not in body(visit(alder).get(one.get_absolute_url(), {"day": "2026-04-02"}))

    market.sweep("2026-04-02")
    market.review_fuel(one, by=birch, checked="zzbuyerzz")
    buyer, seller = visit(birch), visit(alder)
    assert "Total Fuel Related Cost $3.00/MMBtu" in text(buyer.get(one.get_absolute_url()))
    assert "Total Fuel Related Cost $7.77/MMBtu" in text(seller.get(one.get_absolute_url()))
    pages = [one.get_absolute_url(), reverse("unit_history", args=[one.pk]), copy.get_absolute_url()]
    pages += [reverse(name) for name in ("home", "inbox", "log", "fuel_reviews", "findings", "units", "policies")]
    for client, hidden in ((buyer, [SECRET, "7.77", original.number]), (seller, ["zzbuyerzz", copy.number])):
        for url in pages:
            for query in ({"day": "2026-03-20"}, {"day": "2026-04-02"}, {"format": "csv"}):
                page = body(client.get(url, query))
                assert not [word for word in hidden if word in page], url
    for client, day in ((buyer, "2026-03-31"), (seller, "2026-04-01")):
        assert [client.get(reverse(name, args=[one.pk, day])).status_code for name in ("unit_cost", "unit_offer")] == [
            404,
            404,
        ]
    assert seller.get(reverse("unit_change", args=[one.pk])).status_code == 403
    (result,) = check_rows(birch, market.now, [Offered(one.code, date(2026, 3, 20), no_load=Decimal(1))]).results.all()
    assert result.message == "Another company owns the unit on that day."


def test_pjm_moves_and_cancels_a_transfer_and_a_seller_retires_a_unit(market, visit):
    unit, pjm = market.unit(), visit(market.pjm)
    pjm.post(
        reverse("unit_transfer", args=[unit.pk]), {"buyer": market.seller("Birch").organisation_id, "day": "2026-04-01"}
    )
    transfer = unit.owners.last()
    pjm.post(reverse("transfer_move", args=[transfer.pk]), {"day": "2026-05-01"})
    assert "1 May 2026" in text(pjm.get(reverse("transfers")))
    pjm.post(reverse("transfer_cancel", args=[transfer.pk]))
    assert unit.owners.get().last_day == Ownership.FOR_EVER
    visit(market.seller()).post(reverse("unit_retire", args=[unit.pk]), {"day": "2026-03-10"})
    market.sweep("2026-03-10")
    assert "Standing on 10 Mar 2026: Retired" in text(visit(market.seller()).get(unit.get_absolute_url()))


def test_a_seller_is_warned_before_a_new_fuel_changes_the_standing(market, visit):
    unit = market.unit()
    market.approved(unit)
    client, url = visit(market.at("2026-03-10").seller()), reverse("unit_change", args=[unit.pk])
    typed = {
        name: value for name, value in client.get(url).context["form"].initial.items() if value not in (None, False)
    }
    typed |= {"fuels": ["gas", "oil"], "outputs": ""}
    assert "also needs a policy for oil" in text(client.post(url, typed))
    assert "Standing on 10 Mar 2026: Under policy" in text(client.get(unit.get_absolute_url()))
    assert "Standing on 10 Mar 2026: Zero offers only" in text(
        client.post(url, typed | {"accept_fuels": "on"}, follow=True)
    )
    assert "Standing on 9 Mar 2026: Under policy" in text(client.get(unit.get_absolute_url(), {"day": "2026-03-09"}))
    assert market.told(market.pjm, "has fallen back")
