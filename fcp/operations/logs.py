"""Logs as one JSON object a line, holding only what is known to be safe.

A secret or a policy's text can turn up in any path, exception message or library's argument, so none of those is
filtered: all are left out. What remains is the wording in the code, numbers, route patterns, and where things failed.
"""

import json
import logging
import re
import sys
import threading
import traceback
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

GRANIAN_CONFIG = Path(__file__).with_name("granian-log.json")
WITHHELD = "[withheld]"
OWN_LOGGERS = ("fcp.", "units.", "reviews.")  # which pass only names and numbers
CELERY_FACTS = {"name", "id", "description"}
CELERY_WORDS = re.compile(r"(fcp|units|reviews)(\.\w+)*\.tasks\.\w+|consumer: Connection to broker lost[\w .-]*\s*")
# These say why a server cannot be reached, and quote no password.
CONNECTION_ERRORS = {"psycopg.OperationalError", "redis.exceptions.ConnectionError", "redis.exceptions.TimeoutError"}
MOST_CAUSES = 5

logger = logging.getLogger(__name__)


class JsonLines(logging.Formatter):
    service = "command"

    def format(self, record: logging.LogRecord) -> str:
        line: dict[str, Any] = {
            "at": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "service": "web" if record.name == "_granian" else self.service,
            "pid": record.process,
            "logger": record.name,
            "message": _message(record),
        }
        if method := getattr(request := getattr(record, "request", None), "method", None):
            route = getattr(getattr(request, "resolver_match", None), "route", None)
            line |= {"method": method[:10], "route": route, "status": getattr(record, "status_code", None)}
        if record.exc_info and record.exc_info[1]:
            line["errors"] = [_describe(error) for error in _causes(record.exc_info[1])]
        return json.dumps(line)


def config(level: str) -> dict[str, Any]:
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"json": {"()": JsonLines}},
        "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "json", "level": level}},
        "root": {"handlers": ["console"], "level": level},
        "loggers": {"django.request": {"level": "WARNING" if level == "INFO" else "ERROR"}},
    }


def speak_for(service: str) -> None:
    """Name this process in its lines, and log what Python would otherwise print in full."""
    JsonLines.service = service
    logging.captureWarnings(True)
    sys.excepthook = lambda kind, error, stack: _uncaught(error)
    threading.excepthook = lambda failure: _uncaught(failure.exc_value)
    sys.unraisablehook = lambda failure: _uncaught(failure.exc_value)


def _uncaught(error: BaseException | None) -> None:
    logger.error("Uncaught exception", exc_info=error)


def _message(record: logging.LogRecord) -> str:
    if not isinstance(record.msg, str):
        return type(record.msg).__name__
    if record.name.startswith("django.security."):  # the logger's name says why, and the message quotes the request
        return "A suspicious request was refused"
    if record.name == "django.request":
        return "A request failed" if record.levelno >= logging.ERROR else "A request was refused"
    if record.name == "py.warnings":
        place = re.match(r".*?:\d+: \w+", record.getMessage())
        return place[0] if place else "Warning"
    text, own = record.msg, record.name.startswith(OWN_LOGGERS)
    try:
        if isinstance(record.args, Mapping):
            facts = CELERY_FACTS if record.name.startswith("celery.") else set()
            text %= {key: _argument(value, own or key in facts) for key, value in record.args.items()}
        elif record.args:
            text %= tuple(_argument(value, own) for value in record.args)
    except (TypeError, ValueError, KeyError):
        pass  # the wording alone still says what happened
    return text.strip().partition("\n")[0]  # granian and Celery put whole tracebacks and messages below


def _argument(value: object, trusted: bool) -> object:
    if isinstance(value, BaseException):
        return ": ".join(filter(None, [_kind(value), _reason(value)]))
    if value is None or isinstance(value, int | float):
        return value
    return value if isinstance(value, str) and (trusted or CELERY_WORDS.fullmatch(value)) else WITHHELD


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    for _ in range(MOST_CAUSES):
        if error is None:
            return
        yield error
        error = error.__cause__ or error.__context__


def _describe(error: BaseException) -> dict[str, Any]:
    frames = traceback.walk_tb(error.__traceback__)
    stack = [f"{frame.f_globals.get('__name__')}:{line} {frame.f_code.co_name}" for frame, line in frames]
    return {"type": _kind(error), "reason": _reason(error), "stack": stack[-30:]}


def _kind(error: BaseException) -> str:
    return f"{type(error).__module__}.{type(error).__qualname__}".removeprefix("builtins.")


def _reason(error: Any) -> str:
    if getattr(error, "sqlstate", None):
        names = [error.sqlstate, error.diag.table_name, error.diag.column_name, error.diag.constraint_name]
        return " ".join(filter(None, names))
    if _kind(error) in CONNECTION_ERRORS:
        return str(error).partition("\n")[0]
    if isinstance(error, OSError) and isinstance(error.errno, int) and type(error).__module__ != "smtplib":
        return str(error.strerror)
    return ""
