from datetime import date
from decimal import Decimal

import pytest

from fcp.refusal import Refusal
from reviews.offers.standing import timeline_of
from units.prices.actions import add_series
from units.registry import actions
from units.registry.models import Unit


def test_bad_details_are_refused_beside_their_field(market):
    for field, details in [
        ("code", {"code": " "}),
        ("fuels", {"fuels": []}),
        ("fuels", {"fuels": ["peat"]}),
        ("min_mw", {"min_mw": Decimal(-1)}),
        ("max_mw", {"max_mw": Decimal(49)}),
        ("performance_factor", {"performance_factor": Decimal(0)}),
        ("start_fuel_mmbtu", {"start_fuel_mmbtu": Decimal(-1)}),
        ("start_fuel_mmbtu", {"station_service_mwh": Decimal(2)}),
        ("station_service_mwh", {"start_fuel_mmbtu": Decimal(0), "station_service_mwh": Decimal(-1)}),
        ("b", {"b": None}),
        ("b", {"b": Decimal(-20)}),
        ("outputs", {"outputs": [Decimal(80), Decimal(60)]}),
        ("outputs", {"outputs": [Decimal(101)]}),
        ("outputs", {"shape": "block", "outputs": [Decimal(60), Decimal(80)]}),
    ]:
        with pytest.raises(Refusal) as refusal:
            market.unit(**details)
        assert refusal.value.field == field, details
    assert not Unit.objects.exists()


def test_a_unit_id_keeps_its_zeros_and_is_registered_once_in_any_case(market):
    market.unit(code="00123a")
    other = market.unit(seller="Birch", code="00123")
    with pytest.raises(Refusal, match="00123A is already registered"):
        market.change_unit(other, code="00123A")
    assert other.code == "00123"


def test_only_its_seller_changes_a_unit_and_saving_it_unchanged_records_nothing(market):
    unit = market.unit()
    for user in (market.seller("Birch"), market.pjm, market.mmu):
        with pytest.raises(Refusal, match="Only the Market Seller"):
            actions.change_unit(user, market.now, unit, actions.details_of(unit))
    market.change_unit(unit)
    market.assign_points(unit)
    assert (unit.specifications.count(), unit.pricing_points.count()) == (1, 1)


def test_a_point_a_curve_and_a_new_fuel_each_count_from_the_day_entered(market):
    unit = market.unit(priced=False)
    market.at("2026-03-04").assign_points(unit)
    market.at("2026-03-06").change_unit(unit, b=Decimal(10))
    market.at("2026-03-09").approved(unit)
    market.at("2026-03-12").change_unit(unit, fuels=["oil", "gas"])
    stretches = timeline_of(unit).stretches(date(2026, 3, 1), date(2026, 3, 31))
    assert [(stretch.first_day.day, stretch.standing) for stretch in stretches] == [
        (1, "zero_only"),
        (6, "temporary"),
        (10, "policy"),
        (12, "zero_only"),
    ]


def test_an_index_priced_by_volume_needs_a_heat_content(market):
    unit = market.unit(fuels=["oil"], priced=False)
    series = add_series(market.pjm, market.now, name="Test Harbour", source="Made up", unit="$/gallon")

    def assign(fuel, **choice):
        actions.assign_pricing_points(market.pjm, market.now, unit, [actions.PointChoice(fuel, series, **choice)])

    with pytest.raises(Refusal, match="MMBtu in one gallon"):
        assign("oil")
    with pytest.raises(Refusal, match="does not burn natural gas"):
        assign("gas", heat_content=Decimal(1))
    assign("oil", heat_content=Decimal("0.138"))
    assert unit.pricing_points.get().heat_content == Decimal("0.138")
