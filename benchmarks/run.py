"""Times the heavy jobs on a throw-away PostgreSQL, each beside a floor from the same run. See docs/performance.md."""

import json
import os
import statistics
import time
from collections.abc import Callable
from datetime import timedelta

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from django.conf import settings  # noqa: E402
from django.core.management import call_command  # noqa: E402
from django.db import connection  # noqa: E402
from django.test import Client  # noqa: E402
from django.urls import reverse  # noqa: E402

from fcp import clock  # noqa: E402
from fcp.embedded import folder, postgres  # noqa: E402
from reviews.demo import prices  # noqa: E402
from reviews.demo.methods import Methods  # noqa: E402
from tests.market import Market  # noqa: E402

REPEATS = 7


def median_seconds(job: Callable[[], object]) -> float:
    job()
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def page(client: Client, url: str) -> Callable[[], None]:
    def get() -> None:
        assert client.get(url).status_code == 200, url

    return get


def measure() -> dict[str, float]:
    market = Market(clock.today() - timedelta(400))
    methods = Methods(market.seller(), market.now, prices.publish(market.pjm, market.now))
    unit = market.unit(fuels=["gas", "oil"])
    market.approved(unit, methods={"gas": methods.gas(), "oil": methods.oil()})
    market.index = prices.publish(market.pjm, market.at(clock.now()).now)["gas"]
    market.assign_points(unit)
    policy = market.submit(unit, reason="conformance", methods={"gas": methods.gas(lag_days=1), "oil": methods.oil()})
    client = Client(HTTP_HOST="localhost")
    client.force_login(market.mmu)
    floor = median_seconds(page(client, reverse("log")))
    year = median_seconds(page(client, reverse("policy_backtest", args=[policy.pk])))
    return {"list_page_seconds": floor, "backtest_year_seconds": year, "backtest_ratio": year / floor}


if __name__ == "__main__":
    with folder.claimed(settings.DATA_DIR, "market"), postgres.running(settings.DATA_DIR, durable=False):
        connection.settings_dict["HOST"] = str(settings.DATA_DIR.socket_dir)
        call_command("migrate", verbosity=0)
        print(json.dumps({name: round(value, 3) for name, value in measure().items()}))
        connection.close()
