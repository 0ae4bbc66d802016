from decimal import Decimal
from itertools import product

from reviews.offers.standing import timelines, with_standing
from units.registry.actions import PointChoice, assign_pricing_points
from units.registry.models import Unit


def test_lists_and_pages_give_a_dual_fuel_unit_the_same_standing_in_every_combination(market):
    wanted, covered = {}, {"gas": [], "oil": []}
    for gas, oil, curve in product(["policy", "point", None], ["policy", "point", None], [Decimal(10), None]):
        unit = market.unit(fuels=["gas", "oil"], priced=False, b=curve)
        for fuel, has in {"gas": gas, "oil": oil}.items():
            if has == "point":
                assign_pricing_points(market.pjm, market.now, unit, [PointChoice(fuel, market.index)])
            elif has == "policy":
                covered[fuel].append(unit)
        wanted[unit] = "policy" if gas == oil == "policy" else "temporary" if gas and oil and curve else "zero_only"
    wanted[market.unit(fuels=[], regulation_only=True)] = "exempt"
    for fuel, units in covered.items():
        market.approved(*units, fuels=[fuel])

    today = market.at("2026-03-03").today
    assert {unit: unit.standing for unit in with_standing(Unit.objects.all(), today)} == wanted
    assert {line.unit: line.on(today).standing for line in timelines(Unit.objects.all())} == wanted
