"""Transaction-wide advisory locks. The order is always the market, then organisations' rows, then the log."""

from django.db import connection

MARKET = 0x46435001
LOG = 0x46435002


def hold(key: int, *, shared: bool = False) -> None:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT pg_advisory_xact_lock_shared(%s)" if shared else "SELECT pg_advisory_xact_lock(%s)", [key]
        )
