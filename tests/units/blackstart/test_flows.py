from datetime import date
from decimal import Decimal

import pytest

from fcp.tabular.errors import TableError
from fcp.tabular.writing import xlsx_bytes
from tests.units.blackstart.files import rdb
from units.blackstart.flows import read_flows

ROWS = ["1968-12-30\t1230\tA", "1968-12-31\t61.3\tA:e", "1969-01-01\t0.00\tP"]
FLOWS = {date(1968, 12, 30): 1230, date(1968, 12, 31): Decimal("61.3"), date(1969, 1, 1): 0}
TWO = "1_00060_00003\t2_00060_00003"
SAVED = {
    "as downloaded": rdb(ROWS),
    "no comments or format row": "\n".join(["datetime\tX_00060_00003\tX_00060_00003_cd", *ROWS]).encode(),
    "beside other parameters": rdb(
        [r.replace("\t", "\t9\t8\t", 1) for r in ROWS], "1_00010_00003\t1_00060_00001\t" + TWO
    ),
    "two overlapping downloads": rdb(ROWS[:2]) + rdb(ROWS[1:]),
    "short years": b'#,\ndatetime,7_00060_00003\n20d,14n\n12/30/68,"1,230"\n12/31/68,61.3\n1/1/69,0\n',
    "newest first, in Europe": b"datetime;7_00060_00003\n01.01.69;0\n31.12.68;61,3\n30.12.68;1.230\n",
}


@pytest.mark.parametrize("name", SAVED)
def test_a_file_reads_the_same_however_it_was_saved(name):
    assert read_flows(SAVED[name]).cfs == FLOWS


def test_a_workbook_keeps_the_sites_leading_zero():
    flows = read_flows(xlsx_bytes(["site_no", "datetime", "7_00060_00003"], [(1570500, *day) for day in FLOWS.items()]))
    assert (flows.site, flows.cfs) == ("01570500", FLOWS)


def test_a_record_from_before_1901_survives_a_spreadsheet():
    flows = read_flows(rdb(["1899-12-31\t1\tA", "1/13/1900\t2\tA", "1/13/1901\t3\tA"]))
    assert list(flows.cfs) == [date(1899, 12, 31), date(1900, 1, 13), date(1901, 1, 13)]


def test_coded_and_blank_days_are_left_out_and_counted():
    values = ["Ice\tP", "Ice\tP", "Eqp\tP", "\t", "-999999\tP", "***\tP", "7\tA"]
    flows = read_flows(rdb(f"1890-10-0{n}\t{value}" for n, value in enumerate(values, 1)))
    assert flows.cfs == {date(1890, 10, 7): 7}
    assert 'Left out 6 days with no numeric flow: "Ice" (2), "Eqp" (1), blank (1)' in flows.notes[0]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (rdb(ROWS) + rdb(ROWS, site="03331500"), '"01570500" and "03331500"'),
        (rdb(["2020-01-01\t5\t6"], TWO), '"1_00060_00003" and "2_00060_00003" both'),
        (rdb([*ROWS, "1968-12-31\t62\tA"]), "Row 8, column D.* second flow for 1968-12-31"),
        (rdb(ROWS, "7_00065_00003\t7_00065_00003_cd"), "no USGS daily mean discharge"),
        (rdb(["2021-02-29\t5\tA"]), "Row 5, column C.* not a date"),
        (rdb([]), "no days"),
        (b"datetime,7_00060_00003,7_00060_00003_cd\n2020-01-01,1,230\n", "split at a comma"),
        (b"datetime,7_00060_00003\n2020-01-01,1,230\n", "Row 2 has more cells"),
    ],
    ids=range(8),
)
def test_a_doubtful_file_is_refused_with_the_cause(data, words):
    with pytest.raises(TableError, match=words):
        read_flows(data)
