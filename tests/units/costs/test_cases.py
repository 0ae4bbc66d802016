import json
from decimal import Decimal
from pathlib import Path

import pytest

from units.costs.errors import CalculationError
from units.costs.registry import CALCULATORS, FILE_FIELDS, calculate

FOLDER = Path(__file__).parents[2] / "cases"
CASES = [
    pytest.param(
        name,
        case["input"],
        case["expect"],
        id=f"{name}: {case['name']}",
        marks=[pytest.mark.real_data] * (name in FILE_FIELDS),
    )
    for name in CALCULATORS
    for case in json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8"), parse_float=Decimal)
]


@pytest.mark.parametrize(("name", "given", "expected"), CASES)
def test_worked_case(name, given, expected, request):
    if field := FILE_FIELDS.get(name):
        path = request.getfixturevalue("real_data") / given[field].removeprefix("data/")
        given = given | {field: path.read_bytes()}
    if "error" in expected:
        with pytest.raises(CalculationError, match=expected["error"]):
            calculate(name, given)
    else:
        result = calculate(name, given)
        working = result.pop("working")
        assert result == expected
        assert working
        assert all(step["label"] and step["formula"] and step["value"] and step["source"] for step in working)
