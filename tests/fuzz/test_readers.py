"""A changed file gives a result or the reader's own error."""

from functools import partial

import pytest

from fcp.tabular import reading, workbooks
from fcp.tabular.errors import TableError
from fcp.tabular.reading import read_sheets
from reviews.checks.reader import OfferFile
from tests.fuzz import mutating, seeds
from tests.fuzz.running import fuzz
from units.blackstart.congestion import mean_congestion
from units.blackstart.flows import read_flows
from units.maintenance.history_reader import read_history
from units.maintenance.index_reader import match_index, years_in
from units.prices.reader import read_prices
from units.registry.heat_points import read_points
from units.registry.unit_reader import units_in
from units.registry.unit_tables import match_units

READERS = {
    "table": (read_sheets, seeds.PRICES + seeds.UNITS),
    "prices": (partial(read_prices, filename="made-up"), seeds.PRICES),
    "units": (lambda data: units_in(match_units(read_sheets(data)).read()), seeds.UNITS),
    "offers": (lambda data: list(OfferFile(data)), seeds.OFFERS),
    "usgs": (read_flows, seeds.FLOWS),
    "data-miner": (lambda data: mean_congestion(data, 2024).shortfall, seeds.LMPS),
    "history": (partial(read_history, code="U0001"), seeds.HISTORIES),
    "index": (lambda data: years_in(match_index(read_sheets(data)).read()), seeds.INDEXES),
    "heat-points": (read_points, seeds.POINTS),
}


@pytest.mark.parametrize("name", READERS)
def test_tables(name, monkeypatch):
    # These workbooks are well formed, so they need not pay for a process each.
    monkeypatch.setattr(reading, "read_workbook", workbooks._sheets)
    read, tables = READERS[name]
    for rows in tables:
        assert read(mutating.as_workbook(rows)) is not None
    assert not fuzz(name, partial(mutating.table_file, seeds=tables), read, TableError, times=30, share=0.03)


def test_damaged_workbooks():
    books = seeds.workbooks()
    make = partial(mutating.damaged_workbook, seeds=books)
    assert not fuzz("workbooks", make, READERS["prices"][0], TableError, times=3, share=0.15)
