import io
import re
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

import openpyxl
import pytest

from reviews.demo.texts import allowance, index_source
from reviews.methods.example import Example, FuelFigures
from reviews.methods.method import Method
from reviews.methods.workbook import workbook
from reviews.policies import filing
from units.costs.errors import parse
from units.costs.fuel_cost import FuelCostInput, fuel_cost
from units.costs.registry import calculate

FUNCTIONS = {
    "MIN": min,
    "MAX": max,
    "SUM": sum,
    "SUMPRODUCT": lambda values, weights: sum(v * w for v, w in zip(values, weights, strict=True)),
    "ROUND": lambda value, places: float(Decimal(repr(value)).quantize(Decimal(10) ** -places, ROUND_HALF_UP)),
}


def opened(example, **options):
    return openpyxl.load_workbook(io.BytesIO(workbook(example)), **options).active


def recalculated(sheet):
    """Works each formula in binary floats, as a spreadsheet does. One that looks further down fails."""
    values = {}
    scope = FUNCTIONS | {"run": lambda cells: [values[cell.coordinate] for (cell,) in sheet[cells]]}
    for row in sheet.iter_rows():
        for cell in row:
            if cell.data_type == "f":
                formula = re.sub(r"\w+:\w+", r"run('\g<0>')", cell.value[1:])
                cell.value = eval(formula, scope, values)
            values[cell.coordinate] = cell.value
    return sheet


def beside(sheet, label):
    return next(row[1] for row in sheet.iter_rows() if row[0].value == label)


def results(sheet):
    first = beside(sheet, "Fuel cost, $/MMBtu").row
    return [Decimal(repr(cell.value)) for cell in sheet["B"][first - 1 :]]


def on_the_page(example):
    offer = example.offer
    figures = [example.fuel_cost, example.emissions_cost, example.tfrc, offer.start_cost, offer.no_load, *offer.prices]
    return [figure for figure in figures if figure is not None]


def part(*lots, share=100):
    lots = [{"label": f"Lot {n}", "price": price, "quantity": quantity} for n, (price, quantity) in enumerate(lots)]
    return {"note": "Made up.", "share": share, "lots": lots}


def fuel(*parts, **more):
    plain = {"label": "Gas", "price_unit": "$/MMBtu", "tried": [], "heat_content": 1, "loss_percent": 0}
    return FuelFigures(**plain | {"charges": [], "allowances": [], "share": 100, "parts": parts} | more)


def worked(*fuels, **unit):
    """An example whose figures come from the calculators."""

    def average(lots):
        return sum(Fraction(lot.price * lot.quantity) for lot in lots) / Fraction(sum(lot.quantity for lot in lots))

    given = [
        {
            "price": [{"price": average(each.lots), "weight": each.share} for each in one.parts],
            "heat_content": one.heat_content,
            "loss_percent": one.loss_percent,
            "mmbtu": one.share,
            "charges": [{"kind": "basis", "amount": amount} for _, amount in one.charges],
            "emissions": [{"pollutant": "co2", **each.model_dump(exclude={"label"})} for each in one.allowances],
        }
        for one in fuels
    ]
    day = date(2026, 3, 2)
    cost = fuel_cost(parse(FuelCostInput, {"operating_day": day, "fuels": given}))
    unit = UNIT | unit
    offer = calculate("offer", unit | {"fuel_and_allowances": cost.fuel_and_allowances})
    return Example(day=day, unit="Test", fuel="gas", fuels=fuels, offer=offer, **unit, **cost.model_dump())


