"""`fcp demo` and `fcp serve`: start everything in order, watch it, and stop it all together."""

import os
import signal
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pkgutil import resolve_name
from typing import NoReturn

from fcp.embedded import children, environment, folder, postgres, services
from fcp.embedded.address import Address
from fcp.embedded.children import Child
from fcp.embedded.django_running import django_running
from fcp.embedded.errors import CannotRun
from fcp.embedded.layout import DataDir, Kind
from fcp.operations import deployment, processes

BUILD_DEMO = "reviews.demo.market:build"
MIGRATE = "fcp.operations.schema:migrate"
SETUP_LINK = "fcp.accounts.setup:setup_link"
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
WEB_START_SECONDS = 120
DEMO_ACCOUNTS = """\
Sign in with the password "demo" as:
  alder@example.com       Alder Power, a Market Seller
  birch@example.com       Birch Energy, a Market Seller
  agent@example.com       an agent of both
  mmu@example.com         the MMU
  pjm@example.com         PJM
  compliance@example.com  compliance"""


def run(data: DataDir, kind: Kind, host: str, port: int) -> int:
    os.umask(0o077)
    for number in STOP_SIGNALS:
        under_nohup = number == signal.SIGHUP and signal.getsignal(number) == signal.SIG_IGN
        if not under_nohup:
            signal.signal(number, _interrupt)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        _watch(_start(stack, data, kind, Address.resolve(host, port)))
    print("Stopped.")
    return 0


def _start(stack: ExitStack, data: DataDir, kind: Kind, address: Address) -> list[Child]:
    demo = kind == "demo"
    environment.enter(data, demo=demo)
    site_url = os.environ.setdefault("FCP_SITE_URL", address.url).rstrip("/")
    folder.check(data, kind)
    if not demo:
        deployment.refuse_unsafe(data, address.ip)
    if data.kind():
        # What a killed launcher left running may still hold the port; taking the lock stops it.
        with suppress(folder.InUse), folder.locked(data):
            pass

    database: list[Child] = []
    running: list[Child] = []
    with address.reserve():
        stack.enter_context(folder.claimed(data, kind))
        print(f"Starting, with the data in {data.root}", flush=True)
        if environment.database_is_embedded():
            database.append(stack.enter_context(postgres.running(data)))
        _migrate()
        stack.callback(children.stop, running)
        # These two load while the demo is being built. The web server waits, so that nobody finds it empty.
        running.extend(services.spawn(data, services.worker_and_beat()))
        welcome = _welcome(demo)
    running.extend(services.spawn(data, services.web_server(address, demo=demo)))
    started = database + running

    children.wait_for(lambda: any(child.ending() for child in started) or address.answers(), WEB_START_SECONDS)
    _check_alive(started)
    if not address.answers():
        raise CannotRun(f"The web server does not answer at {address.url}/.")
    print("\n".join([f"Ready at {site_url}/", *welcome, "Press Ctrl-C to stop."]), flush=True)
    return started


def _migrate() -> None:
    with django_running():
        resolve_name(MIGRATE)()
        processes.check_storage()


def _welcome(demo: bool) -> list[str]:
    """Make sure that there is a way in, and return the lines that tell people of it."""
    with django_running():
        if demo:
            resolve_name(BUILD_DEMO)()
            return [DEMO_ACCOUNTS]
        link = resolve_name(SETUP_LINK)()
        return ["Create the first PJM administrator at this one-time link:", f"  {link}"] if link else []


def _watch(started: Sequence[Child]) -> NoReturn:
    while True:
        _check_alive(started)
        time.sleep(0.2)


def _check_alive(started: Sequence[Child]) -> None:
    """Pages with no clocks behind them would mislead, so one process ending ends them all."""
    for child in started:
        if ending := child.ending():
            raise CannotRun(f"{child.name} ended unexpectedly ({ending}), so fcp has stopped. Start it again.")


def _interrupt(*_: object) -> NoReturn:
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)  # a second Ctrl-C must not cut the shutdown short
    raise KeyboardInterrupt
