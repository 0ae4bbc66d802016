import html
import re
from decimal import Decimal

import pytest
from django.urls import reverse

from reviews.demo.texts import allowance, index_source
from reviews.methods.method import Charge, Method, Source
from reviews.monthly.models import FuelReview
from reviews.policies.checklist import checklist
from reviews.policies.drafting import draft_of
from tests.pages import body, table, text
from tests.reviews.methods.test_costing import contract
from units.prices.actions import add_series


@pytest.fixture
def indexed(market):
    market.settle({"2026-02-24": "3", "2026-02-25": "9", "2026-02-26": "4"})
    return lambda lag=2, **more: {
        "gas": Method(day_ahead=[index_source(market.index, lag, 5), contract("6", "2026-06-01")], **more)
    }


def test_rows_are_added_moved_and_removed_without_losing_what_was_typed(market, visit):
    policy = market.draft(methods={"gas": Method()})
    client, url = visit(market.seller()), reverse("policy_method", args=[policy.pk, "gas"])

    def post(order, **typed):
        assert client.post(url, {"order": order, "price_unit": "$/MMBtu", **typed}, follow=True).status_code == 200
        return draft_of(policy).content.methods["gas"].day_ahead

    post("add day_ahead index a")
    assert len(post("add day_ahead index a")) == 1
    post("add day_ahead blend b", **{"a-series": market.index.pk, "a-lag_days": 3})
    post("add b contract c")
    blend, index = post("move b 0", **{"c-price": "3.10", "c-share": "40"})
    assert (index.series.name, index.lag_days, blend.parts[0].price) == ("Test Hub", 3, Decimal("3.1"))
    assert len(post("remove b", **{"a-lag_days": "soon"})) == 2
    assert [source.key for source in post("remove b")] == ["a"]


def test_the_form_offers_a_seller_its_own_series_and_nobody_elses(market, visit):
    for seller in ("Alder", "Birch"):
        add_series(market.seller(seller), market.now, name=f"{seller}'s own", source="Made up", unit="$/MMBtu")
    policy = market.draft(methods={"gas": Method(day_ahead=[index_source(market.index)])})
    page = text(visit(market.seller()).get(reverse("policy_method", args=[policy.pk, "gas"])))
    assert ("Alder's own" in page, "Birch's own" in page) == (True, False)


def test_a_forbidden_charge_is_refused_with_its_section(market, visit, indexed):
    policy = market.draft(methods=indexed(charges=[Charge(kind="fixed_lease", amount="0.2")]))
    client, complaint = visit(market.seller()), "Fixed lease charges cannot be part of a cost-based offer. (§2.2.6)"
    assert complaint in text(client.get(reverse("policy_method", args=[policy.pk, "gas"])))
    assert complaint in str(client.post(reverse("policy_submit", args=[policy.pk])).context["form"].errors)


def test_the_checklist_finds_what_would_give_a_wrong_figure(market):
    tons = market.series("Tons", "$/ton")
    method = Method(
        price_unit="$/gallon",
        cofiring_percent=60,
        day_ahead=[index_source(market.index, 9, 7), Source(kind="blend", parts=[contract("1", share=50)] * 3)],
        emissions=[
            allowance("co2", "117", tons, last_day="2026-06-30"),
            allowance("co2", "1", tons, first_day="2026-06-30"),
        ],
    )
    found = " ".join(
        gap.text for gap in checklist(draft_of(market.draft(methods={"gas": method})).content) if gap.blocks
    )
    for fault in ("MMBtu in one gallon", "is in $/MMBtu", "less than its lag", "150%", "twice, on 30 June", "not 60%"):
        assert fault in found


def test_methods_compare_field_by_field(market, visit, indexed):
    policy = market.submit(methods=indexed(charges=[Charge(kind="basis", amount="-0.2")]))
    market.revise(policy, methods=indexed(1, charges=[Charge(kind="transport", amount="0.1")]))
    page = visit(market.mmu).get(policy.get_absolute_url(), {"compare": "previous"})
    changed = [line.label for _, lines in page.context["groups"] for line in lines if line.changed]
    assert changed == ["Day-ahead price, source 1", "Variable transport", "Basis from the pricing point to the plant"]
    assert "at least <del>2 days</del> <ins>1 day</ins> before" in body(page)
    assert "<del>Subtract $0.20/MMBtu.</del>" in body(page)


