"""Exclusion constraints without btree_gist, which the embedded PostgreSQL lacks."""

from typing import Any

from django.contrib.postgres.fields import BigIntegerRangeField, RangeOperators
from django.db.models import Func, Value


def equal(integer: Any) -> tuple[Any, str]:
    """Two one-point ranges overlap exactly when the points are equal."""
    point = Func(integer, integer, Value("[]"), function="int8range", output_field=BigIntegerRangeField())
    return point, RangeOperators.OVERLAPS
