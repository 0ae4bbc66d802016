"""Every price here is made up; only the layouts are the publishers'."""

import io
import json
from datetime import date, timedelta
from decimal import Decimal

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from fcp.cli import main
from fcp.tabular.errors import AmbiguityError, TableError
from units.prices.command import read
from units.prices.reader import read_prices

DAY = date(2026, 1, 13)
ICE = "Price hub,Trade date,Delivery start date,High price $/MMBtu,Low price $/MMBtu,{},Change,Daily volume MMBtu\n"
ICE_ROW = "North,1/13/2026,1/14/2026,4,3,3.25,-0.1,9000\n"


def parse(content, **options):
    return read_prices(content.encode() if isinstance(content, str) else content, "prices.csv", **options)


def summary(content):
    found = parse(content)
    assert found.problems == []
    return [(series.label, series.unit, str(series.prices[DAY])) for series in found.series]


def workbook(**sheets):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True, "default_date_format": "m/d/yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
            if name == "Hidden":
                sheet.hide()
    return output.getvalue()


@pytest.mark.parametrize(
    ("content", "label", "unit"),
    [
        ("Date,Price\n2026-01-13,3.250", "Price", None),
        ("2026-01-13,3.25\n2026-01-14,3", "Price", None),
        ("Date,Price\n2026-01-13,3.25\nTotal,3.25", "Price", None),
        ("Date,Hub,Price\n2026-01-13,007,3.25", "007", None),
        ("2026-01-13,North,3.25\n", "North", None),
        ("Datum;Preis\n13.01.2026;3,25", "Preis", None),
        ("Remarks,Price ($/Dth),Date\nchecked,$3.25,13 Jan 2026", "Price", "$/MMBtu"),
        ("Date,Price\n,$/therm\n2026-01-13,3.25", "Price", "$/therm"),
        ("Coal in dollars per short ton\nDate,Price\n2026-01-13,3.25\nSource: made up", "Price", "$/ton"),
        (",date,price_usd_per_mmbtu\n0,2026-01-13,3.25", "Price", "$/MMBtu"),
        ("Date,Open,High,Low,Close,Adj Close,Volume\n2026-01-13,3,4,3,3.25,3.2,900", "Price", None),
        ("Date,North,,\n,High,Low,Average\n2026-01-13,4,3,3.25", "North Average", None),
        ("DATE,GAS\n2026-01-12,.\n2026-01-13,3.25", "GAS", None),
        ("Title:  Gas\nUnits:  Dollars per Million BTU\n\nDATE       VALUE\n2026-01-13  3.25\n", "Price", "$/MMBtu"),
        ("Gas\n08:35:42 GMT\nDay,Gas Dollars per Mcf\n01/13/2026,3.25", "Gas Dollars per Mcf", "$/Mcf"),
        (
            "period,duoarea,product,product-name,series,series-description,value,units\n"
            "2026-01-13,Y35,EPD2,No 2,EER_1,Harbor Oil,3.25,$/GAL",
            "Harbor Oil",
            "$/gallon",
        ),
        *(
            (ICE.format(heading) + ICE_ROW * 2, "North", "$/MMBtu")
            for heading in [
                "Wtd avg price $/MMBtu",
                "Weighted Average Price ($/MMBtu)",
                "Wtdavgprice",
                "Wtd. Avg. Index",
            ]
        ),
    ],
)
def test_layouts_of_one_series(content, label, unit):
    assert summary(content) == [(label, unit, "3.25")]


