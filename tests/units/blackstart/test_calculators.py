import json
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.units.blackstart.files import rdb, river
from units.blackstart.notice import earliest_change
from units.costs.command import run
from units.costs.errors import CalculationError
from units.costs.registry import calculate

UNIT = {"run_hours": 16, "burn_rate": 100}
GOOD = {
    "black-start": {"kind": "hydro", "mw": 100, "net_cone_per_mw_day": "264.40", "annual_om": 100000},
    "oil-storage": {"method": "tank_ratio", "mtsl": 400, "tank_capacity": 2000, "units": [UNIT]}
    | {"forward_strip": 2, "basis": "-0.5", "bond_rate": "0.1"},
    "hydro-capability": {"flows_file": b"", "head_ft": 100, "efficiency": 1, "max_mw": 40, "run_hours": 10},
}


def result(name, **changes):
    return calculate(name, GOOD[name] | changes)


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("black-start", {"variable_cost": 0}, "annual_om or variable_cost"),
        ("black-start", {"annual_om": None}, "annual_om or variable_cost"),
        ("black-start", {"tier": True}, "tier must be"),
        ("black-start", {"tier": 1, "months_meeting_16h": 1}, "months_meeting_16h"),
        ("black-start", {"tier": "2", "months_meeting_16h": 13}, "months_meeting_16h"),
        ("oil-storage", {"tank_capacity": None}, "tank_capacity is required"),
        ("oil-storage", {"method": "current", "tank_capacity": 1999}, "tank_capacity leaves 1599"),
        ("oil-storage", {"tank_capacity": 400, "units": [UNIT | {"burn_rate": 0}]}, "tank_capacity must be above"),
        ("oil-storage", {"bond_rate": "4.71"}, "bond_rate is a fraction"),
        ("hydro-capability", {"run_hours": 0}, "run_hours"),
        ("hydro-capability", {"flows_file": __file__}, "flows_file must be an uploaded file"),
        ("hydro-capability", {"flows_file": rdb(["2020-01-01\t5\tA"])}, "flows_file: .* 7,300 days"),
    ],
)
def test_bad_input_is_refused_by_name(name, changes, words):
    with pytest.raises(CalculationError, match=words):
        result(name, **changes)


@settings(max_examples=20)
@given(st.decimals(0, 2000, places=3), st.integers(0, 12))
def test_tier_two_lies_between_today_and_tier_one(mw, months):
    tiers = [{}, {"tier": "restoration_plan"}, {"tier": 2, "months_meeting_16h": months}, {"tier": "1"}]
    today, plan, two, one = (Decimal(result("black-start", mw=mw, **tier)["annual"]) for tier in tiers)
    assert today == plan <= two <= one
    assert abs(two - today * (132 + months) / 132) <= Decimal("0.011")


@settings(max_examples=20)
@given(st.lists(st.tuples(st.integers(1, 30), st.integers(1, 3000), st.booleans()), min_size=1, max_size=7))
def test_units_that_fill_the_tank_recover_its_whole_mtsl_and_one_adder(rows):
    units = [dict(zip(["run_hours", "burn_rate", "dual_fuel"], row, strict=True)) for row in rows]
    tank = {"units": units, "tank_capacity": 400 + sum(min(16, hours) * rate for hours, rate, _ in rows)}
    today, ratio = (
        sum(map(Decimal, result("oil-storage", method=method, **tank)["costs"])) for method in ("current", "tank_ratio")
    )
    assert abs(ratio - today - 12000 * any(dual for *_, dual in rows)) <= Decimal("0.01") * len(rows)


def test_the_command_line_reads_a_path(tmp_path, capsys):
    (tmp_path / "flows").write_bytes(river())
    given = [GOOD["hydro-capability"] | {"flows_file": str(tmp_path / name)} for name in ("flows", "absent")]
    (tmp_path / "input").write_text(json.dumps(given))
    assert run("hydro-capability", tmp_path / "input") == 1
    found, absent = json.loads(capsys.readouterr().out)
    assert (found["days"], found["q90_cfs"], found["mw"]) == (7305, "1180.00", "10.00")
    assert absent["error"].startswith("flows_file: cannot read")


def test_a_year_of_notice_is_never_short():
    assert earliest_change(date(2027, 3, 1)) == date(2028, 3, 1)
    assert earliest_change(date(2028, 2, 29)) == date(2029, 3, 1)
