"""The heavy jobs, each once and in a process of its own, which gives its peak memory."""

import multiprocessing
import os
import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime
from decimal import Decimal
from functools import partial
from pathlib import Path

from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from benchmarks import markets
from benchmarks.markets import TENFOLD, say, using
from benchmarks.ratios import get, signed_in, users
from fcp import clock
from fcp.deadlines.models import Deadline
from fcp.deadlines.settling import sweep
from fcp.imports import running
from fcp.imports.models import Import
from reviews.checks.actions import check_rows
from reviews.checks.offers import Offered
from reviews.policies.models import Policy, State
from reviews.reports.base import REPORTS
from units.registry.models import Unit

DEADLINES, OFFER_UNITS, OFFER_DAYS, IMPORTED_UNITS = 10_000, 1000, 10, 20_000
Figures = dict[str, float | str]


def apart(market: str, job: Callable[[], object], processes: int = 1) -> tuple[float, float, list]:
    """The seconds until the last process ends, the largest peak in MB, and what each returned."""
    markets.disconnect()
    with ProcessPoolExecutor(processes, multiprocessing.get_context("fork")) as pool:
        runs = [run.result() for run in [pool.submit(_timed, market, job) for _ in range(processes)]]
    return max(run[0] for run in runs), max(run[1] for run in runs), [run[2] for run in runs]


def _timed(market: str, job: Callable[[], object]) -> tuple[float, float, object]:
    settings.DATABASES["default"]["NAME"] = market  # an import reports its progress on a second connection
    with using(market):
        start = time.perf_counter()
        result = job()
        return time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, result


def _report(name: str) -> None:
    get(signed_in(users()["compliance"]), [reverse("report", args=[name])], "Download", 0)


def _backtest() -> None:
    policy = Policy.objects.filter(state=State.PJM_REVIEW, title__startswith="Alder")[0]
    get(signed_in(users()["mmu"]), [reverse("policy_backtest", args=[policy.pk])], "Every day is priced", 0)


def _offer_check() -> None:
    codes = Unit.objects.filter(name__contains=" Point ").values_list("code", flat=True)[:OFFER_UNITS]
    points = [(Decimal(50), Decimal(25)), (Decimal(100), Decimal(28))]
    offers = [Offered(code, clock.today() - n * clock.DAY, points) for code in codes for n in range(OFFER_DAYS)]
    check = check_rows(users()["mmu"], clock.now(), offers)
    assert check.results.filter(verdict__in=["within", "over"]).count() == len(offers)


def _units_file() -> SimpleUploadedFile:
    """EIA's whole monthly inventory if it is to hand, and otherwise as many made-up units."""
    workbook = Path(os.environ.get("FCP_REAL_DATA", ""), "units", "eia-860m-generators-2016-05.xlsx")
    if workbook.exists():
        return SimpleUploadedFile(workbook.name, workbook.read_bytes())
    rows = (
        f"N{n},Made-up unit {n},Made-up seller {n // 7},Combustion turbine,100,gas\n" for n in range(IMPORTED_UNITS)
    )
    return SimpleUploadedFile("units.csv", f"Unit ID,Name,Owner,Technology,MW,Fuel\n{''.join(rows)}".encode())


def _import() -> int:
    client, before = signed_in(users()["pjm"]), Unit.objects.count()
    preview = client.post(reverse("import_upload", args=["units"]), {"file": _units_file(), "add_sellers": "on"})
    running.run_waiting()
    problems = Import.objects.latest("pk").preview["problems"]
    assert not problems, problems[:5]
    client.post(preview["Location"], {"revision": 1})
    running.run_waiting()
    added = Unit.objects.count() - before
    assert added >= IMPORTED_UNITS
    return added


def _sweep_all(now: datetime) -> int:
    """A sweep leaves to another worker what that one holds, and may end early. Beat would start the next."""
    settled = 0
    while Deadline.objects.filter(due_at__lte=now, retry_at=None).exists():
        settled += sweep(now)
    assert not Deadline.objects.exclude(retry_at=None).exists()
    return settled


def measure_reading() -> Figures:
    figures: Figures = {}
    reports = {}
    for name in REPORTS:
        reports[name] = apart(TENFOLD, partial(_report, name))[:2]
        say(f"Report {name}: {reports[name][0]:.1f} s, {reports[name][1]:.0f} MB")
    slowest = max(reports, key=lambda name: reports[name])
    figures |= {"slowest_report": slowest, "slowest_report_seconds": reports[slowest][0]}
    figures["report_peak_mb"] = max(peak for _, peak in reports.values())
    for name, job in (("backtest", _backtest), ("offer_check", _offer_check)):
        figures[f"{name}_seconds"], figures[f"{name}_peak_mb"], _ = apart(TENFOLD, job)
    return figures


def measure_import() -> Figures:
    seconds, peak, (added,) = apart(TENFOLD, _import)
    return {"import_seconds": seconds, "import_units": added, "import_peak_mb": peak}


def measure_sweeps() -> Figures:
    """The market's own deadlines, as they would stand after an outage, on a copy for each number of workers."""
    with using(TENFOLD):
        now = Deadline.objects.values_list("due_at", flat=True)[DEADLINES - 1]
    figures: Figures = {}
    for workers, name in ((1, "one_worker"), (2, "two_workers")):
        with markets.copy_of(TENFOLD) as market:
            seconds, peak, settled = apart(market, partial(_sweep_all, now), workers)
        say(f"Sweep with {workers}: {settled} deadlines in {seconds:.0f} s")
        figures |= {f"sweep_{name}_seconds": seconds, "sweep_deadlines": sum(settled), "sweep_peak_mb": peak}
    return figures