@pytest.mark.parametrize(
    "content",
    [
        "observation_date,South,North\n2026-01-13,2,1\n2026-01-14,,1",
        "Date,Hub,Price\n2026-01-13,North,1\n2026-01-14,North,1\n2026-01-15,NORTH ,1\n2026-01-13,South,2",
        "Date,North,,Date,South\n2026-01-13,1,,2026-01-12,9\n2026-01-14,9,,2026-01-13,2",
        "Date,Where,Price\n2026-01-13,North,1\n2026-01-13,South,2",
        "North\nDate,Price\n2026-01-13,1\n\nSouth\nDate,Price\n2026-01-13,2",
        "Date,North\n2026-01-13,1\nDate,South\n2026-01-13,2\nDate,South\n2026-01-14,2",
        pytest.param(workbook(North=[["Date", "Price"], [DAY, 1]], South=[["Date", "Price"], [DAY, 2]]), id="sheets"),
    ],
)
def test_layouts_of_several_series(content):
    assert summary(content) == [("North", None, "1.00"), ("South", None, "2.00")]


def test_eia_workbook():
    contents = [["", "Worksheet Name", "Description", "# Of Series", "Frequency", "Latest Data for"]]
    contents += [["", "Data", "Oil", 2, "Daily", "1/13/2026"], ["", "Release Date:", "1/14/2026"]]
    crude, diesel = "Crude (Dollars per Barrel)", "Ultra-Low Sulfur No. 2 Diesel (Dollars per Gallon)"
    data = [["Back to Contents", "Oil"], ["Sourcekey", "A", "B"], ["Date", crude, diesel], [DAY, -36.5, 2.125]]
    assert summary(workbook(Contents=contents, Data=data)) == [
        (crude, "$/barrel", "-36.50"),
        (diesel, "$/gallon", "2.125"),
    ]


def test_a_hidden_sheet_is_left_out_and_said_so():
    found = parse(workbook(Shown=[["Date", "Price"], [DAY, 1]], Hidden=[["Date", "Price"], [DAY, 2]]))
    assert ([series.prices for series in found.series], "hidden" in found.problems[0]) == ([{DAY: 1}], True)


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("2026-01-14,about 3", 'Row 3, column B: "about 3" is not a number'),
        ("2026-01-14,#DIV/0!", "Row 3, column B"),
        ("2026-01-14,1e9", "Row 3, column B"),
        ("2026-02-30,3", "Row 3, column A"),
        (",3", "Row 3, column A"),
        ("Tuesday,3", "Row 3, column A"),
        ("2026-01-14,3,25", "Row 3 has more cells"),
        ("14 Jan 2026\t3.25", "Row 3, column A"),
        ("2026-01-14;3.25", "Row 3, column A"),
        ("2026-01-14,3\n2026-01-14,4", "two prices for 2026-01-14"),
    ],
)
def test_a_bad_row_is_a_problem_and_the_rest_is_read(row, problem):
    found = parse(f"Date,Price\n2026-01-13,3.25\n{row}\n2026-01-15,3.5")
    assert found.series[0].prices == {DAY: Decimal("3.25"), date(2026, 1, 15): Decimal("3.5")}
    assert len(found.problems) == 1
    assert problem in found.problems[0]


def test_an_average_outside_its_range_is_kept_with_a_warning():
    found = parse(ICE.format("Wtd avg") + ICE_ROW.replace("3.25", "1.25"))
    assert found.series[0].prices == {DAY: Decimal("1.25")}
    assert "Row 2, column F" in found.problems[0]


