import os
from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

from fcp.tabular.errors import TableError
from units.prices.reader import read_prices

pytestmark = pytest.mark.real_data


def read(name):
    return read_prices((Path(os.environ["FCP_REAL_DATA"]) / name).read_bytes(), name)


@pytest.mark.parametrize(
    ("name", "unit", "days"),
    [
        ("eia-henry-hub-daily.xls", "$/MMBtu", 6915),
        ("eia-henry-hub-daily.csv", "$/MMBtu", 6909),
        ("fred-dhhngsp.csv", None, 4012),
    ],
)
def test_henry_hub(name, unit, days):
    found = read(f"prices/{name}")
    (series,) = found.series
    assert (series.unit, len(series.prices), found.problems) == (unit, days, [])
    assert str(series.prices[date(2024, 1, 12)]) == "13.20"
    assert date(2024, 1, 15) not in series.prices


@pytest.mark.parametrize(("name", "count"), [("eia-petroleum-spot-daily.xls", 11), ("fred-dcoilwtico.csv", 1)])
def test_oil(name, count):
    found = read(f"prices/{name}")
    assert (len(found.series), found.problems) == (count, [])
    assert found.series[0].prices[date(2020, 4, 20)] == Decimal("-36.98")


def test_ice_gives_a_series_for_each_hub():
    found = read("prices/ice-natgas-2016.xlsx")
    assert (len(found.series), sum(len(series.prices) for series in found.series)) == (8, 1910)
    assert {series.unit for series in found.series} == {"$/MMBtu"}
    assert len(found.problems) == 4  # averages outside their own row's range


@pytest.mark.parametrize(
    ("name", "cause"), [("indexes/fred-ppiaco.csv", "monthly"), ("lmp/pjm-da-hrl-lmps.csv", "one price a day")]
)
def test_files_that_are_not_daily(name, cause):
    with pytest.raises(TableError, match=cause):
        read(name)
