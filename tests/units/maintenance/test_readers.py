import re
from decimal import Decimal

import pytest

from fcp.tabular.errors import TableError
from fcp.tabular.reading import read_sheets
from fcp.tabular.writing import xlsx_bytes
from units.maintenance.history_reader import read_history
from units.maintenance.index_reader import MOST_VALUES, match_index, years_in


def index_of(data):
    records = match_index(read_sheets(data)).read(most=MOST_VALUES)
    years = years_in(records)
    if records.problems:
        raise TableError(records.problems[0])
    return {one.year: (str(one.value), one.partial) for one in years}


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (b'Made up\nYear,North\n2024,990\n2025,"1,010"', {2024: ("990", ""), 2025: ("1010", "")}),
        (b"Date,X,Note\n2024-07-01,5,final\n2025-07-01,6,", {2024: ("5", ""), 2025: ("6", "")}),
        (b"Quarter,Index\n2024 Q1,1\n2024Q2,2\nQ3 2024,3\n2024-Q4,5", {2024: ("2.75", "")}),
        (b"Year,Quarter,Index\n2024,1,1\n2024,2,2", {2024: ("1.5", "2 of 4 quarters")}),
        (b"Year or date,Period,Value\n2024,M01,1\n2024,M02,2\n2024,M13,9", {2024: ("1.5", "2 of 12 months")}),
        (
            b"DATE,X\n11/1/2024,1\n12/1/2024,2\n1/1/2025,4\n2/1/2025,.",
            {2024: ("1.5", "2 of 12 months"), 2025: ("4", "1 of 12 months")},
        ),
    ],
)
def test_index_layouts(data, expected):
    assert index_of(data) == expected


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"Year,Index\n2024,1\n2024,2", "gives 2024 again"),
        (b"Date,Index\n2024-03,1\nMar 2024,2", "also in row 2"),
        (b"Year,Index\n2024,0", "not above zero"),
        (b"Year,Index\n24,1\n2025,1", "Row 2, column A"),
        (b"Year,North,South\n2024,1,2", 'No column is headed "Index"'),
    ],
)
def test_index_faults(data, cause):
    with pytest.raises(TableError, match=cause):
        index_of(data)


@pytest.mark.real_data
def test_freds_monthly_and_daily_files(real_data):
    data = (real_data / "indexes/fred-ppiaco.csv").read_bytes()
    years, months = index_of(data), [Decimal(value) for value in re.findall(r"2022-\d\d-01,([\d.]+)", data.decode())]
    assert list(years) == list(range(1913, 2024))
    assert Decimal(years[2022][0]) == round(sum(months) / 12, 6)
    assert {year: partial for year, (_, partial) in years.items() if partial} == {2023: "10 of 12 months"}
    header, *days = (real_data / "indexes/fred-dbaa.csv").read_bytes().splitlines()
    daily = index_of(b"\n".join([header, *(day for day in days if day >= b"2024")]))
    assert [partial for _, partial in daily.values()] == ["", "2 Jan 2025 to 4 Dec 2025"]


def test_a_fleets_workbook_gives_only_this_units_rows():
    rows = [(101, 2024, 700.5, 300, 12), ("00102", 2024, "unknown", 1, 1), (101, 2025, 800, None, 9)]
    found = read_history(xlsx_bytes(["Unit ID", "Year", "Account 512 ($)", "513", "Starts"], rows), "00101")
    assert found.years == {
        2024: {"ferc_512": Decimal("700.5"), "ferc_513": 300, "starts": 12},
        2025: {"ferc_512": 800, "starts": 9},
    }
    assert found.notes == ["Left out 1 row of other units."]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"Unit,Year,Cost\nB,2024,1", "No row has the Unit ID A"),
        (b"Unit,Year,Cost\nA,2024,1\n,2025,1", "which unit"),
        (b"Year,Cost\n2024,1\n2024,2", "also in row 2"),
        (b"Year,Cost ($000)\n2024,1", "unscaled"),
        (b"Year,Cost,Fuel (gal)\n2024,1,1", "unscaled"),
        (b"Year,Cost,512,513\n2024,5,1,2", "not the sum"),
        (b"Year,Cost\n2024,(5)", "negative"),
        (b"Year,Cost,Starts\n2024,1,1.5", "whole number"),
        (b"Year,Spend\n2024,1", 'No column is headed "Cost"'),
    ],
)
def test_history_faults(data, cause):
    with pytest.raises(TableError, match=cause):
        read_history(data, "A")
