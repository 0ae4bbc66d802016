"""The numerical example as a workbook, in which every step is a live formula on the marked inputs."""

import io
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import ceil
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from fcp import words
from reviews.methods.example import Example, FuelFigures, PricePart
from reviews.methods.formulas import Formula, at_least_zero, least, number, round_to, total, weighted_average
from units.costs.fuel_cost import POUNDS_PER_TON
from units.costs.offer import ADDER_CAP, ADDER_CEILING, ADDER_RATE

LABEL, FIGURE, WEIGHT, HOW = range(4)
WIDTHS = (58, 18, 14, 66)  # in characters
LINE_POINTS = 15
STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "heading": {"bold": True, "bg_color": "#DDE3EA", "top": 1},
    "columns": {"italic": True, "align": "right"},
    "text": {"text_wrap": True, "num_format": "@"},
    "how": {"text_wrap": True, "font_color": "#555555", "indent": 1},
    "input": {"font_color": "#0000FF", "bg_color": "#FFF8DC", "border": 1, "border_color": "#999999"},
    "step": {"num_format": "#,##0.00####"},
    "2 places": {"bold": True, "num_format": "#,##0.00"},
    "4 places": {"bold": True, "num_format": "#,##0.0000"},
}
Cell = Formula  # one that is only a cell's address
Figure = Decimal | Fraction | int | Formula  # an input, unless it is a formula


class Sheet:
    """Written from the top down. Each figure comes back as its cell, for later formulas."""

    def __init__(self, book: Any) -> None:
        self.sheet, self.row = book.add_worksheet("Numerical example"), -1
        self.styles = {name: book.add_format({"valign": "top", **style}) for name, style in STYLES.items()}
        for column, width in enumerate(WIDTHS):
            self.sheet.set_column(column, column, width)
        self.sheet.hide_gridlines(2)
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)

    def line(self, text: str, style: str = "text") -> None:
        self.row += 1
        self.sheet.merge_range(self.row, LABEL, self.row, HOW, "", self.styles[style])
        self._text(LABEL, text, style)
        if len(text) > sum(WIDTHS):  # merged cells do not grow by themselves
            self.sheet.set_row(self.row, LINE_POINTS * ceil(len(text) / sum(WIDTHS)))

    def heading(self, text: str) -> None:
        self.row += 1
        self.line(text, "heading")

    def figure(self, label: str, figure: Figure, how: str = "", style: str = "step") -> Cell:
        self.row += 1
        self._text(LABEL, label, "text")
        if how:
            self._text(HOW, how, "how")
        return self._write(FIGURE, figure, style)

    def result(self, label: str, cell: Cell, places: int = 2) -> None:
        self.figure(label, round_to(cell, places), style=f"{places} places")

    def average(self, label: str, columns: tuple[str, str], rows: Sequence[tuple[str, Figure, Figure]]) -> Cell:
        self.row += 1
        for column, name in zip((FIGURE, WEIGHT), columns, strict=True):
            self._text(column, name, "columns")
        values, weights = [], []
        for name, value, weight in rows:
            values.append(self.figure(name, value))
            weights.append(self._write(WEIGHT, weight))
        return self.figure(label, weighted_average(values, weights), f"average, weighted by {columns[1].lower()}")

    def _text(self, column: int, text: str, style: str) -> None:
        # XlsxWriter would take text that begins with <r> for its own markup.
        self.sheet.write_string(self.row, column, f" {text}" if text.startswith("<r>") else text, self.styles[style])

    def _write(self, column: int, figure: Figure, style: str = "step") -> Cell:
        address = xl_rowcol_to_cell(self.row, column)
        if isinstance(figure, Formula):
            self.sheet.write_formula(address, f"={figure.text}", self.styles[style], float(figure.value))
            return Cell(address, figure.value)
        self.sheet.write_number(address, float(figure), self.styles["input"])
        return Cell(address, Fraction(figure))


@dataclass(frozen=True)
class Costs:
    start: Cell | None
    no_load: Cell
    prices: list[Cell]