def test_the_back_test_sets_a_revision_beside_the_policy_in_effect_and_the_temporary_offer(market, visit, indexed):
    unit = market.unit()
    in_effect = market.approved(unit, methods=indexed(charges=[Charge(kind="transport", amount="0.5")]))
    policy = market.at("2026-03-03").submit(unit, reason="voluntary", methods=indexed(1))
    client, url = visit(market.mmu), reverse("policy_backtest", args=[policy.pk])
    span = {"first": "2026-02-26", "last": "2026-03-04"}
    rows = [list(row.values()) for row in table(client.get(url, span | {"format": "csv"}))]
    assert rows[0] == ["2026-02-26", "9.0000", "3.5000", "3.0000", ""]
    assert rows[-1][:4] == ["2026-03-04", "", "", "4.0000"]
    result = client.get(url, span).context["backtest"]
    label, differences = result.largest_differences()[0]
    assert (label, [row[3] for row in differences[:3]]) == (f"{in_effect.number}, in effect", [5.5, -5.5, -0.5])
    assert [(run.label, run.first_day.day) for run in result.unpriced()] == [("This revision", 4), (label, 4)]
    fetched = html.unescape(re.search(r'data-load="([^"]+)"', client.get(policy.get_absolute_url()).text)[1])
    assert "$9.00 on 26 Feb 2026" in text(client.get(fetched))
    assert client.get(url, {"first": "2026-03-05", "last": "2026-03-04"}).context["form"].errors
    assert client.get(url, {"draft": "1"}).status_code == 404


def test_a_documented_method_is_marked_as_not_computed(market, visit):
    unit = market.unit()
    policy = market.approved(unit)
    client = visit(market.at("2026-03-03").pjm)
    assert "Not computed: natural gas" in text(client.get(policy.get_absolute_url()))
    assert "Its method is documented only" in text(client.get(unit.get_absolute_url()))


def test_after_a_correction_a_days_cost_can_be_had_as_known_then_and_now(market, visit, indexed):
    unit = market.unit()
    market.approved(unit, methods=indexed())
    market.at("2026-03-10").settle({"2026-02-26": "4.25"})
    client = visit(market.seller())

    def cost(day="2026-03-03", **query):
        return table(client.get(reverse("unit_cost", args=[unit.pk, day]), query))[0]

    total = "Total Fuel Related Cost ($/MMBtu)"
    assert (cost()[total], cost()["Price ($/MWh)"]) == ("4.2500", "36.13")
    assert cost(known="2026-03-09")[total] == cost(before=market.now.isoformat())[total] == "4.0000"
    assert cost(known="2026-03-10")[total] == "4.2500"
    assert "Until then Total Fuel Related Cost was $4.00/MMBtu" in text(
        client.get(unit.get_absolute_url(), {"day": "2026-03-03"})
    )
    assert (cost("2026-03-09")[total], "No source can price" in cost("2026-03-09")["Sources"]) == ("", True)
    assert "Day-ahead: not priced." in text(client.get(unit.get_absolute_url(), {"day": "2026-03-09"}))


def test_the_monthly_review_is_prefilled_shows_the_gap_and_offers_an_update(market, visit, indexed):
    unit = market.unit()
    policy = market.approved(unit, methods=indexed())
    market.sweep("2026-03-03")
    client, field = visit(market.seller()), f"u{unit.pk}"
    assert client.get(reverse("fuel_review")).context["form"][f"{field}_gas"].value() == "4"
    answers = {"checked": "Invoices", field: "on", f"{field}_gas": "4.30", f"{field}_update": "on"}
    assert client.post(reverse("fuel_review"), answers)["Location"] == f"{reverse('policy_new')}?copy={policy.pk}"
    assert FuelReview.objects.get().computed == {"gas": "4.0000"}
    assert "$0.30 above the policy's $4.00" in text(client.get(reverse("fuel_reviews")))
    assert "Start the update" in text(client.get("/"))
    market.submit(unit, reason="material_change", methods=indexed(1))
    assert "Start the update" not in text(client.get("/"))
