"""Reads a seller's file of quotes or of deliveries for one series."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from fcp.tabular.cells import plain, quoted
from fcp.tabular.records import Field, Record, Records, read_records
from units.prices import headings
from units.prices.changes import DeliveryRow, QuoteRow
from units.prices.models import Series, SeriesKind


def _field(key: str, kind: Any, names: str, *, required: bool = True) -> Field:
    return Field(key, kind, names.split(", "), required)


SHARED = [
    _field("price", "number", "Price, unit price, delivered price, unit cost, quoted price, quote, price per unit"),
    _field("uom", "text", "Unit of measure, uom, price unit, units", required=False),
    _field("currency", "text", "Currency, ccy", required=False),
    _field("fuel", "text", "Fuel, product, fuel type, commodity", required=False),
]
QUOTE_FIELDS = [
    _field("day", "date", "Operating Day, gas day, flow date, delivery date, day, date"),
    *SHARED,
    _field("supplier", "text", "Supplier, supplier name, vendor, counterparty, marketer, quoted by"),
]
DELIVERY_FIELDS = [
    _field("day", "date", "Delivery date, date delivered, date received, receipt date, date, day, delivered, received"),
    _field(
        "quantity", "number", "Quantity, qty, net quantity, volume, net gallons, gallons, barrels, tons, mmbtu, dth"
    ),
    *SHARED,
    _field(
        "reference",
        "text",
        (
            "Reference, ref, ref no, ticket, ticket no, ticket number, bol, bill of lading, invoice, invoice no, "
            "invoice number"
        ),
        required=False,
    ),
    _field("on_hand", "number", "Stock on hand, on hand, stock before, opening stock", required=False),
    _field("tank", "text", "Tank, stockpile", required=False),
]
OTHER_MEASURE = re.compile(r"\b(thousands?(?! cubic)|millions?(?! b)|000s?|[km]gal|[km]bbl|kt|lbs?|pounds?|kg|m3|l)\b")


@dataclass(frozen=True)
class Batch:
    rows: list[Any]
    problems: list[str]  # any one of them stops the import
    notes: list[str]


def header_for(series: Series) -> list[str]:
    """The headings of a template and of a download, which an import reads back."""
    price = f"Price ({series.unit})"
    if series.kind == SeriesKind.QUOTES:
        return ["Operating Day", price, "Supplier"]
    return ["Delivery date", f"Quantity ({series.per})", price, "Reference", f"Stock on hand ({series.per})"]


def read_batch(data: bytes, series: Series, today: date, *, date_order: str = "", decimal_mark: str = "") -> Batch:
    """Raises `TableError` if the file holds no such table, or reads in two ways."""
    of_quotes = series.kind == SeriesKind.QUOTES
    fields = QUOTE_FIELDS if of_quotes else DELIVERY_FIELDS
    found = read_records(data, fields, date_order=date_order or None, decimal_mark=decimal_mark or None, bare=_bare)
    _check_headings(found, series)
    _check_rows_agree(found, series)
    pairs: Sequence[tuple[Record, QuoteRow | DeliveryRow]] = _quotes(found) if of_quotes else _deliveries(found)
    rows = []
    for record, row in pairs:
        faults = row.faults(today)
        for key in faults.keys() & found.columns.keys():
            found.fault(record.row, key, faults[key])
        if not faults:
            rows.append(row)
    return Batch(rows, found.problems, found.notes)


def _bare(heading: str) -> str:
    name = re.sub(r"\b(usd|in)\b", " ", headings.UNIT.sub(" ", plain(heading)[:200].replace("_", " ")))
    name = re.sub(rf"^(quantity|qty|volume|(?:stock )?on hand)\W+{headings.QUANTITY.pattern}", r"\1", name)
    return "price" if "$" in heading and not re.search(r"\w", name) else name


def _check_headings(found: Records, series: Series) -> None:
    table, other_unit = found.table, f"is not in the unit of {series}, which is priced in {series.unit}."
    price = found.columns["price"].name
    titled = [unit for row in table.above for cell in row.filled() if (unit := headings.stated_unit(cell))]
    own = headings.stated_unit(price)
    for unit in [own] if own else titled:
        if unit.in_cents or unit.name != series.unit:
            found.fault(table.header, "price", other_unit if own else f"is under a title that {other_unit}")
    if OTHER_MEASURE.search(plain(price)):
        found.fault(table.header, "price", other_unit)
    if re.search(r"\b(total|extended)\b", plain(price)):
        found.fault(table.header, "price", f"must be the price of one {series.per}, not a total.")
    for key in found.columns.keys() & {"quantity", "on_hand"}:
        heading = plain(found.columns[key].name).replace("_", " ")
        measure = headings.QUANTITY.search(heading)
        stated = headings.stated_unit(f"per {measure[0]}") if measure else None
        if OTHER_MEASURE.search(heading) or (stated and stated.name != series.unit):
            found.fault(table.header, key, other_unit)
        if key == "on_hand" and re.search(r"\b(after|closing|ending)\b", heading):
            found.fault(table.header, key, "must be the stock just before the delivery.")


def _check_rows_agree(found: Records, series: Series) -> None:
    """One series is one fuel in one unit, so a file that mixes them would average unlike things."""
    expected = headings.stated_unit(series.unit)
    first: dict[str, str] = {}
    for record in found.records:
        for key in ("uom", "currency"):
            unit = headings.restated(expected, record.values[key] or "")
            if unit and (unit.in_cents or unit.name != series.unit):
                found.fault(record.row, key, f"is not the unit of {series}, which is priced in {series.unit}.")
        for key in ("fuel", "tank"):
            if (name := record.values.get(key)) and plain(first.setdefault(key, name)) != plain(name):
                complaint = (
                    f"differs from {quoted(first[key])} above. Split the file, or delete the column if all is one."
                )
                found.fault(record.row, key, complaint)


def _quotes(found: Records) -> list[tuple[Record, QuoteRow]]:
    by_day: dict[date, tuple[Record, QuoteRow]] = {}
    for record in found.records:
        quote = QuoteRow(*(record.values[key] for key in QuoteRow._fields))
        earlier, other = by_day.setdefault(quote.day, (record, quote))
        if other != quote:
            found.fault(record.row, "day", f"has another quote in row {earlier.row.number}. Keep the one to be used.")
    return list(by_day.values())


def _deliveries(found: Records) -> list[tuple[Record, DeliveryRow]]:
    pairs = [(one, DeliveryRow(*(one.values[key] for key in DeliveryRow._fields))) for one in found.records]
    if not any(row.reference for _, row in pairs):
        return _with_references(found, pairs)
    seen: dict[str, tuple[Record, DeliveryRow]] = {}
    for record, row in pairs:
        if not row.reference:
            found.fault(record.row, "reference", "gives no reference. Give one in every row, or in none.")
        elif (earlier := seen.setdefault(row.reference.casefold(), (record, row))[0]) is not record:
            found.fault(record.row, "reference", f"is also in row {earlier.row.number}. Each delivery needs its own.")
    return list(seen.values())


def _with_references(found: Records, pairs: list[tuple[Record, DeliveryRow]]) -> list[tuple[Record, DeliveryRow]]:
    """From the day and quantity, so that sorting or extending the file adds nothing and a new price is a correction."""
    on_day = Counter(row.day for _, row in pairs)
    alike: Counter[str] = Counter()
    named = []
    for record, row in sorted(pairs, key=lambda pair: (pair[1].day, pair[1].quantity, pair[1].price)):
        if row.on_hand is not None and on_day[row.day] > 1:
            complaint = "depends on the order of that day's deliveries. Give them references that sort in that order."
            found.fault(record.row, "on_hand", complaint)
        name = f"{row.day} of {row.quantity.normalize():f}"
        alike[name] += 1
        named.append((record, row._replace(reference=name if alike[name] == 1 else f"{name} ({alike[name]})")))
    return named