def test_cents_become_dollars_and_other_units_are_named():
    found = parse("Date,Oil (Cents per Gallon),Power ($/MWh),Spot (EUR/MMBtu)\n2026-01-13,250.5,30,9")
    assert [(one.unit, one.prices[DAY]) for one in found.series] == [
        ("$/gallon", Decimal("2.505")),
        (None, 30),
        (None, 9),
    ]
    assert len(found.problems) == 3


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Date,Price\n2026-01-02,1\n2026-01-09,1\n2026-01-16,1", "weekly averages"),
        ("Week of,Gas\n01/16/2026,1", "weekly averages"),
        ("Date,Weekly Gas Price\n2026-01-16,1", "weekly averages"),
        ("Date,Price\n2026-01-15,1\n2026-02-15,1\n2026-03-15,1", "monthly averages"),
        ("Date,Price\n2026-01-31,1\n2026-02-28,1\n2026-03-31,1", "monthly averages"),
        ("Month,Gas\nJan 2026,1\nFeb 2026,1", "monthly averages"),
        ("period,value\n2026-01,1", "monthly averages"),
        ("Year,Gas\n2025,1\n2024,1", "annual averages"),
        ("Date,Price\n2023-06-30,1\n2024-06-30,1\n2025-06-30,1", "annual averages"),
        ("Date,Price\n" + "".join(f"2026-01-13 0{hour}:00,1\n" for hour in range(6)), "one price a day"),
        ("Date,Price\n", "no prices"),
        ("Date,High,Low\n2026-01-13,4,3", "no column"),
        ("Flow date,Price\n2026-01-13,3", "trade date"),
        ("2026-01-13,4,3,3.5", "no header"),
        ("Name,MW\nAlder,3", "column of dates"),
    ],
)
def test_a_file_without_settles_is_refused(content, cause):
    with pytest.raises(TableError, match=cause):
        parse(content)


@pytest.mark.parametrize("days", [[5], [5, 12], [2, 9, 27], [5, 12, 20]])
def test_a_few_scattered_days_are_settles(days):
    assert len(parse("Date,Price\n" + "".join(f"2026-01-{day:02},3\n" for day in days)).series[0].prices) == len(days)


def test_a_weekly_column_is_left_out_of_a_daily_file():
    rows = [f"{DAY + timedelta(days=n)},1,{'' if n % 7 else 2}" for n in range(50)]
    found = parse("\n".join(["Date,A,B", *rows]))
    assert [series.label for series in found.series] == ["A"]
    assert found.problems == ['"B" is left out: its prices are weekly, and weekly averages are not daily settles.']


def test_options_settle_an_ambiguous_file():
    content = "Date;Price\n01/02/2026;3,125"
    with pytest.raises(AmbiguityError, match="Row 2, column A"):
        parse(content)
    with pytest.raises(AmbiguityError, match="Row 2, column B"):
        parse(content, date_order="dmy")
    assert parse(content, date_order="dmy", decimal_mark=",").series[0].prices == {date(2026, 2, 1): Decimal("3.125")}


def test_the_command(tmp_path, capsys):
    path = tmp_path / "prices.csv"
    assert read(path) == 1
    assert "Cannot read" in capsys.readouterr().err
    path.write_text("Date,Price\n2026-01-14,1.32E+1\n2026-01-13,-0.000")
    assert read(path) == 0
    printed = json.loads(capsys.readouterr().out)
    assert list(printed["series"][0].pop("prices").items()) == [("2026-01-13", "0.00"), ("2026-01-14", "13.20")]
    assert printed == {"series": [{"label": "Price", "unit": None}], "problems": []}
    path.write_text("")
    assert read(path) == 1
    assert "empty" in capsys.readouterr().err


def test_the_command_takes_the_options_that_it_asks_for(tmp_path, capsys):
    path = tmp_path / "prices.csv"
    path.write_text("Date;Price\n01/02/2026;3,125")
    command = ["read", "prices", str(path)]
    for option, value in [("--date-order", "dmy"), ("--decimal-mark", ",")]:
        assert main(command) == 1
        assert option in capsys.readouterr().err
        command += [option, value]
    assert main(command) == 0
    assert json.loads(capsys.readouterr().out)["series"][0]["prices"] == {"2026-02-01": "3.125"}


def test_day_numbers_in_text_are_refused_with_the_fix():
    with pytest.raises(TableError, match=r'Row 2, column A: "46035" may be .* Write the dates as YYYY-MM-DD'):
        parse("Date,Price\n46035,3.25\n46036,3.5")


@pytest.mark.parametrize("row", ["2026-01-14,3,25", "2026-01-14,3,25,", "2026-01-14,3,25,cold", "2026-01-14"])
def test_a_price_is_never_cut_at_its_comma(row):
    found = parse(f"Date,Price,Notes\n2026-01-13,3.25\n{row}")
    assert [series.prices for series in found.series] == [{DAY: Decimal("3.25")}]
    assert [problem[:5] for problem in found.problems] == ["Row 3"] * ("," in row)


