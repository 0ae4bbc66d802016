"""`make bench`: see docs/performance.md. Its last line is all the figures, as JSON."""

import argparse
import json
import os
import subprocess

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "benchmarks.settings"
django.setup()

from django.conf import settings  # noqa: E402
from django.db import connection  # noqa: E402

from benchmarks import jobs, load, markets, ratios  # noqa: E402
from fcp.embedded import folder, postgres  # noqa: E402


def measure(options: argparse.Namespace) -> dict[str, object]:
    markets.build()
    figures: dict[str, object] = {**markets.sizes(), **ratios.measure_pages(), **ratios.measure_decisions()}
    if options.peer:
        markets.say("The peer")
        subprocess.run([*options.peer, markets.url_of("postgres")], check=True)
    heavy = (jobs.measure_reading, jobs.measure_sweeps, load.measure, jobs.measure_import)
    for step in () if options.ratios_only else heavy:
        figures |= (found := step())
        markets.say(json.dumps(_rounded(found)))
    if peaks := [value for name, value in figures.items() if name.endswith("_peak_mb")]:
        figures["peak_memory_mb"] = max(peaks)
    return figures


def _rounded(figures: dict[str, object]) -> dict[str, object]:
    return {name: round(value, 2) if isinstance(value, float) else value for name, value in figures.items()}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ratios-only", action="store_true", help="leave out the heavy jobs and the load")
    parser.add_argument("--peer", nargs="+", metavar="WORD", help="a command to run with the server's URL after it")
    chosen = parser.parse_args()
    with folder.claimed(settings.DATA_DIR, "market"), postgres.running(settings.DATA_DIR):
        connection.settings_dict["HOST"] = str(settings.DATA_DIR.socket_dir)
        measured = measure(chosen)
        markets.disconnect()
    print(json.dumps(_rounded(measured)))