def workbook(example: Example) -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        sheet = Sheet(book)
        sheet.line(f"Numerical example: {example.label}", "title")
        sheet.line(f"For {example.unit}, on Operating Day {words.day(example.day)}.")
        sheet.line(
            "Inputs are the boxed cells, in blue on yellow. Change one, and every step below it follows. "
            "Nothing is rounded until the results at the end."
        )
        fuel, emissions = _burned(sheet, example.fuels)
        sheet.heading("Total Fuel Related Cost (Manual 15 §2.2.3)")
        tfrc = sheet.figure("Fuel and allowances, $/MMBtu", fuel + emissions, "fuel cost + emissions cost")
        costs = _offer(sheet, example, tfrc)
        if example.ten_percent:
            costs = _with_adder(sheet, costs)

        sheet.heading("Results")
        sheet.line("Rounded half away from zero. The inner ROUND only clears the spreadsheet's binary error.")
        sheet.result("Fuel cost, $/MMBtu", fuel, 4)
        sheet.result("Emissions cost, $/MMBtu", emissions, 4)
        sheet.result("Total Fuel Related Cost, $/MMBtu", tfrc, 4)
        if costs.start:
            sheet.result("Start-up cost, $", costs.start)
        sheet.result("No-load cost, $/h", costs.no_load)
        for n, price in enumerate(costs.prices, 1):
            sheet.result(f"Incremental price at output {n}, $/MWh", price)
    return output.getvalue()


def _burned(sheet: Sheet, fuels: list[FuelFigures]) -> tuple[Cell, Cell]:
    """The fuel cost and the emissions cost of all that is burned together."""
    each = [(fuel, _delivered(sheet, fuel), _allowances(sheet, fuel)) for fuel in fuels]
    if len(each) == 1:
        return each[0][1:]
    sheet.heading("Co-firing (Manual 15 §2.2.2)")
    shares = [sheet.figure(f"{fuel.label}: share of the heat, %", fuel.share) for fuel in fuels]
    columns = ("$/MMBtu", "Share, %")
    costs = [(fuel.label, cost, share) for (fuel, cost, _), share in zip(each, shares, strict=True)]
    emissions = [(fuel.label, cost, share) for (fuel, _, cost), share in zip(each, shares, strict=True)]
    return (
        sheet.average("Co-fired fuel cost, $/MMBtu", columns, costs),
        sheet.average("Co-fired emissions cost, $/MMBtu", columns, emissions),
    )


def _delivered(sheet: Sheet, fuel: FuelFigures) -> Cell:
    sheet.heading(f"{fuel.label}: from price to delivered cost (Manual 15 §2.2.2)")
    for tried in fuel.tried:
        sheet.line(f"{tried.source}: {'used' if tried.used else 'not used'}. {tried.note}")
    unit = fuel.price_unit
    if len(fuel.parts) == 1:
        price = _price(sheet, "Price", unit, fuel.parts[0])
    else:
        parts = []
        for n, part in enumerate(fuel.parts, 1):
            sheet.line(f"Part {n} of the blend: {part.note}")
            parts.append((f"Part {n}", _price(sheet, f"Price of part {n}", unit, part), part.share))
        price = sheet.average(f"Blended price, {unit}", (unit, "Share, %"), parts)
    heat = sheet.figure("Heat content, MMBtu per priced unit", fuel.heat_content)
    loss = sheet.figure("Pipeline loss, %", fuel.loss_percent)
    charges = [sheet.figure(f"{name}, $/MMBtu", amount) for name, amount in fuel.charges]
    cost = total([price / heat / (number(1) - loss / number(100)), *charges])
    return sheet.figure("Delivered cost, $/MMBtu", cost, "price ÷ heat content ÷ (1 − loss) + charges")


def _price(sheet: Sheet, name: str, unit: str, part: PricePart) -> Cell:
    label = f"{name}, {unit}"
    if len(part.lots) == 1:
        return sheet.figure(label, part.lots[0].price)
    return sheet.average(label, (unit, "Quantity"), [(lot.label, lot.price, lot.quantity) for lot in part.lots])


def _allowances(sheet: Sheet, fuel: FuelFigures) -> Cell:
    sheet.heading(f"{fuel.label}: emission allowances (Manual 15 §2.2.5)")
    costs = []
    for allowance in fuel.allowances:
        rate = sheet.figure(f"{allowance.label} rate, lb/MMBtu", allowance.lb_per_mmbtu)
        price = sheet.figure(f"{allowance.label} allowance price, $/ton", allowance.price_per_ton)
        how = f"rate × price ÷ {POUNDS_PER_TON} lb/ton"
        costs.append(sheet.figure(f"{allowance.label} cost, $/MMBtu", rate * price / number(POUNDS_PER_TON), how))
    how = "the sum of the costs above" if costs else "none counts on this day"
    return sheet.figure("All allowances, $/MMBtu", total(costs), how)


