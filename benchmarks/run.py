"""Times the heavy jobs on a throw-away PostgreSQL, each beside a floor from the same run. See docs/performance.md."""

import json
import os
import statistics
import time
from collections.abc import Callable
from datetime import timedelta
from pathlib import Path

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
from fcp.imports import running  # noqa: E402
from fcp.imports.models import Import  # noqa: E402
from fcp.tabular.reading import read_sheets  # noqa: E402
from reviews.demo import prices  # noqa: E402
from reviews.demo.methods import Methods  # noqa: E402
from tests.market import Market  # noqa: E402
from units.registry.models import Unit  # noqa: E402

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
    figures = {"list_page_seconds": floor, "backtest_year_seconds": year, "backtest_ratio": year / floor}
    if real_data := os.environ.get("FCP_REAL_DATA"):
        figures |= measure_import(market, Path(real_data, "units", "eia-860m-generators-2016-05.xlsx"))
    return figures


def measure_import(market: Market, workbook: Path) -> dict[str, float]:
    """A whole EIA-860M workbook, once: from the upload to its preview page, then saving it, then all that again."""
    client = Client(HTTP_HOST="localhost")
    client.force_login(market.pjm)

    def through_the_worker(url: str, data: dict[str, object]) -> tuple[str, float]:
        start = time.perf_counter()
        location = client.post(url, data)["Location"]
        running.run_waiting()
        page(client, location)()
        return location, time.perf_counter() - start

    def upload() -> tuple[str, float]:
        with workbook.open("rb") as file:
            return through_the_worker(reverse("import_upload", args=["units"]), {"file": file, "add_sellers": "on"})

    start = time.perf_counter()
    read_sheets(workbook.read_bytes())
    floor, before = time.perf_counter() - start, Unit.objects.count()
    location, preview = upload()
    assert not (problems := Import.objects.latest("pk").preview["problems"]), problems[:5]
    _, save = through_the_worker(location, {"revision": 1})
    added = Unit.objects.count() - before
    upload()
    again = Import.objects.latest("pk").preview
    assert not again["problems"], again["problems"][0]
    return {
        "open_workbook_seconds": floor,
        "units_preview_seconds": preview,
        "units_save_seconds": save,
        "units_added": added,
        "units_to_add_again": again["count"],
    }


if __name__ == "__main__":
    with folder.claimed(settings.DATA_DIR, "market"), postgres.running(settings.DATA_DIR, durable=False):
        connection.settings_dict["HOST"] = str(settings.DATA_DIR.socket_dir)
        call_command("migrate", verbosity=0)
        print(json.dumps({name: round(value, 3) for name, value in measure().items()}))
        connection.close()
