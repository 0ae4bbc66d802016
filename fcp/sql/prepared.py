"""Querysets that are built and compiled once. Building one costs several times what running it does."""

from collections.abc import Callable
from copy import copy
from datetime import date, datetime
from enum import Enum
from functools import wraps
from types import SimpleNamespace
from typing import Any, ParamSpec, TypeVar

from django.db import connection, models
from django.db.models import Expression, QuerySet

from fcp.sql.running import run

Arguments = ParamSpec("Arguments")
Row = TypeVar("Row")
TYPES: dict[type, tuple[str, type[models.Field]]] = {
    int: ("bigint", models.BigIntegerField),
    str: ("text", models.TextField),
    date: ("date", models.DateField),
    datetime: ("timestamptz", models.DateTimeField),
}


class Slot(Expression):
    """Stands for a value while a queryset is built."""

    def __init__(self, name: str, kind: type) -> None:
        cast, field = TYPES[int if kind is list else kind]
        super().__init__(field())
        self.sql = f"(SELECT unnest(\1{name}\2::bigint[]))" if kind is list else f"\1{name}\2::{cast}"

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        return self.sql, []

    def __str__(self) -> str:
        raise TypeError("A prepared query cannot write a value into text.")


def prepared(build: Callable[Arguments, QuerySet[Any, Row]]) -> Callable[Arguments, list[Row]]:
    """Turns a function that builds a queryset into one that runs it.

    It is built once for each party, and each value of the arguments that are None, a bool or an enum. Numbers, text,
    dates and lists of ids reach it as expressions. Of a user it can read only the ids and the party, so that nothing
    of one caller can stay in the query for the next. It must depend on its arguments alone, given by position, and
    must not branch on an expression.
    """
    assert not build.__closure__, "it would keep its first caller's values"
    plans: dict[tuple[object, ...], _Plan] = {}

    @wraps(build)
    def call(*arguments: Any) -> list[Row]:
        values: dict[str, object] = {}
        shape = tuple(_shape(f"a{n}", argument, values) for n, argument in enumerate(arguments))
        if shape not in plans:
            plans[shape] = _Plan(build(*(_stand_in(f"a{n}", part) for n, part in enumerate(shape))))  # type: ignore[call-arg,arg-type]
        return plans[shape].rows(values)

    return call  # type: ignore[return-value]


def window(rows: QuerySet[Any, Row], skip: Any, most: Any) -> QuerySet[Any, Row]:
    """`rows[skip : skip + most]`, for numbers that are arguments. It must come last."""
    offset, limit = (getattr(number, "sql", number) for number in (skip, most))
    rows.query.window = f" OFFSET {offset} LIMIT {limit}"  # type: ignore[attr-defined]
    return rows


def _shape(name: str, argument: Any, values: dict[str, object]) -> object:
    if argument is None or isinstance(argument, bool | Enum):
        return argument
    if hasattr(argument, "sees_market"):
        values[f"{name}_id"], values[f"{name}_of"] = argument.pk, argument.organisation_id
        return argument.organisation.party, argument.sees_market
    values[name] = argument
    return next(kind for kind in (datetime, date, int, str, list) if isinstance(argument, kind))


def _stand_in(name: str, shape: Any) -> object:
    if isinstance(shape, tuple):
        ids = {"pk": Slot(f"{name}_id", int), "organisation_id": Slot(f"{name}_of", int)}
        return SimpleNamespace(**ids, organisation=SimpleNamespace(party=shape[0]), sees_market=shape[1])
    return Slot(name, shape) if isinstance(shape, type) else shape


class _Plan:
    def __init__(self, queryset: QuerySet[Any, Any]) -> None:
        self.queryset, self.compiler = queryset, queryset.query.get_compiler("default")
        # Constants are written out, so that PostgreSQL's one plan can use partial indexes.
        sql = connection.ops.compose_sql(*self.compiler.as_sql())  # type: ignore[attr-defined]
        sql += getattr(queryset.query, "window", "")
        self.sql = sql.replace("%", "%%").replace("\1", "%(").replace("\2", ")s")

    def rows(self, values: dict[str, object]) -> list[Any]:
        if not (found := run(self.sql, values)):
            return []
        # Django makes the objects, from a compiler that has its rows already.
        compiler: Any = copy(self.compiler)
        compiler.connection, compiler.execute_sql = connection, lambda *args, **kwargs: [found]
        queryset: Any = self.queryset.all()
        queryset.query.get_compiler = lambda *args, **kwargs: compiler
        return list(queryset)
