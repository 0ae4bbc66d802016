"""`fcp calc NAME [FILE]`."""

import json
import sys
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any

from fcp.json_limits import MOST_LEVELS, MOST_VALUES, measure
from fcp.tabular.limits import FILE_BYTES
from units.costs.errors import REPEATED, CalculationError
from units.costs.registry import CALCULATORS, FILE_FIELDS, calculate

MOST_BYTES = 10_000_000
MOST_INPUTS = 10_000
TOO_DEEP = f"The input is nested more than {MOST_LEVELS} levels deep."


def run(name: str, file: str | Path | None = None) -> int:
    """Print the result for a JSON object, or one for each in an array. The status is 1 if any is an error."""
    try:
        if name not in CALCULATORS:
            raise CalculationError(f"There is no calculator named {name}. Choose from: {', '.join(CALCULATORS)}.")
        given = _load(_read(file))
    except CalculationError as error:
        print(json.dumps({"error": str(error)}))
        return 1
    results = [_result(name, data) for data in (given if isinstance(given, list) else [given])]
    if isinstance(given, list):
        print(json.dumps(results, indent=2))
    else:
        print(json.dumps(results[0], indent=None if "error" in results[0] else 2))
    return int(any("error" in result for result in results))


def _result(name: str, data: object) -> dict[str, Any]:
    if measure(data)[1] > MOST_VALUES:
        return {"error": f"The input holds more than {MOST_VALUES:,} values."}
    try:
        return calculate(name, _with_file(name, data))
    except CalculationError as error:
        return {"error": str(error)}


def _with_file(name: str, data: object) -> object:
    """The input with a file's bytes in place of its path."""
    field = FILE_FIELDS.get(name)
    if not field or not isinstance(data, dict) or not isinstance(path := data.get(field), str):
        return data
    try:
        with Path(path).open("rb") as stream:
            return data | {field: stream.read(FILE_BYTES + 1)}
    except (OSError, ValueError) as error:
        reason = error.strerror if isinstance(error, OSError) else "that is not a path"
        raise CalculationError(f"{field}: cannot read {path[:200]}: {reason}.") from None


def _read(file: str | Path | None) -> bytes:
    try:
        if file is None or str(file) == "-":
            data = sys.stdin.buffer.read(MOST_BYTES + 1)
        else:
            with Path(file).open("rb") as stream:
                data = stream.read(MOST_BYTES + 1)
    except OSError as error:
        raise CalculationError(f"Cannot read {file or 'standard input'}: {error.strerror}.") from None
    if len(data) > MOST_BYTES:
        raise CalculationError(f"The input is larger than {MOST_BYTES // 1_000_000} MB.")
    if not data.strip():
        raise CalculationError("The input is empty. Give a JSON object, or an array of them.")
    return data


def _load(data: bytes) -> object:
    try:
        given = json.loads(
            data, parse_float=_decimal, parse_int=_integer, parse_constant=Decimal, object_pairs_hook=_object
        )
    except UnicodeDecodeError as error:
        raise CalculationError(f"The input is not UTF-8 or UTF-16 text, at byte {error.start + 1}.") from None
    except json.JSONDecodeError as error:
        raise CalculationError(
            f"The input is not JSON at line {error.lineno}, column {error.colno}: {error.msg}."
        ) from None
    except RecursionError:
        raise CalculationError(TOO_DEEP) from None
    if isinstance(given, list) and len(given) > MOST_INPUTS:
        raise CalculationError(f"The array holds more than {MOST_INPUTS:,} inputs.")
    if measure(given)[0] > MOST_LEVELS:
        raise CalculationError(TOO_DEEP)
    return given


def _decimal(text: str) -> Decimal:
    try:
        return Decimal(text)
    except InvalidOperation:  # an exponent past Decimal's range; the field's own check refuses it by name
        return Decimal("NaN")


def _integer(text: str) -> int | Decimal:
    return int(text) if len(text) < 100 else Decimal(text)


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    fields: dict[str, object] = {}
    for key, value in pairs:
        fields[key] = REPEATED if key in fields else value
    return fields