UNIT = {
    "heat_input": {"a": "306.744", "b": "9.6894", "c": "0.00156"},
    "performance_factor": "1.02",
    "shape": "stepped",
    "mw": [50, 160, 310],
    "start": {"fuel_mmbtu": 200, "station_service_mwh": "3.5", "station_service_rate": "31.17"},
    "ten_percent": False,
}
FLAT = {"heat_input": {"a": 1, "b": 1, "c": 0}, "performance_factor": 1, "start": {"fuel_mmbtu": 1}}
CO2 = {"label": "CO₂", "lb_per_mmbtu": 117, "price_per_ton": "21.03"}
GAS = fuel(part(("3.917", 1)), loss_percent="1.7", charges=[("Basis", "-0.21"), ("Transport", "0.4")], allowances=[CO2])
STOCK = [("2.41666666666666666667", 90000), ("2.63", 42000), ("2.2", 7000)]
OIL = fuel(part(*STOCK), label="Oil", price_unit="$/gal", heat_content="0.138")
EXAMPLES = {
    "stepped": worked(GAS),
    "sloped": worked(GAS, shape="sloped"),
    "sloped from zero": worked(GAS, shape="sloped", mw=[0, 100], start=None),
    "block": worked(GAS, shape="block", mw=[70], ten_percent=True),
    "inventory": worked(OIL),
    "blend": worked(fuel(part(*STOCK, share=70), part(("2.9", 1), share=30), heat_content="0.138")),
    "co-fired": worked(GAS.model_copy(update={"share": Decimal(35)}), OIL.model_copy(update={"share": Decimal(65)})),
    "negative": worked(fuel(part(("-4.25", 1))), ten_percent=True),
    "adder": worked(GAS, ten_percent=True),
    "adder at its limits": worked(
        fuel(part((100, 1))),
        heat_input={"a": 9, "b": 0, "c": "0.05"},
        shape="sloped",
        mw=[50, 150, 191, 250],
        ten_percent=True,
    ),
    "half a cent": worked(fuel(part(("1.005", 1))), **FLAT),
    "half a cent below zero": worked(fuel(part(("-8.325", 1))), **FLAT),
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_formulas_and_the_stored_values_give_the_figures_on_the_page(name):
    example = EXAMPLES[name]
    assert results(recalculated(opened(example))) == on_the_page(example)
    assert results(opened(example, data_only=True)) == on_the_page(example)


@pytest.mark.parametrize("name", ["adder at its limits", "stepped", "blend", "co-fired"])
def test_every_number_is_a_marked_input_that_moves_a_result(name):
    example = EXAMPLES[name]
    inputs = [cell for row in opened(example) for cell in row if cell.data_type == "n" and cell.value is not None]
    assert len(inputs) > 10
    for cell in inputs:
        assert cell.border.left.style
        sheet = opened(example)
        sheet[cell.coordinate] = cell.value * 1.1 + 1
        assert results(recalculated(sheet)) != on_the_page(example), sheet.cell(cell.row, 1).value


def test_a_changed_price_gives_what_the_calculators_give():
    sheet = opened(worked(fuel(part((3, 1))), ten_percent=True))
    beside(sheet, "Price, $/MMBtu").value = 13.2
    assert results(recalculated(sheet)) == on_the_page(worked(fuel(part(("13.2", 1))), ten_percent=True))


@pytest.mark.parametrize("text", ["=1+1", "{=1+1}", "<r><t>&</t></r>", "https://example.com", "007"])
def test_users_text_stays_text(text):
    example = EXAMPLES["inventory"].model_copy(deep=True)
    example.fuels[0].parts[0].lots[0].label = text
    (cell,) = [cell for cell in opened(example)["A"] if str(cell.value).strip() == text]
    assert (cell.data_type, cell.hyperlink) == ("s", None)


def test_a_filed_example_names_its_source_and_agrees_with_the_page(market):
    co2 = market.series("=CO2", "$/ton")
    market.settle({"2026-02-27": "3.92"}), market.settle({"2026-02-27": "20"}, co2)
    method = Method(day_ahead=[index_source(market.index)], emissions=[allowance("co2", "117", co2)], ten_percent=True)
    policy = market.draft(market.unit(start_fuel_mmbtu=Decimal(200)), methods={"gas": method})
    filing.submit(market.owner(policy), market.now, policy, accept_gaps=True)
    example = Example.model_validate(policy.revision.examples[0])
    sheet = recalculated(opened(example))
    assert results(sheet) == on_the_page(example)
    assert any("Test Hub settled at $3.92" in str(cell.value) for cell in sheet["A"])
