import pytest

from fcp.tabular.alignment import Alignment
from fcp.tabular.errors import TableError
from fcp.tabular.reading import read_sheets
from fcp.tabular.sheets import find_table


def problems(header, *rows):
    content = "\n".join([header, *rows]).replace("@", "2026-01-13")
    table = find_table(read_sheets(content.encode())[0], {"day": ["date"]})
    alignment, found = Alignment(table), []
    for row in table.rows:
        try:
            alignment.check(row)
        except TableError as error:
            found.append(str(error))
    return found


@pytest.mark.parametrize(
    ("header", "good", "bad", "cause"),
    [
        ("Date,Price,Notes", "@,3.5,", "@,3,25", '"3,25" may be one number'),
        ("Date,Price,Notes", "@,3", "@,-$3,25", "may be one number"),
        ("Date,Price,Notes", "@,950.5", "@,1,050.25", "may be one number"),
        ("Date,Price,", "@,3.5,", "@,3,25", "may be one number"),
        ("Date,Price,Checked by", "@,3.5,desk", "@,3,25", "may be one number"),
        ("Date,Price,Volume", "@,3.5", "@,3,25", "may be one number"),
        ("Date,Price,Volume,Notes", "@,3.5,900,", "@,3,25,900", "may be one number"),
        ("Date,North,South", "@,3.5,", "@,3,25,", "more cells"),
        ("Date,Price,Notes", "@,3.5,", "@,3,25,cold", "more cells"),
        ("Date,Hub,Price,Notes", "@,North,3.5,", "@,Zone,6,3.25,", "more cells"),
        ("Date;Price", "@;3,5", "@;7;3,25", "more cells"),
        ("Date,Hub,Price,Volume", "@,North,3.5,900", "@,3.25,900", "fewer cells"),
        ("Date,Price,Volume", "@,3.5,900", "@,800", "fewer cells"),
        ("Date\tHigh\tLow\tPrice\tVolume", "@\t4\t3\t3.5\t900", "@\t4\t3.25\t900", "fewer cells"),
    ],
)
def test_a_slipped_row_is_named(header, good, bad, cause):
    [problem] = problems(header, good, bad, good)
    assert problem.startswith("Row 3")
    assert cause in problem


def test_every_row_may_be_split():
    assert len(problems("Date,Price,Notes", "@,3,25", "@,3,5")) == 2


@pytest.mark.parametrize(
    "lines",
    [
        ["Date,Price,Notes", "@,3.25", "@,3,cold", "@,3", "@,3.5,12", "@"],
        ["Date,Price,Volume,Notes", "@,3.25,900,", "@,3,900,", "@,45.5", "@,3.5,5"],
        ["Date,North,South", "@,3.25,3.5", "@,3.3", "@,3,4", "@,,3.5"],
        ["Date,Price,Volume", "@,3.25,900,", "@,3,900,"],
        ["Date,Price", "@,3.25", "@,3.5,,", "@,3.5"],
        ["Date,Price,,", "@,3.25,,", "@,3,,900"],
        ["Date,Price", "@,3.25,final", "@,3.5,final"],
        ["Date,Price,Notes", '@,"3,25",', '@,"3,5","cold, windy"'],
    ],
)
def test_ordinary_rows_pass(lines):
    assert problems(*lines) == []
