from datetime import date
from decimal import Decimal

from fcp.calendar.business_days import Calendar
from reviews.demo.texts import allowance, index_source
from reviews.methods.example import Example
from reviews.methods.method import Charge, Method, Source, Stage
from reviews.offers.policy_cost import policy_cost
from reviews.offers.standing import timeline_of
from units.prices.books import Books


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
