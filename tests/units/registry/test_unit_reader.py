import json
from decimal import Decimal

import pytest

from fcp.cli import main
from fcp.tabular.errors import TableError
from fcp.tabular.reading import read_sheets
from tests.units.registry import unit_files
from units.registry import unit_words
from units.registry.models import Fuel, Technology
from units.registry.unit_reader import units_in
from units.registry.unit_tables import MOST_UNITS, match_units


def read(data):
    records = match_units(read_sheets(data if isinstance(data, bytes) else data.encode())).read(most=MOST_UNITS)
    return units_in(records), records.problems


def test_the_command_prints_the_operating_sheet_alone(tmp_path, capsys):
    (tmp_path / "eia.xlsx").write_bytes(unit_files.monthly())
    assert main(["read", "units", str(tmp_path / "eia.xlsx")]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["problems"] == []
    assert [unit["fuels"] for unit in found["units"]] == [["gas"], ["other"], ["nuclear"], ["oil"]]
    assert found["units"][0] == {
        "plant_id": "11",
        "generator_id": "001",
        "plant": "Ash Run",
        "owner": "Alder, LLC",
        "state": "PA",
        "balancing_authority": None,
        "mw": "80.5",
        "fuels": ["gas"],
    }


def test_ct_is_a_combined_cycle_only_as_a_prime_mover():
    assert [unit.technology for unit in read(unit_files.monthly())[0]] == ["cc", "other", "nuclear", "ct"]
    assert read("Unit ID,Type,MW\nA,CT,5")[0][0].technology == "ct"


def test_the_annual_layout_gives_every_energy_source_and_no_retired_unit():
    units, problems = read(
        "Utility Name,Plant Code,Generator ID,Prime Mover,Nameplate Capacity (MW),Minimum Load (MW),Status,"
        "Energy Source 1,Energy Source 2,Energy Source 3,Balancing Authority Code\n"
        "Alder,7,1,ST,300,90,OP,BIT,SUB,NG,PJM\nAlder,7,2,ST,300,90,RE,BIT,,,PJM\n"
    )
    assert [(one.code, one.fuels, one.min_mw, one.balancing_authority) for one in units] == [
        ("7-1", ["coal", "gas"], 90, "PJM")
    ]
    assert not problems


@pytest.mark.parametrize("rate", ["10500", '"10,500"', "10.5", "10.500"])
def test_a_heat_rate_is_read_in_either_unit(rate):
    assert read(f"Unit ID,Fuel,Heat rate\nA,gas,{rate}")[0][0].curve == (None, Decimal("10.5"), None)


def test_a_large_unit_among_small_ones_and_a_row_of_dashes():
    units, problems = read('Unit ID,Fuel,Max MW\n,-,-\nA,gas,80.5\nB,nuclear,"1,150"')
    assert ([unit.max_mw for unit in units], problems) == ([Decimal("80.5"), 1150], [])


def test_each_problem_names_its_cell():
    units, problems = read(
        "Unit ID,Fuels,Max MW,Intraday,Heat rate\n"
        "007,Natural gas / "
        "DFO,5,y,\nB,peat,5,,\nC,gas,lots,,\nD,gas,5,maybe,\n007,gas,5,,\n1.2E+11,gas,5,,\nE,gas,5,,500"
    )
    assert [(unit.code, unit.fuels, unit.intraday) for unit in units] == [("007", ["gas", "oil"], True)]
    places = ["Row 3, column B", "Row 4, column C", "Row 5, column D", "Row 6, column A", "Row 7, column A"]
    assert [problem.split(":")[0] for problem in problems] == [*places, "Row 8, column E"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (unit_files.plants(), "has no generators"),
        ("Inventory of Retired Generators\nPlant ID,Generator ID,MW\n1,1,5", "no operating generators"),
        ("Unit ID,Capacity (kW)\nA,5000", "is not in MW"),
        ("Unit ID,Capacity (summer),Capacity (winter)\nA,5,6", "both named"),
        ("Date,Price\n2026-01-05,3.1", 'no column is headed "Unit ID"'),
    ],
    ids=["plants", "retired", "kilowatts", "twice", "prices"],
)
def test_a_file_that_cannot_give_units_is_refused_with_the_cause(data, cause):
    with pytest.raises(TableError, match=cause):
        read(data)


def test_the_words_lead_to_the_registrys_own_lists():
    assert set(unit_words.FUELS.values()) == set(Fuel.values)
    assert set(unit_words.TECHNOLOGIES.values()) == set(Technology.values)


@pytest.mark.real_data
@pytest.mark.parametrize(("name", "count"), [("860m-generators-2016-05", 20_187), ("860-multifuel-2023", 3_050)])
def test_eias_workbooks_read_as_downloaded(real_data, name, count):
    units, problems = read((real_data / "units" / f"eia-{name}.xlsx").read_bytes())
    assert (len(units), problems) == (count, [])
