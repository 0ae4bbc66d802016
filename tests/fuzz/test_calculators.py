"""A changed input gives a result or a `CalculationError`."""

import json
from pathlib import Path

import pytest

from tests.fuzz import mutating, seeds
from tests.fuzz.running import fuzz
from tests.units.blackstart.files import river
from units.costs.errors import CalculationError
from units.costs.registry import CALCULATORS, FILE_FIELDS, calculate

CASES = Path(__file__).parents[1] / "cases"


@pytest.mark.parametrize("name", CALCULATORS)
def test_calculators(name):
    if name in FILE_FIELDS:
        inputs, files = [seeds.STATION | {"run_hours": 16}], {FILE_FIELDS[name]: river()}
    else:
        inputs, files = [case["input"] for case in json.loads((CASES / f"{name}.json").read_text())], {}

    def make(chance):
        return mutating.document(chance, chance.choice(inputs))

    def attempt(given):
        json.dumps(calculate(name, given | files))

    assert not fuzz(name, make, attempt, CalculationError, times=40, share=0.004)
