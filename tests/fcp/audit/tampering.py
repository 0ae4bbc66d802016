"""What someone with full database rights can do."""

from contextlib import contextmanager

from django.db import connection, transaction

from fcp.audit.chain import FIRST_HASH, hash_of
from fcp.audit.models import Entry


def tamper(statements, values=None):
    """Runs SQL with every trigger off, foreign keys too."""
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE; SET LOCAL session_replication_role = replica")
        cursor.execute(statements, values)
        cursor.execute("SET LOCAL session_replication_role = origin; SET CONSTRAINTS ALL DEFERRED")


def rehash():
    previous = FIRST_HASH
    for entry in Entry.objects.order_by("number"):
        entry.previous_hash = previous
        previous = hash_of(entry)
        values = [entry.previous_hash, previous, entry.number]
        tamper("UPDATE fcp_entry SET previous_hash = %s, hash = %s WHERE number = %s", values)


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)
