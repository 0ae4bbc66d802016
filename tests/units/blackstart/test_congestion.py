from datetime import date, datetime
from fractions import Fraction

import pytest

from fcp.tabular.errors import TableError
from fcp.tabular.writing import xlsx_bytes
from tests.units.blackstart.files import LMP_HEADER, lmp, lmp_rows
from units.blackstart.congestion import mean_congestion

JUNE = "2023-06-01 04:00"
POND, DAM = lmp_rows(JUNE, [1, 2]), lmp_rows(JUNE, [-5, -6], "8,DAM")


def test_a_leap_planning_year_runs_from_midnight_to_midnight_in_eastern_time():
    found = mean_congestion(lmp(lmp_rows("2023-06-01 03:00", [999, *[1, -2] * 4392, 999])), 2023)
    assert (found.hours_found, found.hours_expected, found.mean, found.shortfall) == (8784, 8784, Fraction(-1, 2), "")


def test_both_clock_changes_are_read_from_eastern_time_alone():
    rows = lmp_rows("2023-11-05 04:00", [1, 2, 3, 4]) + lmp_rows("2024-03-10 05:00", [5, 6, 7])
    found = mean_congestion(lmp([row.partition(",")[2] for row in rows], LMP_HEADER.partition(",")[2]), 2023)
    assert (found.hours_found, found.mean) == (7, 4)


def test_superseded_repeated_and_blank_prices_do_not_count():
    old, new = lmp_rows(JUNE, [90], tail="False,3"), lmp_rows(JUNE, [4], tail="TRUE,2")
    blank = lmp_rows("2023-06-01 06:00", [""])
    found = mean_congestion(lmp([*old, *new, *POND, LMP_HEADER, POND[1], *blank, "Total,,,,97"]), 2023)
    assert (found.mean, found.superseded) == (3, 1)
    assert "it has 2 of its 8,784 hours. The first that is missing begins 2023-06-01 02:00 EDT" in found.shortfall


def test_a_node_is_chosen_by_name_or_id():
    assert [mean_congestion(lmp(POND + DAM), 2023, node).total for node in ("pond", "8")] == [3, -11]


def test_a_workbook_has_midnight_as_a_plain_date():
    rows = [(date(2023, 6, 1), "POND", 1.4), (datetime.fromisoformat("2023-06-01 01:00"), "POND", -0.1)]
    data = xlsx_bytes(["datetime_beginning_ept", "pnode_name", "congestion_price_da"], rows)
    assert mean_congestion(data, 2023).mean == Fraction("0.65")


@pytest.mark.parametrize(
    ("data", "node", "words"),
    [
        (lmp(POND, LMP_HEADER.replace("_da", "_rt")), "", "real-time file"),
        (lmp(POND + DAM), "", r"2 nodes: POND \(7\) and DAM \(8\)"),
        (lmp(POND), "DAM", 'no node "DAM"'),
        (lmp(POND + lmp_rows(JUNE, [1], "9,POND")), "POND", "Give the ID"),
        (lmp(POND + lmp_rows(JUNE, [9])), "", "Row 4.* second price"),
        (lmp(lmp_rows("2024-06-01 04:00", [1])), "", "0 of its 8,784 hours. Its prices run from 2024-06-01"),
        (lmp([POND[0].replace(":00:00", ":05:00")]), "", "not the start of an hour"),
        (lmp([POND[0].removesuffix(",True,1")]), "", "cut short"),
    ],
    ids=range(8),
)
def test_a_doubtful_file_is_refused_with_the_cause(data, node, words):
    with pytest.raises(TableError, match=words):
        mean_congestion(data, 2023, node)


@pytest.mark.real_data
def test_a_calendar_years_download_covers_part_of_a_planning_year(real_data):
    found = mean_congestion((real_data / "lmp/pjm-da-hrl-lmps.csv").read_bytes(), 2025)
    assert (found.node, found.hours_found, found.hours_expected) == ("PJM-RTO (1)", 213 * 24 + 2, 8760)
