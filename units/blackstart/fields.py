"""The kinds of value that only the black start calculators take."""

from decimal import Decimal
from typing import Annotated

from pydantic import AfterValidator, PlainValidator

from units.costs.fields import Amount, Positive


def _at_most_one(number: Decimal) -> Decimal:
    if number > 1:
        raise ValueError("is a fraction, so at most 1: write 70% as 0.70")
    return number


def _uploaded(value: object) -> bytes:
    # The command line swaps a path for its bytes beforehand, so nothing that reaches here can open a file.
    if not isinstance(value, bytes):
        raise ValueError("must be an uploaded file or, on the command line only, a path")
    return value


Rate = Annotated[Amount, AfterValidator(_at_most_one)]
Efficiency = Annotated[Positive, AfterValidator(_at_most_one)]
Upload = Annotated[bytes, PlainValidator(_uploaded)]
