"""Statements that PostgreSQL plans once for each connection. They serve the few paths that every request takes."""

from typing import Any

from django.db import connections
from django.db.backends.postgresql.base import ServerBindingCursor


def run(sql: str, params: Any = ()) -> list[tuple[Any, ...]]:
    """Django's own cursors put the values into the text, so that each statement is parsed and planned anew."""
    connection: Any = connections["default"]
    connection.close_if_health_check_failed()
    connection.ensure_connection()
    with connection._prepare_cursor(ServerBindingCursor(connection.connection)) as cursor:  # type: ignore[call-arg]
        cursor.execute(sql, params)
        rows: list[tuple[Any, ...]] = cursor.fetchall() if cursor.pgresult.nfields else []
        return rows
