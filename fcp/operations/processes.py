"""`fcp web`, `worker`, `beat` and `migrate`: one job each, on servers that any number of them share."""

import logging
import os
import runpy
import sys

from fcp.embedded import environment, services
from fcp.embedded.address import Address
from fcp.embedded.django_running import django_running
from fcp.embedded.errors import CannotRun
from fcp.embedded.layout import DataDir
from fcp.operations import deployment, logs

logger = logging.getLogger(__name__)


def web(data: DataDir, host: str, port: int) -> int:
    address = Address.resolve(host, port)
    _enter(data, address.ip)
    with address.reserve():
        _require_ready("web")
    (arguments,) = services.web_server(address, demo=False).values()
    return _become(arguments)


def background(data: DataDir, service: str) -> int:
    _enter(data)
    _require_ready(service)
    (arguments,) = (command for command in services.worker_and_beat().values() if service in command)
    return _become(arguments)


def migrate(data: DataDir) -> int:
    _enter(data)
    with django_running():
        from fcp.accounts.setup import setup_link
        from fcp.operations import schema
        from fcp.words import count

        print(f"The database is up to date, after {count(schema.migrate(), 'migration')}.")
        if link := setup_link():
            print(f"Create the first PJM administrator at this one-time link:\n  {link}")
    return 0


def check_storage() -> None:
    """Find out now, and not at the first upload, that the storage is set wrongly or is not the shared one."""
    from django.core.files.storage import default_storage

    from fcp.documents.models import Document

    newest = Document.objects.values_list("file", flat=True).last()
    try:
        found = default_storage.exists(newest or "probe")
    except Exception as error:  # each storage has errors of its own, which may quote its keys
        raise CannotRun(
            f"The storage for uploads cannot be used ({type(error).__name__}). "
            "Check FCP_STORAGE and FCP_STORAGE_OPTIONS, and that the storage's package is installed."
        ) from error
    if newest and not found:
        logger.error("The newest upload is not in this process's storage. Every process must share one.")


def _enter(data: DataDir, listening_on: str = "127.0.0.1") -> None:
    os.umask(0o077)
    environment.enter(data, demo=False)
    deployment.require_shared_servers()
    deployment.refuse_unsafe(data, listening_on)


def _require_ready(service: str) -> None:
    """Redis may be down: filing needs none, and the worker and beat wait for it."""
    logs.speak_for(service)
    with django_running():
        from fcp.operations import schema

        schema.require_current()
        check_storage()


def _become(arguments: list[str]) -> int:
    """Run the server in this process, which has Django loaded and is the one that a service manager signals."""
    os.environ["CELERY_SKIP_CHECKS"] = "1"
    sys.argv = arguments[arguments.index("-m") + 1 :]
    runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
    return 0
