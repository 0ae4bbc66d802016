from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fcp.tabular.dates import Dates
from fcp.tabular.errors import AmbiguityError, TableError
from fcp.tabular.numbers import Numbers
from fcp.tabular.sheets import Row, Sheet, Table

seeded = settings(derandomize=True, database=None, deadline=None)


def read(parser, cells, option=None):
    rows = [Row(number, [cell]) for number, cell in enumerate(cells, 2)]
    reader = parser(Table(Sheet("", rows), [], Row(1, ["Heading"]), rows).columns[0], option)
    return [reader.read(row) for row in rows]


@pytest.mark.parametrize(
    "cell",
    [
        *["2024-01-16", "2024/1/16", "20240116", 20240116.0, "1/16/2024", "16.01.2024", "1/16/24", "16-Jan-24"],
        *["Jan 16, 2024", "Tuesday, January 16th, 2024", "1/16/2024 12:00:00 AM", "2024-01-16T00:00:00Z"],
        *["2024-01-16 14:30:00-05:00", "２０２４-01-16"],
    ],
)
def test_spellings_of_a_date(cell):
    assert read(Dates, [cell, ""]) == [date(2024, 1, 16), None]


def test_one_date_settles_the_column_and_an_option_settles_the_rest():
    assert read(Dates, ["01/02/2024", "13/02/2024"], "mdy")[0] == date(2024, 2, 1)
    assert read(Dates, ["01/02/2024", "01/13/2024"])[0] == date(2024, 1, 2)
    assert read(Dates, ["01/02/2024"], "dmy") == [date(2024, 2, 1)]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["01/01/2024", "01/02/2024"], "Row 3, column A.*2 January 2024 or 1 February 2024"),
        (["01/13/2024", "14/01/2024"], "Row 3, column A.*row 2"),
        (["45303"], "Row 2, column A.*1900 or 1904"),
        (["24/01/15", "24/01/16", "24/01/17"], "year first or last"),
        ([date(2024, 11, 1), date(2024, 12, 1), "13/01/2024"], "swapped"),
        (["2024-01-16T02:00:00Z"], "New York"),
        *(([cell], "not a date") for cell in ["2024-02-30", "0224-01-16", "Jan 2024", "2024", "soon", 3.25]),
    ],
)
def test_unclear_dates_are_refused(cells, cause):
    with pytest.raises(TableError, match=cause):
        read(Dates, cells)


@pytest.mark.parametrize(
    ("cells", "first"),
    [
        *(([cell], "-1.25") for cell in ["-1.25", "−1.25", "(1.25)", "1.25-", "-$1.25", "$-1.25", "-1,25", -1.25]),
        *(([cell], "1234.5") for cell in ["1,234.50", "1.234,5", "1\u00a0234,5", "1.2345E+03", "1234.5 USD"]),
        (["2.4199999999999999"], "2.42"),
        (["2.345"], "2.345"),
        (["0,345"], "0.345"),
        (["2,345", "2,5"], "2.345"),
        (["2,345", "980.5"], "2345"),
        (["2.345", "980,5"], "2345"),
    ],
)
def test_spellings_of_a_number(cells, first):
    assert read(Numbers, cells)[0] == Decimal(first)


def test_marks_for_no_value():
    assert read(Numbers, ["", ".", "NA", "n/a", "#N/A", "--"]) == [None] * 6


@pytest.mark.parametrize("cell", ["about 3", "inf", "1e99", "3%", "€3", "1.2.3", "3$5", "--3", "3.2¹", "3 4", "1_0"])
def test_other_cells_are_not_numbers(cell):
    with pytest.raises(TableError, match="Row 2, column A"):
        read(Numbers, [cell])


def test_an_unclear_mark_needs_the_option():
    with pytest.raises(AmbiguityError, match=r"Row 2, column A.*2\.345 or 2345") as caught:
        read(Numbers, ["2,345", "3"])
    assert caught.value.setting == "decimal_mark"
    assert read(Numbers, ["2,345"], ",") == [Decimal("2.345")]
    assert read(Numbers, ["2,345"], ".") == [2345]


@pytest.mark.parametrize("cells", [["3.25", "3.30", "3,275"], ["3,25", "3,30", "3.275"], ["3.25", "3.30", "3,27"]])
def test_a_stray_mark_never_makes_thousands(cells):
    with pytest.raises(TableError, match="Row 4, column A"):
        read(Numbers, cells)


@seeded
@given(st.lists(st.decimals(-(10**7), 10**7, places=2), min_size=1), st.booleans())
def test_amounts_read_back_in_either_convention(amounts, european):
    marks = str.maketrans(",.", ".," if european else ",.")
    assert read(Numbers, [f"{amount:,f}".translate(marks) for amount in amounts]) == amounts


@seeded
@given(st.lists(st.dates(date(1990, 1, 1), date(2060, 1, 1)), min_size=1), st.sampled_from(["%m/%d/%Y", "%d.%m.%Y"]))
def test_dates_are_read_rightly_or_refused(days, form):
    try:
        assert read(Dates, [day.strftime(form) for day in days]) == days
    except AmbiguityError:
        assert all(day.day <= 12 for day in days)
