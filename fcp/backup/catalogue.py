"""What of the database is the market's. The catalogue says, not the models, which may be a release ahead of it."""

from typing import Any

from django.apps import apps
from django.conf import settings
from django.db import connection
from django.utils.crypto import salted_hmac

# One spelling of every value, whatever the two servers' own settings, and no limit on a long copy.
PORTABLE = """
    SET LOCAL DateStyle = 'ISO, YMD'; SET LOCAL IntervalStyle = 'postgres'; SET LOCAL extra_float_digits = 3;
    SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0
"""
# The keys that a backup does not hold, and what a restore loses without each.
WITHOUT_KEY = {
    "SECRET_KEY": "The secret key here is a different one, so invitations and password links must be sent again.",
    "TWO_FACTOR_KEY": "FCP_TWO_FACTOR_KEY is not the backup's. Set it to that, or no second factor will be accepted.",
}


def query(statement: str, *parameters: object) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(statement, list(parameters) or None)  # type: ignore[arg-type]
        return cursor.fetchall() if cursor.description else []


def quoted(*names: str) -> str:
    return ", ".join('"{}"'.format(name.replace('"', '""')) for name in names)


def columns() -> dict[str, list[str]]:
    """The columns that can be written, by table."""
    rows = query(
        """SELECT relname, array_agg(attname::text ORDER BY attnum)
           FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
           WHERE relkind = 'r' AND pg_table_is_visible(pg_class.oid)
             AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
           GROUP BY relname ORDER BY relname"""
    )
    return {table: names for table, names in rows if _is_ours(table)}


def sequences() -> dict[str, int]:
    rows = query("SELECT sequencename, last_value FROM pg_sequences WHERE schemaname = ANY(current_schemas(false))")
    return {name: value for name, value in rows if _is_ours(name) and value is not None}


def key_digests() -> dict[str, str]:
    keys = {name: key for name in WITHOUT_KEY if (key := getattr(settings, name))}
    return {
        name: salted_hmac("fcp.backup", name, key, algorithm="sha256").hexdigest()[:16] for name, key in keys.items()
    }


def _is_ours(name: str) -> bool:
    return name.startswith(("django_", *(f"{app.label}_" for app in apps.get_app_configs())))
