"""The benchmark's two markets, each a database of its own on one server."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import quote

from django.core.management import call_command
from django.db import connection, connections

from benchmarks import copies, floors
from benchmarks.seed import Seed
from fcp.accounts.models import Organisation
from fcp.audit.models import Entry
from reviews.monthly.models import FuelReview
from reviews.policies.models import Policy, State
from units.registry.models import Unit

PJM, TENFOLD = "bench_pjm", "bench_tenfold"
COPIES = {PJM: 50, TENFOLD: 500}
_connections: dict[str, object] = {}


def say(text: str) -> None:
    print(f"{time.strftime('%H:%M:%S')} {text}", file=sys.stderr, flush=True)


@contextmanager
def using(name: str) -> Iterator[None]:
    """Each market keeps its connection, so that their samples can take turns."""
    before = connections["default"]
    if name not in _connections:
        _connections[name] = type(before)(before.settings_dict | {"NAME": name})
    connections["default"] = _connections[name]
    try:
        yield
    finally:
        connections["default"] = before


def disconnect() -> None:
    for each in (connection, *_connections.values()):
        each.close()


@contextmanager
def copy_of(name: str) -> Iterator[str]:
    disconnect()
    _create("bench_copy", name)
    yield "bench_copy"


def sizes() -> dict[str, int]:
    with using(TENFOLD):
        return {
            "units": Unit.objects.count(),
            "sellers": Organisation.objects.sellers().count(),
            "policies_in_effect": Policy.objects.filter(state=State.APPROVED).count(),
            "policies": Policy.objects.count(),
            "fuel_reviews": FuelReview.objects.count(),
            "log_entries": Entry.objects.count(),
        }


def url_of(name: str) -> str:
    server = connection.settings_dict
    return f"postgresql://{server['USER']}@{quote(server['HOST'], safe='')}:{server['PORT']}/{name}"


def _create(name: str, template: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(f"DROP DATABASE IF EXISTS {name} WITH (FORCE)")
        cursor.execute(f"CREATE DATABASE {name} TEMPLATE {template} STRATEGY FILE_COPY")


def build() -> None:
    say("Playing five years of a small market")
    _create("bench_seed", "template0")
    with using("bench_seed"):
        call_command("migrate", verbosity=0)
        floors.create_tables()
        seed = Seed()
        shared = copies.mark_shared()
        seed.play()
        connection.close()
    for name, count in COPIES.items():
        say(f"Copying it {count} times")
        _create(name, "bench_seed")
        with using(name):
            copies.multiply(shared, count)
    with connection.cursor() as cursor:
        cursor.execute("CHECKPOINT")
