from datetime import date
from decimal import Decimal

import pytest

from fcp.calendar.business_days import Calendar
from fcp.refusal import Refusal
from reviews.demo.texts import allowance, index_source
from reviews.methods.example import Example
from reviews.methods.method import Charge, Method, SeriesName, Source, Stage
from reviews.offers.policy_cost import policy_cost
from reviews.offers.standing import timeline_of
from tests.market import pdf
from units.prices import actions as prices
from units.prices.actions import record_deliveries
from units.prices.books import Books
from units.prices.changes import DeliveryRow


def cost(unit, day, fuel=0, known_at=None):
    day = date.fromisoformat(day)
    standing = timeline_of(unit).on(day)
    return policy_cost(standing, standing.fuels[fuel], Books(day, day, known_at), Calendar())


def ahead(unit, day, **options):
    return cost(unit, day, **options).stages[Stage.DAY_AHEAD]


def contract(price, first="2026-01-01", last="2026-12-31", **more):
    return Source(kind="contract", price=price, first_day=first, last_day=last, **more)


def test_a_day_is_worked_from_price_to_offer_and_the_example_is_frozen(market):
    unit = market.unit(performance_factor=Decimal("1.02"), start_fuel_mmbtu=Decimal(200))
    co2 = market.series("CO2", "$/ton")
    market.settle({"2026-02-27": "3.92"}), market.settle({"2026-02-27": "20"}, co2)
    method = Method(
        day_ahead=[index_source(market.index), contract("5")],
        loss_percent="2",
        charges=[Charge(kind="variable_lease", amount="0.10", fixed_part="9000")],
        emissions=[allowance("co2", "117", co2)],
    )
    policy = market.approved(unit, methods={"gas": method})
    stage = ahead(unit, "2026-03-03")
    # 3.92 ÷ 0.98 + 0.10 = 4.10, and 117 × 20 ÷ 2000 = 1.17. A MMBtu then costs 5.27 × 1.02 = 5.3754.
    assert (stage.costed.cost.fuel_cost, stage.costed.cost.tfrc) == (Decimal("4.10"), Decimal("5.27"))
    offer = stage.offer
    assert (offer.no_load, offer.prices[0], offer.start_cost) == tuple(map(Decimal, ["537.54", "45.69", "1075.08"]))

    market.settle({"2026-02-27": "9.80"})
    policy.refresh_from_db()
    assert Example.model_validate(policy.revision.examples[0]).tfrc == Decimal("5.27")


def test_the_first_source_that_can_price_the_day_is_used_and_no_day_is_guessed(market):
    unit, alder = market.unit(), market.seller()
    quotes = prices.add_series(alder, market.now, name="Quotes", source="Suppliers", unit="$/MMBtu", kind="quotes")
    market.settle({"2026-02-27": "3"})
    sources = [
        index_source(market.index, 2, 5),
        Source(kind="quote", series=SeriesName.of(quotes)),
        contract("7", "2026-03-06", "2026-03-07"),
    ]
    market.approved(unit, methods={"gas": Method(day_ahead=sources)})
    prices.enter_quote(alder, market.now, quotes, day=date(2026, 3, 5), price=Decimal(5), supplier="S", evidence=pdf())
    costs = {day: ahead(unit, f"2026-03-0{day}").costed for day in range(4, 9)}
    assert {day: costed.cost and costed.cost.tfrc for day, costed in costs.items()} == {4: 3, 5: 5, 6: 7, 7: 7, 8: None}
    assert [(tried.used, tried.note) for tried in costs[6].fuels[0].tried] == [
        (False, "Test Hub last settled on 27 Feb 2026: 7 days old, and the method allows 5."),
        (False, "Quotes has no quote for that day."),
        (True, "The contract price is $7.00 from 6 Mar 2026 to 7 Mar 2026."),
    ]
    assert "The contract runs only" in costs[8].problem
    assert ahead(unit, "2026-03-08").offer is None


def test_inventory_is_a_moving_average_and_can_be_blended(market):
    unit, alder = market.unit(fuels=["oil"]), market.seller()
    tank = prices.add_series(alder, market.now, name="Tank", source="Invoices", unit="$/gallon", kind="deliveries")

    def deliver(reference, day, quantity, price, on_hand=None):
        row = DeliveryRow(reference, date.fromisoformat(day), Decimal(quantity), Decimal(price), on_hand)
        record_deliveries(alder, market.now, tank, [row])

    deliver("1", "2026-01-05", 180_000, "2.41"), deliver("2", "2026-02-05", 60_000, "2.87")
    stock = Source(kind="inventory", series=SeriesName.of(tank))
    blend = Source(
        kind="blend", parts=[stock.model_copy(update={"share": Decimal(75)}), contract("3", "2026-04-01", share=25)]
    )
    market.approved(
        unit, methods={"oil": Method(price_unit="$/gallon", heat_content="0.125", day_ahead=[blend, stock])}
    )
    market.at("2026-04-01")
    deliver("3", "2026-03-10", 30_000, "3.025", Decimal(10_000))
    # 2.525 a gallon, then (2.525 × 10,000 + 3.025 × 30,000) ÷ 40,000 = 2.90, then 75% of that and 25% of 3.
    found = [ahead(unit, day).costed.cost.tfrc for day in ("2026-03-10", "2026-03-11", "2026-04-01")]
    assert found == [Decimal("20.2"), Decimal("23.2"), Decimal("23.4")]


