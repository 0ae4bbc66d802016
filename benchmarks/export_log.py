"""Downloads a log of a million made-up entries through the whole site, beside a raw COPY of the same columns."""

import json
import os
import resource
import sys
import time

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from django.conf import settings  # noqa: E402
from django.core.management import call_command  # noqa: E402
from django.db import connection  # noqa: E402
from django.test import Client  # noqa: E402
from django.urls import reverse  # noqa: E402

from fcp.audit.models import Entry  # noqa: E402
from fcp.embedded import folder, postgres  # noqa: E402
from tests.market import Market  # noqa: E402

ENTRIES = 1_000_000
MOST_MEGABYTES = 200
# The hashes have the right length and no meaning: an export does not check them.
FILL = """
    INSERT INTO fcp_entry (number, at, recorded_at, actor_name, actor_organisation, action, summary, private,
                           subjects, revision, details, previous_hash, hash)
    SELECT n, moment, moment, 'PJM reviewer <pjm@example.com>', 'PJM', 'policy.approved',
           'FCP-' || n || ': PJM approved revision 1. It takes effect tomorrow, and expires in a year.', false,
           '{}', 1, '{"state": "approved"}', repeat(md5((n - 1)::text), 2), repeat(md5(n::text), 2)
    FROM generate_series(%s::int, %s::int) n, LATERAL (SELECT now() + n * interval '1 second') times(moment)
"""
COPY = """
    COPY (SELECT number, at, recorded_at, actor_name, actor_organisation, action, summary, revision, previous_hash, hash
          FROM fcp_entry ORDER BY number DESC) TO STDOUT WITH CSV
"""


def peak_megabytes() -> float:
    """Of this whole process since it began, the database driver's buffers included."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def measure() -> dict[str, float]:
    client = Client(HTTP_HOST="localhost")
    client.force_login(Market().compliance)
    with connection.cursor() as cursor:
        cursor.execute(FILL, [Entry.objects.count() + 1, ENTRIES])
        cursor.execute("ANALYZE fcp_entry")
        start = time.perf_counter()
        with cursor.copy(COPY) as copy:
            assert sum(1 for _ in copy) == ENTRIES
        floor = time.perf_counter() - start
    before, start = peak_megabytes(), time.perf_counter()
    chunks = iter(client.get(reverse("log"), {"format": "csv"}))
    lines = next(chunks).count(b"\r\n")
    first_chunk = time.perf_counter() - start
    lines += sum(chunk.count(b"\r\n") for chunk in chunks)
    seconds = time.perf_counter() - start
    assert lines > ENTRIES, lines
    return {
        "rows": lines - 1,
        "peak_megabytes_before": before,
        "peak_megabytes": peak_megabytes(),
        "first_chunk_seconds": first_chunk,
        "export_seconds": seconds,
        "copy_seconds": floor,
        "export_ratio": seconds / floor,
    }


if __name__ == "__main__":
    with folder.claimed(settings.DATA_DIR, "market"), postgres.running(settings.DATA_DIR, durable=False):
        connection.settings_dict["HOST"] = str(settings.DATA_DIR.socket_dir)
        call_command("migrate", verbosity=0)
        figures = measure()
        print(json.dumps({name: round(value, 3) for name, value in figures.items()}))
        connection.close()
    if figures["peak_megabytes"] >= MOST_MEGABYTES:
        sys.exit(f"The export needed {MOST_MEGABYTES} MB or more.")
