"""Telling a fault that will pass from one that would only happen again."""

import psycopg
from django.db import InterfaceError

RETRY_SECONDS = 10
# A lost connection, a deadlock, a full disk, no free connection, a server that is stopping, and a standby.
PASSING_STATES = ("08", "40", "53100", "53300", "57P", "25006")


class Unavailable(Exception):
    """Something that the site needs is away. The message is for the user."""


def is_passing(error: BaseException | None) -> bool:
    """Django wraps the driver's error, and turns one met while saving a session into a bad request."""
    while error is not None:
        if isinstance(error, psycopg.Error) and error.sqlstate:
            return error.sqlstate.startswith(PASSING_STATES)
        if isinstance(error, psycopg.OperationalError | InterfaceError):
            return True
        error = error.__cause__ or error.__context__
    return False


def cause_of(error: object) -> str:
    """What to tell the user, if this is an outage."""
    if isinstance(error, Unavailable):
        return str(error)
    return "The database is away or busy just now." if isinstance(error, Exception) and is_passing(error) else ""