def test_a_price_that_slipped_out_of_its_column_is_a_problem():
    found = parse("Date,Hub,Price\n2026-01-13,North,3.25\n2026-01-14,3.5\n2026-01-15,North,3\n2026-01-16,North,3")
    assert [series.label for series in found.series] == ["North"]
    assert [problem[:21] for problem in found.problems] == ["Row 3 has fewer cells"]


@pytest.mark.parametrize(
    ("header", "cells", "unit", "price", "problem"),
    [
        ("Price ($/MMBtu),Currency", "EUR", None, "325", '"EUR"'),
        ("Price ($/MMBtu),Ccy", "ZAR", None, "325", '"ZAR"'),
        ("Price ($/MMBtu),Unit", "JPY", None, "325", '"JPY"'),
        ("Price,Unit", "SEK/MMBtu", None, "325", '"SEK/MMBtu"'),
        ("Price,Unit", "p/therm", None, "325", '"p/therm"'),
        ("Price,Unit", "euro cents per gallon", None, "325", "euro cents"),
        ("Price,Unit", "$/MWh", None, "325", '"$/MWh"'),
        ("Price,Currency,Unit", "CAD,MMBtu", None, "325", '"CAD"'),
        ("Price (EUR),Unit", "MMBtu", None, "325", '"eur"'),
        ("Price,Currency,Unit", "cents,gallon", "$/gallon", "3.25", "in cents"),
        ("Price per gallon,Currency", "USc", "$/gallon", "3.25", "in cents"),
        ("Price per gallon,Unit", "cents", "$/gallon", "3.25", "in cents"),
        ("Price (cents),Unit,Currency", "gallon,USD", "$/gallon", "3.25", "in cents"),
        ("Price,Currency,Unit", "U.S. dollars,Dth", "$/MMBtu", "325", None),
        ("Price ($/ton),Currency", "n/a", "$/ton", "325", None),
        ("Price,Unit", "USD", None, "325", None),
    ],
)
def test_currency_and_unit_columns(header, cells, unit, price, problem):
    found = parse(f"Date,{header}\n2026-01-13,325,{cells}")
    assert [(series.unit, series.prices) for series in found.series] == [(unit, {DAY: Decimal(price)})]
    assert [problem in reported for reported in found.problems] == [True] * bool(problem)


def test_rows_in_another_currency_stay_out_of_the_dollar_series():
    found = parse("Date,Price ($/Dth),Currency\n2026-01-13,3,USD\n2026-01-14,4,EUR")
    assert [series.prices for series in found.series if series.unit] == [{DAY: 3}]


@pytest.mark.parametrize("first", ["Note,North", "Hub,Price"])
@pytest.mark.parametrize(("heading", "reported"), [("South price", 1), ("South ($/Dth)", 1), ("Price type", 0)])
def test_a_price_column_of_words_is_a_problem(first, heading, reported):
    found = parse(f"Date,{first},{heading}\n2026-01-13,x,3.25,pending\n2026-01-14,x,3.5,pending")
    assert len(found.series) == 1
    assert [problem[:26] for problem in found.problems] == ['Row 2, column D: "pending"'] * reported


PIECES = ["Date", "Price", "Hub", "High", "Low", "Units", "Month", "$/gal", "", "x", '"', "3.25", "1,5", "7", "2026"]
PIECES += ["2026-01-13", "2026-01-14", "1/2/26", "13/1/2026", "9999-12-31T23:00-09:00", "45303", "\0", "é"]


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=5), max_size=6), st.sampled_from(",;\t "))
def test_any_jumble_is_read_or_refused(rows, separator):
    try:
        assert all(series.prices for series in parse("\n".join(map(separator.join, rows))).series)
    except TableError as error:
        assert str(error).endswith(".")
