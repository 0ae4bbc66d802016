import csv
import os
from decimal import Decimal
from pathlib import Path

import pytest

from fcp.tabular.errors import TableError
from fcp.tabular.writing import xlsx_bytes
from units.registry.fitting import fit
from units.registry.heat_points import as_typed, read_points, typed_points

POINTS = [(50, Decimal("612.5")), (100, 1050)]


@pytest.mark.parametrize(
    "text",
    [
        "50 612.5\n100 1050",
        "50,612.5\r\n\r\n100,1050\r\n",
        "50, 612.5\n100, 1,050",
        "50\t612,5\n100\t1.050",
        "MW MMBtu/h\n50 612.5\n100 1,050",
        "Heat rate (Btu/kWh)\tNet MW\n12,250\t50\n10,500\t100",
    ],
)
def test_points_as_people_type_them(text):
    assert typed_points(text) == POINTS
    assert typed_points(as_typed(typed_points(text), "MW, Btu/kWh\n1 9")) == POINTS


@pytest.mark.parametrize(
    "data",
    [
        "Spring test\nOutput (MW);Heat input (MMBtu/hr)\n50;612,5\n100;1050\n".encode("utf-16"),
        b'Run,MW,Average heat rate (Btu/kWh)\n1,50,"12,250"\n2,100,"10,500"\n',
        xlsx_bytes(["MW", "MMBtu/MWh"], [[50, 12.25], [100, 10.5]]),
    ],
    ids=["utf-16", "heat rate", "workbook"],
)
def test_tables_as_people_save_them(data):
    assert read_points(data).generators == {"": POINTS}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("50,600\n100,1050", "no table of test points"),
        ("MW,Heat input (GJ/h)\n50,600", "no table of test points"),
        ("MW,Incremental heat rate (Btu/kWh)\n50,9000", "no table of test points"),
        ("Gross MW,Net MW,MMBtu/h\n52,50,600", "columns A and B both hold MW"),
        ("MW,MMBtu/h\n600,50", "Row 2: .* 83 Btu/kWh"),
        ("MW,MMBtu/h\n50,12000", "240,000 Btu/kWh"),
        ("MW,MMBtu/h\n50,600\n100,1,050", "Row 3 has 3 values"),
        ("MW,MMBtu/h\n50,600\n100,", "Row 3, column B: an empty cell"),
        ("MW,MMBtu/h\n-50,600", "zero or more"),
        ("MW,Btu/kWh\n0,9000\n50,9000", "no average heat rate"),
        ("MW,MMBtu/h\n0,100", "above 0 MW"),
        pytest.param("MW,MMBtu/h\n" + "50,600\n" * 1001, "more than 1,000 rows", id="too long"),
    ],
)
def test_a_doubtful_table_is_refused_with_the_cause(text, cause):
    with pytest.raises(TableError, match=cause):
        read_points(text.encode())


def test_a_typed_line_is_never_dropped_in_silence():
    with pytest.raises(TableError, match="Row 3"):
        typed_points("MW, MMBtu/h\n50, 600\nl00:1050")


@pytest.mark.real_data
def test_every_thermal_unit_of_rts_gmlc_is_fitted():
    path = Path(os.environ["FCP_REAL_DATA"]) / "heat-input/rts-gmlc-gen.csv"
    rows = list(csv.DictReader(path.read_text().splitlines()))
    thermal = [row["GEN UID"] for row in rows if row["Fuel"] in ("Oil", "Coal", "NG", "Nuclear")]
    found = read_points(path.read_bytes())
    assert list(found.generators) == thermal
    assert f"Left out {len(rows) - len(thermal)} generators" in found.notes[0]
    # 8 MW × 13,114 Btu/kWh, then 4 MW more × 9,456.
    assert found.generators["101_CT_1"][:2] == [(8, Decimal("104.912")), (12, Decimal("142.736"))]
    for name, points in found.generators.items():
        assert typed_points(as_typed(points, name)) == points
        assert all(abs(row.residual) < row.measured / 50 for row in fit(points).residuals()), name
