"""Turns the seed into a large market, by copying every seller's rows in SQL.

Copy k of row n gets the id n × copies + k, so the copies interleave, and each table keeps its order in time.
The copied log entries keep their hashes, so this log would not verify. Nothing that is timed reads them.
"""

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, models, transaction

Shared = dict[str, int]  # by table, the last id of the rows that the whole market shares

SUFFIX = "CASE WHEN k = 0 THEN '' ELSE '-' || k END"
DISTINCT = {
    ("fcp_organisation", "name"): f"name || {SUFFIX}",
    ("fcp_user", "email"): f"replace(email, '@', {SUFFIX} || '@')",
    ("units_unit", "code"): f"code || {SUFFIX}",
    ("units_unit", "name"): f"name || {SUFFIX}",
    ("fcp_mail", "message_id"): "gen_random_uuid()",
}
SUBJECTS = ("unit", "policy", "user", "organisation", "worksheet", "updaterequest")  # as log entries name them
OTHER_INDEXES = """
    SELECT indexrelid::regclass::text, pg_get_indexdef(indexrelid) FROM pg_index
    WHERE indrelid = %s::regclass AND NOT indisunique AND NOT indisexclusion
"""


def _tables() -> list[type[models.Model]]:
    ours = (m for m in apps.get_models(include_auto_created=True) if m._meta.app_label in ("fcp", "units", "reviews"))
    return [m for m in ours if not m._meta.proxy and "int" in str(m._meta.pk.rel_db_type(connection))]


def mark_shared() -> Shared:
    found = {m._meta.db_table: m._base_manager.aggregate(last=models.Max("pk"))["last"] or 0 for m in _tables()}
    return found | dict.fromkeys(["fcp_sweep", "fcp_verification", "reviews_overview"], 2**62)


def multiply(shared: Shared, copies: int) -> None:
    def copied(value: str, table: str) -> str:
        return f"CASE WHEN {value} > {shared[table]} THEN {value} * {copies} + k ELSE {value} END"

    def column(table: str, field: models.Field) -> str:
        name = f'"{field.column}"'
        if field.is_relation or field.primary_key:
            return copied(name, field.related_model._meta.db_table if field.is_relation else table)
        if (table, field.column) == ("fcp_entry", "subjects"):
            kind, number = "split_part(s, ':', 1)", "split_part(s, ':', 2)::bigint"
            named = {model._meta.model_name: model._meta.db_table for model in _tables()}
            cases = " ".join(f"WHEN '{name}' THEN {copied(number, named[name])}" for name in SUBJECTS)
            return f"ARRAY(SELECT {kind} || ':' || CASE {kind} {cases} ELSE {number} END FROM unnest(subjects) s)"
        if field.column == "stored":
            unit = f"u || jsonb_build_object('id', (u->>'id')::bigint * {copies} + k)"
            return (
                f"jsonb_set(stored, '{{units}}', (SELECT jsonb_agg({unit}) FROM "
                "jsonb_array_elements(stored->'units') u))"
            )
        return DISTINCT.get((table, field.column), name)

    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica; SET LOCAL maintenance_work_mem = '512MB'")
        for model in _tables():
            table, key = model._meta.db_table, model._meta.pk.column
            fields = [field for field in model._meta.concrete_fields if not field.generated]
            cursor.execute(f"CREATE TEMP TABLE seed AS SELECT * FROM {table} WHERE {key} > {shared[table]}")
            cursor.execute(f"DELETE FROM {table} WHERE {key} > {shared[table]}")
            cursor.execute(OTHER_INDEXES, [table])
            indexes = cursor.fetchall()
            for name, _ in indexes:
                cursor.execute(f"DROP INDEX {name}")
            names = ", ".join(f'"{field.column}"' for field in fields)
            values = ", ".join(column(table, field) for field in fields)
            rows = f"(SELECT * FROM seed ORDER BY {key}) seed, LATERAL generate_series(0, {copies - 1} + 0 * {key}) k"
            cursor.execute(f"INSERT INTO {table} ({names}) SELECT {values} FROM {rows}; DROP TABLE seed")
            for _, definition in indexes:
                cursor.execute(definition)
        for statement in connection.ops.sequence_reset_sql(no_style(), _tables()):
            cursor.execute(statement)
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")
