"""Runs one target: a fixed few inputs in `make test`, or new ones for FUZZ_SECONDS in `make fuzz`."""

import os
import random
import resource
import signal
import time
import traceback
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import psutil

SECONDS = float(os.environ.get("FUZZ_SECONDS") or 0)
SEED = os.environ.get("FUZZ_SEED") or (str(random.randrange(10**6)) if SECONDS else "0")
CPU_SECONDS, SPARE_MEMORY = 5, 2**31  # for one input: far above any honest need
ROOT = Path(__file__).parents[2]


class Hang(BaseException):
    """Not an `Exception`, so that the code under test cannot swallow it."""


def _hang(*_):
    raise Hang(f"over {CPU_SECONDS} seconds of CPU")


@contextmanager
def _capped():
    before = resource.getrlimit(resource.RLIMIT_AS)
    handler = signal.signal(signal.SIGVTALRM, _hang)
    if SECONDS:  # only then is this process the fuzzer's alone
        resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + SPARE_MEMORY, before[1]))
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, handler)
        resource.setrlimit(resource.RLIMIT_AS, before)


def fuzz(name, make, attempt, refusals, *, times, share):
    """Try `attempt(make(chance))`, `times` times or for this `share` of the seconds. Returns each kind of failure."""
    failures, tried, refused = {}, 0, 0
    end = time.monotonic() + SECONDS * share
    with _capped():
        for n in count():
            if n >= times and time.monotonic() >= end:
                break
            given, tried = make(random.Random(f"{SEED} {name} {n}")), n + 1
            signal.setitimer(signal.ITIMER_VIRTUAL, CPU_SECONDS)
            try:
                attempt(given)
            except refusals as refusal:
                refused += 1
                if not 0 < len(str(refusal)) < 5000:
                    failures.setdefault("unclear", f"A refusal of {len(str(refusal))} characters: {refusal!s:.300}")
            except (Exception, Hang) as error:
                own = [f for f in traceback.extract_tb(error.__traceback__) if "site-packages" not in f.filename]
                place = " < ".join(f"{os.path.relpath(f.filename, ROOT)}:{f.lineno}" for f in own[:-4:-1])
                report = f"{error!r:.300} at {place}, seed {SEED}, input {n}: {given!a:.700}"
                failures.setdefault((type(error), place), report)
    print(
        f"\n{name}: {tried:,} inputs, {refused:,} refused, {len(failures)} kinds of failure",
        *failures.values(),
        sep="\n  ",
    )
    return list(failures.values())
