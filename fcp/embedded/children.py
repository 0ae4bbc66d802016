"""Child processes that do not outlive the process that started them."""

import ctypes
import json
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import psutil

from fcp.embedded.layout import DataDir

PR_SET_PDEATHSIG = 1
GRACE_SECONDS = 20


@dataclass(frozen=True)
class Child:
    name: str
    process: subprocess.Popen[bytes]
    stop_signal: int
    record: Path

    def ending(self) -> str | None:
        """How the process ended, or None while it runs."""
        status = self.process.poll()
        if status is None:
            return None
        return f"signal {-status}" if status < 0 else f"exit status {status}"


def spawn(
    data: DataDir, name: str, command: Sequence[str | Path], stop_signal: int = signal.SIGTERM, **options: Any
) -> Child:
    # A session of its own keeps Ctrl-C from reaching the child, so that the database can be stopped last.
    process = subprocess.Popen(
        command, stdin=subprocess.DEVNULL, start_new_session=True, preexec_fn=_die_with_parent(stop_signal), **options
    )
    record = data.root / f"{process.pid}.process"
    started = psutil.Process(process.pid).create_time()
    record.write_text(json.dumps({"folder": str(data.root), "started": started, "signal": stop_signal}))
    return Child(name, process, stop_signal, record)


def stop(children: Sequence[Child]) -> None:
    for child in children:
        child.process.send_signal(child.stop_signal)
    wait_for(lambda: all(child.ending() for child in children), GRACE_SECONDS)
    for child in children:
        _kill_group(child.process.pid)
        child.process.wait()
        child.record.unlink(missing_ok=True)


def stop_orphans(data: DataDir) -> None:
    """Stop what a killed launcher left running. The caller holds the folder's lock."""
    records = list(data.root.glob("*.process"))
    orphans = dict(_still_running(data, records))
    for orphan, stop_signal in orphans.items():
        with suppress(psutil.NoSuchProcess):
            orphan.send_signal(stop_signal)
    wait_for(lambda: not any(is_alive(orphan) for orphan in orphans), GRACE_SECONDS)
    for orphan in orphans:
        _kill_group(orphan.pid)
    for record in records:
        record.unlink()


def is_alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_for(condition: Callable[[], object], seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.03)
    return True


def _still_running(data: DataDir, records: Iterable[Path]) -> Iterable[tuple[psutil.Process, int]]:
    for record in records:
        with suppress(ValueError, psutil.Error):
            facts = json.loads(record.read_text())
            process = psutil.Process(int(record.stem))
            # Process ids are reused, and a copy of a folder carries the records of its original.
            if facts["folder"] == str(data.root) and abs(process.create_time() - facts["started"]) < 1:
                yield process, facts["signal"]


def _kill_group(leader: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(leader, signal.SIGKILL)


def _die_with_parent(stop_signal: int) -> Callable[[], object] | None:
    if sys.platform != "linux":
        return None
    return partial(ctypes.CDLL(None).prctl, PR_SET_PDEATHSIG, int(stop_signal))
