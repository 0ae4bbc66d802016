from collections.abc import Iterator
from contextlib import contextmanager

from fcp.embedded.errors import database_errors_explained


@contextmanager
def django_running() -> Iterator[None]:
    """Only inside can modules with models be imported. Django loads this late so that a refusal comes at once."""
    import django
    from django.db import connections

    django.setup()
    try:
        with database_errors_explained():
            yield
    finally:
        connections.close_all()
