"""Every price here is made up."""

from datetime import date
from decimal import Decimal

import pytest

from fcp.tabular.errors import TableError
from fcp.tabular.writing import xlsx_bytes
from units.prices.batches import read_batch
from units.prices.changes import DeliveryRow
from units.prices.models import Series

LOT = DeliveryRow("2026-02-13 of 7500", date(2026, 2, 13), Decimal(7500), Decimal("3.25"))


def read(content, kind="deliveries"):
    data = content.encode() if isinstance(content, str) else content
    return read_batch(data, Series(name="Tank", unit="$/gallon", kind=kind), date(2026, 3, 2))


@pytest.mark.parametrize(
    "content",
    [
        'Tank log\n\nDate,Gallons,$/gal\n2/13/2026,"7,500",$3.25\nTotal,"7,500",\nSource: tickets, 2026\n',
        "Price per gallon;Qty;Delivery date;Driver\n3,25;7.500;13.02.2026;x\n",
        "Date,Quantity (gal),Unit price,Reference,UOM\n2026-02-13,7500.0,3.250,,gal\n",
        "Date,Quantity,Price\n,gal,$/gal\n2026-02-13,7500,3.25\n",
        xlsx_bytes(["Date", "Quantity", "Price"], [(LOT.day, 7500, 3.25)]),
    ],
    ids=["report", "decimal comma", "empty references", "units row", "workbook"],
)
def test_deliveries_as_people_save_them(content):
    batch = read(content)
    assert (batch.rows, batch.problems) == ([LOT], [])


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        ("Date,Quantity,Price ($/bbl)\n2026-02-13,5,3\n", "Row 1, column C"),
        ("Date,Quantity,Price (cents/gal)\n2026-02-13,5,3\n", "Row 1, column C"),
        ("Date,Quantity,Price\n,gal,$/lb\n2026-02-13,5,3\n", "Row 1, column C"),
        ("Date,Barrels,Price\n2026-02-13,5,3\n", "Row 1, column B"),
        ("Date,Quantity,Price,Currency\n2026-02-13,5,3,CAD\n", "Row 2, column D"),
        ("Date,Quantity,Price,Fuel\n2026-02-13,5,3,ULSD\n2026-02-14,5,3,Kerosene\n", "Row 3, column D"),
        ("Date,Quantity,Price,Ticket\n2026-02-13,5,3,a\n2026-02-14,5,3,A\n", "Row 3, column D"),
        ("Date,Quantity,Price,Ticket\n2026-02-13,5,3,a\n2026-02-14,5,3,\n", "Row 3, column D"),
        ("Date,Quantity,Price,On hand\n2026-02-13,5,3,9\n2026-02-13,6,3,\n", "Row 2, column D"),
        ("Date,Quantity,Price\n2026-03-03,5,3\n", "Row 2, column A"),
        ("Date,Quantity,Price\n2026-02-13,5,\n", "Row 2, column C"),
        ("Date,Quantity,Price\n2026-02-12,5,3.25\n2026-02-13,7,500,3.25\n", "Row 3 has more cells"),
    ],
)
def test_a_problem_names_its_place(content, problem):
    [found] = read(content).problems
    assert found.startswith(problem)


def test_derived_references_survive_sorting_and_keep_twin_deliveries_apart():
    lines = ["2026-02-13,7500,3.25", "2026-02-13,7500,3.25", "2026-02-13,7500,3.10", "2026-02-12,10,3"]
    one, two = (read("\n".join(["Date,Quantity,Price", *order])).rows for order in (lines, lines[::-1]))
    assert one == two
    assert len({row.reference for row in one}) == 4


def test_quotes_need_a_supplier_and_one_price_a_day():
    with pytest.raises(TableError, match='No column is headed "Supplier"'):
        read("Date,Price\n2026-02-13,3\n", "quotes")
    batch = read("Date,Price,Supplier\n2026-02-13,3,A\n2026-02-13,3.0,A\n2026-02-13,4,B\n", "quotes")
    assert batch.problems == ['Row 4, column A: "2026-02-13" has another quote in row 2. Keep the one to be used.']


def test_a_reference_in_another_code_page_is_refused_though_part_of_it_passes_for_utf8():
    with pytest.raises(TableError, match="Line 2 is in an encoding other than"):
        read(b"Date,Quantity,Price,Reference\n2026-02-13,5,3,\xb5\xb1\xc9\xb1\xbc\xb1\n")
