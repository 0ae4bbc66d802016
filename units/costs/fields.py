"""The kinds of value that calculators take."""

import re
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Annotated

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, PlainValidator, model_validator

MOST_WHOLE_DIGITS = 15
MOST_PLACES = 100
NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
DAY = re.compile(r"\d{4}-\d\d-\d\d", re.ASCII)


def _number(value: object) -> Decimal:
    if isinstance(value, bool) or not isinstance(value, Decimal | int | float | str):
        raise ValueError("must be a number")
    if isinstance(value, str) and not NUMBER.fullmatch(value.strip()):
        raise ValueError("must be a number, written like 1234.5")
    with suppress(InvalidOperation):
        number = Decimal(repr(value) if isinstance(value, float) else value)
        if number.is_zero():
            return Decimal(0)
        if (
            number.is_finite()
            and number.adjusted() < MOST_WHOLE_DIGITS
            and int(number.as_tuple().exponent) >= -MOST_PLACES
        ):
            return number
    raise ValueError(
        f"must be a finite number of at most {MOST_WHOLE_DIGITS} digits before the point and {MOST_PLACES} after it"
    )


def _not_negative(number: Decimal) -> Decimal:
    if number < 0:
        raise ValueError("cannot be negative")
    return number


def _above_zero(number: Decimal) -> Decimal:
    if number <= 0:
        raise ValueError("must be above zero")
    return number


def _day(value: object) -> date:
    if isinstance(value, date) and not isinstance(value, datetime):
        return value
    if isinstance(value, str) and DAY.fullmatch(value):
        with suppress(ValueError):
            return date.fromisoformat(value)
    raise ValueError("must be a real date, written YYYY-MM-DD")


def _exact(value: object) -> Decimal | Fraction:
    return value if isinstance(value, Fraction) else _number(value)


def _month_day(value: object) -> str:
    with suppress(ValueError):
        return f"{_day(f'2000-{value}'):%m-%d}"
    raise ValueError("must be a day of the year, written MM-DD")


Signed = Annotated[Decimal, BeforeValidator(_number)]
Amount = Annotated[Signed, AfterValidator(_not_negative)]
Positive = Annotated[Signed, AfterValidator(_above_zero)]
Day = Annotated[date, BeforeValidator(_day)]
MonthDay = Annotated[str, BeforeValidator(_month_day)]
# From Python it may also be another calculation's unrounded result.
Exact = Annotated[Decimal | Fraction, PlainValidator(_exact)]


class Input(BaseModel):
    """An object in a calculator's input: unknown fields are refused, and null means absent."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _drop_nulls(cls, data: object) -> object:
        if not isinstance(data, dict):
            return data
        known = {field.alias or name for name, field in cls.model_fields.items()}
        return {key: value for key, value in data.items() if value is not None or key not in known}
