"""The benchmark's two markets, each a database of its own on one server."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from urllib.parse import quote

from django.core.management import call_command
from django.db import connection, connections

from benchmarks import copies, floors
from benchmarks.seed import Seed

PJM, TENFOLD = "bench_pjm", "bench_tenfold"
COPIES = {PJM: 50, TENFOLD: 500}


def say(text: str) -> None:
    print(f"{time.strftime('%H:%M:%S')} {text}", file=sys.stderr, flush=True)


@cache
def _connection(name: str):
    return type(connections["default"])(connection.settings_dict | {"NAME": name})


@contextmanager
def using(name: str) -> Iterator[None]:
    """Each market keeps its connection, so that their samples can take turns."""
    before, connections["default"] = connections["default"], _connection(name)
    try:
        yield
    finally:
        connections["default"] = before


def url_of(name: str) -> str:
    server = connection.settings_dict
    return f"postgresql://{server['USER']}@{quote(server['HOST'], safe='')}:{server['PORT']}/{name}"


def _create(name: str, template: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(f"DROP DATABASE IF EXISTS {name} WITH (FORCE)")
        cursor.execute(f"CREATE DATABASE {name} TEMPLATE {template}")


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