def _offer(sheet: Sheet, example: Example, tfrc: Cell) -> Costs:
    sheet.heading(f"The unit and its {example.shape} offer (Manual 15 §2.3 to §2.5)")
    factor = sheet.figure("Performance factor", example.performance_factor)
    rate = sheet.figure("Cost of heat, $/MMBtu", factor * tfrc, "performance factor × fuel and allowances")
    a = sheet.figure("a: no-load heat, MMBtu/h", example.heat_input["a"])
    b = sheet.figure("b: MMBtu/MWh", example.heat_input["b"])
    c = sheet.figure("c: MMBtu/h per MW²", example.heat_input["c"])
    outputs, totals = [], []
    for n, output in enumerate(example.mw, 1):
        outputs.append(mw := sheet.figure(f"Output {n}, MW", output))
        heat = sheet.figure(f"Heat input at output {n}, MMBtu/h", a + b * mw + c * mw * mw, "a + b × MW + c × MW²")
        totals.append(sheet.figure(f"Total cost at output {n}, $/h", heat * rate, "heat input × cost of heat"))
    start = _start(sheet, example.start, rate) if example.start else None

    sheet.heading("No-load and incremental prices")
    if example.shape == "block":
        price = sheet.figure(_price_label(1), totals[0] / outputs[0], "total cost ÷ MW")
        return Costs(start, sheet.figure("No-load, $/h", number(0), "a block's price holds all of its cost"), [price])
    if example.shape == "sloped":
        slopes = [(b + number(2) * c * mw) * rate for mw in outputs]
        how = "(b + 2 × c × MW) × cost of heat"
        prices = [sheet.figure(_price_label(n), slope, how) for n, slope in enumerate(slopes, 1)]
        how = "total cost − price × MW, at the first output"
        return Costs(start, sheet.figure("No-load, $/h", totals[0] - prices[0] * outputs[0], how), prices)
    no_load = sheet.figure("No-load, $/h", a * rate, "a × cost of heat")
    prices = [sheet.figure(_price_label(1), (totals[0] - no_load) / outputs[0], "(total cost − no-load) ÷ MW")]
    for i in range(1, len(outputs)):
        step = (totals[i] - totals[i - 1]) / (outputs[i] - outputs[i - 1])
        prices.append(sheet.figure(_price_label(i + 1), step, "rise in total cost ÷ rise in MW"))
    return Costs(start, no_load, prices)


def _start(sheet: Sheet, start: dict[str, Decimal], rate: Cell) -> Cell:
    sheet.heading("Start-up")
    fuel = sheet.figure("Start fuel, MMBtu", start["fuel_mmbtu"])
    service = sheet.figure("Station service, MWh", start.get("station_service_mwh", 0))
    price = sheet.figure("Station service rate, $/MWh", start.get("station_service_rate", 0))
    cost, how = fuel * rate + service * price, "start fuel × cost of heat + station service × its rate"
    if "maintenance" in start:
        cost, how = cost + sheet.figure("Start maintenance, $", start["maintenance"]), f"{how} + maintenance"
    return sheet.figure("Start cost, $", cost, how)


def _with_adder(sheet: Sheet, costs: Costs) -> Costs:
    sheet.heading("The ten percent adder (Manual 15 §2.9)")
    rate = sheet.figure("Adder, as a fraction", ADDER_RATE)
    cap = sheet.figure("Most that it adds to a price, $/MWh", ADDER_CAP)
    ceiling = sheet.figure("Highest price that it may reach, $/MWh", ADDER_CEILING)

    def added(label: str, cost: Cell, adder: Formula, how: str) -> Cell:
        return sheet.figure(f"{label}, with the adder", cost + at_least_zero(adder), how)

    plain, capped = "a positive cost gains the adder", "a positive price gains the adder, within both limits"
    return Costs(
        costs.start and added("Start cost, $", costs.start, costs.start * rate, plain),
        added("No-load, $/h", costs.no_load, costs.no_load * rate, plain),
        [
            added(_price_label(n), price, least(price * rate, cap, ceiling - price), capped)
            for n, price in enumerate(costs.prices, 1)
        ],
    )


def _price_label(n: int) -> str:
    return f"Price at output {n}, $/MWh"
