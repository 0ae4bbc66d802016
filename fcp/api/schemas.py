"""The types that operations share. Their limits are the forms'."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Any

from django.core.exceptions import ValidationError
from ninja import Schema
from ninja.pagination import LimitOffsetPagination, paginate
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer

from fcp.pages.forms import FIRST_DAY, LAST_DAY, TEXT_LENGTH, AmountField

MOST_ROWS = 5000


def _amount(value: Decimal) -> Decimal:
    try:
        return AmountField().clean(value or Decimal(0))
    except ValidationError as error:
        raise ValueError(error.messages[0]) from None


def _day(value: object) -> date:
    try:
        day = date.fromisoformat(str(value) if isinstance(value, str | date) else "")
    except ValueError:
        raise ValueError("Write a day as YYYY-MM-DD") from None
    if not FIRST_DAY <= day <= LAST_DAY:
        raise ValueError(f"Give a day from {FIRST_DAY.year} to {LAST_DAY.year}")
    return day


Amount = Annotated[Decimal, AfterValidator(_amount)]
StoredAmount = Annotated[Decimal, PlainSerializer(lambda value: f"{value.normalize():f}", return_type=str)]
Day = Annotated[date, BeforeValidator(_day)]
Id = Annotated[int, Field(ge=1, lt=2**31)]
Line = Annotated[str, Field(max_length=200)]
Prose = Annotated[str, Field(max_length=TEXT_LENGTH)]
Limit = Annotated[int, Field(ge=1, le=MOST_ROWS)]
Offset = Annotated[int, Field(ge=0, lt=2**31)]


class Given(BaseModel):
    """A request's JSON. A misspelt field is refused, not passed over."""

    model_config = ConfigDict(extra="forbid", use_enum_values=True, str_strip_whitespace=True)


class Named(Schema):
    id: int
    name: str


class FileOut(Named):
    size: int
    sha256: str


class Paging(LimitOffsetPagination):
    class Input(Schema):
        limit: Limit = 100
        offset: Offset = 0


paged = paginate(Paging)


def chosen(**filters: Any) -> dict[str, Any]:
    return {lookup: value for lookup, value in filters.items() if value is not None}
