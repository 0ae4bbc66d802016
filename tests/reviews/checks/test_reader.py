from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from fcp.tabular.errors import TableError
from fcp.tabular.writing import xlsx_bytes
from reviews.checks.offers import Offered, Unreadable
from reviews.checks.reader import OfferFile

POINTS = [(Decimal(50), Decimal("34.5")), (Decimal(100), Decimal("38.25"))]
OFFER = Offered("00123", date(2026, 3, 4), POINTS, Decimal(1250), fuel="gas", hours=(1, 10))
WIDE = "Unit ID,Operating Day,Hours ending,Fuel,No-load,MW 1,Price 1,MW 2,Price 2\n"
LONG = "Unit,Day,From hour,To hour,Fuel,No load ($/h),MW,Price ($/MWh)\n"


def read(text):
    return list(OfferFile(text.encode() if isinstance(text, str) else text))


@pytest.mark.parametrize(
    "saved",
    [
        WIDE + '00123,2026-03-04,1-10,Natural gas,"1,250",50,$34.50,100,38.25',
        WIDE.replace(",", ";") + "00123;4 Mar 2026;HE 1 to 10;GAS;1.250;50;34,5;100;38,25",
        LONG + "00123,2026-03-04,1,10,gas,,100,38.25\n00123,2026-03-04,1,10,gas,1250,50,34.5",
        xlsx_bytes(WIDE.strip().split(","), [["00123", OFFER.day, "1-10", "gas", 1250, 50, 34.5, 100, 38.25]]),
    ],
    ids=["wide", "european", "long", "workbook"],
)
def test_each_layout_gives_the_same_offer(saved):
    assert [replace(offered, place="") for offered in read(saved)] == [OFFER]


def test_a_row_that_cannot_be_read_is_kept_and_names_its_cell():
    good = ["A", "2026-03-04", "", "gas", "400", "50", "34.5", "100", "38.25"]
    faults = [
        (0, ""),
        (1, "soon"),
        (2, "10-Jan"),
        (2, "25"),
        (3, "wind"),
        (4, "#N/A"),
        (4, "NaN"),
        (6, "abc"),
        (7, ""),
        (8, ""),
    ]
    rows = [good] * 9 + [[*good[:at], cell, *good[at + 1 :]] for at, cell in faults] + [[*good[:-1], "38", "25"]]
    *bad, slipped = read(WIDE + "\n".join(map(",".join, rows)))[9:]
    places = [f"Row {n}, column {'ABCDEFGHI'[at]}" for n, (at, _) in enumerate(faults, 11)]
    assert [row.why.partition(":")[0] for row in bad] == places
    assert "Row 21 has more cells than the header" in slipped.why


def test_a_long_offer_does_not_pass_on_some_of_its_rows():
    rows = [
        "A,2026-03-04,,,,1,50,1.5",
        "A,2026-03-44,,,,1,100,99.5",
        "B,2026-03-04,,,,1,50,1.5",
        "B,2026-03-04,,,,2,60,2.5",
    ]
    partial, stray, twice = read(LONG + "\n".join(rows))
    assert "row 3 cannot be read" in partial.why and isinstance(stray, Unreadable)
    assert twice.why == "Row 5 gives another no-load cost than row 4 of the same offer."


@pytest.mark.parametrize(
    ("saved", "cause"),
    [
        ("Date,Price\n2026-03-04,3", "No row has the headings"),
        (WIDE, "no offers under them"),
        ("Unit,Day,MW 1,Price 1,MW 2\nA,2026-03-04,1,1,2", "has no column to go with it"),
        ("Unit,Day,MW 1,Price 1,MW 11,Price 11\nA,2026-03-04,1,1,2,2", "from 1 to 10"),
        ("Unit,Day,MW,Price\nA,03/04/2026,1,1", "could be 4 March 2026 or 3 April 2026"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(saved, cause):
    with pytest.raises(TableError, match=cause):
        read(saved)
