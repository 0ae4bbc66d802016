"""The calculators' one kind of failure, worded for the person who gave the input."""

from typing import TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

Model = TypeVar("Model", bound=BaseModel)

MOST_FAULTS = 5
REPEATED = object()  # stands for the value of a field that a JSON object gives twice
FORMS = ONE, MANY = "(one)", "(many)"  # tags for a field that takes a value or a list; they name no field
WORDING = {
    "missing": "is required",
    "extra_forbidden": "is not a known field",
    "model_type": "must be an object",
    "dict_type": "must be an object",
    "list_type": "must be a list",
    "bool_type": "must be true or false",
    "int_type": "must be a whole number, with no quotes and no decimal point",
    "literal_error": "must be {expected}",
    "greater_than_equal": "must be {ge} or more",
    "less_than_equal": "must be {le} or less",
    "too_short": "needs {min_length} or more entries",
    "too_long": "takes {max_length} entries at most",
    "value_error": "{error}",
}


class CalculationError(ValueError):
    """Input that cannot be calculated. The message names the field."""


def parse(model: type[Model], data: object) -> Model:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        faults = [_describe(fault) for fault in error.errors(include_url=False)[:MOST_FAULTS]]
        if error.error_count() > MOST_FAULTS:
            faults.append(f"There are {error.error_count() - MOST_FAULTS} more faults.")
        raise CalculationError(" ".join(faults)) from None


def _describe(fault: ErrorDetails) -> str:
    parts = [part for part in fault["loc"] if part not in FORMS]
    path = "".join(f"[{part}]" if isinstance(part, int) else f".{part[:60]}" for part in parts)
    field = path.removeprefix(".").removesuffix(".[key]")
    if fault["input"] is REPEATED:
        return f"{field} is given more than once."
    if fault["type"] not in WORDING:
        return f"{field or 'The input'}: {fault['msg']}."
    words = WORDING[fault["type"]].format_map(fault.get("ctx", {}))
    if not field and fault["type"] == "value_error":  # a check across fields names them itself
        return f"{words}."
    return f"{field or 'The input'} {words}."
