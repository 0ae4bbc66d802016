"""Failures that the person at the terminal can put right."""

from collections.abc import Iterator
from contextlib import contextmanager


class CannotRun(Exception):
    """The message names the cause and the way forward."""


@contextmanager
def database_errors_explained() -> Iterator[None]:
    from django.db import OperationalError  # not at the top: `fcp calc` loads this module and no Django

    try:
        yield
    except OperationalError as error:
        raise CannotRun(f"The database cannot be used: {str(error).strip()}") from error
