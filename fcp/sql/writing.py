"""Inserts and updates whose text is the same however many rows they write. Like `bulk_create`, they skip `save`."""

import json
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from functools import cache
from typing import Any

from django.db.models import Model

from fcp.sql.running import run


def insert(*groups: Sequence[Model]) -> None:
    """Each group is of one model, and all go in one statement. The objects get their ids."""
    if not (groups := tuple(filter(None, groups))):
        return
    kinds = tuple(type(group[0]) for group in groups)
    rows = [as_json({name: getattr(row, name) for name in _columns(type(row))} for row in group) for group in groups]
    for group, ids in zip(groups, run(_inserts(kinds), rows)[0], strict=True):
        for row, pk in zip(group, ids, strict=True):
            row.pk, row._state.adding, row._state.db = pk, False, "default"


def insert_values(rows: Mapping[type[Model], Sequence[Mapping[str, Any]]]) -> None:
    """For rows that nobody needs as objects. Each gives every column but an automatic id; null may be left out."""
    if rows := {model: values for model, values in rows.items() if values}:
        run(_inserts(tuple(rows)), [as_json(values) for values in rows.values()])


def update(model: type[Model], rows: Sequence[Mapping[str, Any]]) -> None:
    """Each row gives its `id`, and the same columns to set."""
    if rows:
        table, changes = (
            model._meta.db_table,
            ", ".join(f'"{name}" = given."{name}"' for name in rows[0] if name != "id"),
        )
        where = f"{table}.id = given.id AND {table}.id = ANY(%s::bigint[])"  # so that it goes by the index
        run(
            f"UPDATE {table} SET {changes} FROM {records(model)} given WHERE {where}",
            [as_json(rows), [row["id"] for row in rows]],
        )


def save(row: Model, *fields: str) -> None:
    update(type(row), [{name: getattr(row, name) for name in ("id", *fields)}])


def records(model: type[Model]) -> str:
    """SQL that takes `as_json` rows as a table."""
    return f"json_populate_recordset(NULL::{model._meta.db_table}, %s::json)"


def as_json(rows: Iterable[Mapping[str, Any]]) -> str:
    return json.dumps(list(rows), default=lambda value: value.isoformat() if isinstance(value, date) else str(value))


@cache
def _columns(model: type[Model]) -> list[str]:
    return [field.attname for field in model._meta.concrete_fields if not field.db_returning]


@cache
def _inserts(kinds: tuple[type[Model], ...]) -> str:
    steps = []
    for n, model in enumerate(kinds):
        names = ", ".join(f'"{name}"' for name in _columns(model))
        rows = f"SELECT {names} FROM {records(model)} RETURNING {model._meta.pk.column} AS id"
        steps.append(f"step{n} AS (INSERT INTO {model._meta.db_table} ({names}) {rows})")
    return f"WITH {', '.join(steps)} SELECT {', '.join(f'ARRAY(SELECT id FROM step{n})' for n in range(len(kinds)))}"