def test_allowances_count_only_in_their_period_and_need_a_price_only_then(market):
    unit, nox = market.unit(), market.series("NOx", "$/ton")
    season = allowance("nox", "0.2", nox, season_opens="05-01", season_closes="09-30", last_day="2026-05-02")
    market.approved(unit, methods={"gas": Method(day_ahead=[contract("3")], emissions=[season])})
    assert ahead(unit, "2026-04-30").costed.cost.tfrc == 3
    assert "NOx allowances cannot be priced" in ahead(unit, "2026-05-01").costed.problem
    market.at("2026-04-28").settle({"2026-04-27": "1000"}, nox)
    assert [ahead(unit, f"2026-05-0{day}").costed.cost.tfrc for day in (1, 2, 3)] == [Decimal("3.1"), Decimal("3.1"), 3]


def test_co_fired_fuels_share_one_weighted_cost(market):
    unit = market.unit(fuels=["gas", "waste"])
    waste = Method(price_unit="$/ton", heat_content=10, cofiring_percent=70, day_ahead=[contract("-45")])
    market.approved(unit, methods={"gas": Method(cofiring_percent=30, day_ahead=[contract("4")]), "waste": waste})
    assert [ahead(unit, "2026-03-03", fuel=n).costed.cost.tfrc for n in (0, 1)] == [Decimal("-1.95")] * 2


@pytest.mark.parametrize(
    ("time", "days", "day", "runs"),
    [
        ("10:00", "daily", "2026-03-07", [(1, 10, 4), (11, 24, 3)]),
        ("10:01", "business", "2026-03-06", [(1, 11, 4), (12, 24, 3)]),
        ("10:00", "business", "2026-03-07", [(1, 24, 4)]),
        ("00:00", "daily", "2026-03-07", [(1, 24, 3)]),
        ("23:30", "daily", "2026-03-07", [(1, 24, 4)]),
    ],
)
def test_the_intraday_cost_is_in_force_from_the_daily_validation(market, time, days, day, runs):
    unit, method = market.unit(), Method(day_ahead=[contract("4")], intraday=[contract("3")])
    market.approved(unit, methods={"gas": method}, validation_time=time, validation_days=days)
    assert [(first, last, stage.costed.cost.tfrc) for first, last, stage in cost(unit, day).in_force()] == runs


def test_r13_compares_the_method_and_not_the_words_about_it(market):
    unit = market.unit()
    market.approved(unit, methods={"gas": Method(day_ahead=[contract("3")])})
    market.at("2026-04-01").approved(unit, reason="voluntary", methods={"gas": Method(day_ahead=[contract("4")])})
    market.at("2026-05-01")
    with pytest.raises(Refusal, match="can be filed from 2 Apr 2027"):
        market.submit(unit, reason="renewal", methods={"gas": Method(day_ahead=[contract("4.01")])})
    same = Method(day_ahead=[contract("4.00", key="other")], loss_percent="0")
    assert market.submit(unit, reason="renewal", methods={"gas": same}, pricing_point="Reworded").state == "submitted"


def test_a_method_cannot_name_another_sellers_series(market):
    theirs = prices.add_series(market.seller("Birch"), market.now, name="Theirs", source="Birch", unit="$/MMBtu")
    with pytest.raises(Refusal, match="only PJM's price series and your own"):
        market.submit(methods={"gas": Method(day_ahead=[index_source(theirs), contract("3")])})


def test_version_1_of_a_stored_method_reads_back_unchanged():
    series = {"id": 1, "name": "Hub", "unit": "$/MMBtu", "origin": "Made up"}
    stored = {
        "version": 1,
        "loss_percent": "1.8",
        "day_ahead": [{"kind": "index", "series": series, "lag_days": 2, "max_age_days": 7}],
        "charges": [{"kind": "transport", "amount": "100"}],
    }
    assert Method.model_validate(stored).model_dump(mode="json", exclude_unset=True) == stored
    with pytest.raises(ValueError, match="version"):
        Method.model_validate(stored | {"version": 2})
