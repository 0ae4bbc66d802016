"""Every error has one shape: {"errors": [{"code", "message", "field", "rule"}]}."""

import logging
from collections.abc import Iterable, Sequence

from django.conf import settings
from django.core.exceptions import (
    PermissionDenied,
    RequestDataTooBig,
    SuspiciousOperation,
    TooManyFieldsSent,
    TooManyFilesSent,
)
from django.forms import Form
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.http.multipartparser import MultiPartParserError
from ninja.errors import HttpError, ValidationError
from pydantic import BaseModel

from fcp import outages
from fcp.refusal import Refusal
from fcp.security.rates import TooFast

logger = logging.getLogger(__name__)
MOST_FAULTS = 20
CODES = {
    400: "unreadable",
    401: "unauthenticated",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    409: "key_reused",
    411: "length_required",
    413: "too_large",
    422: "invalid",
    429: "too_fast",
    500: "server_error",
    503: "unavailable",
}


class Fault(BaseModel):
    code: str
    message: str
    field: str | None
    rule: str | None


class Errors(BaseModel):
    errors: list[Fault]


def error(status: int, message: str, field: str | None = None, *, rule: str = "", code: str = "") -> HttpResponse:
    return _answer(status, [_fault(code or CODES[status], message, field, rule)])


def unavailable(cause: str) -> HttpResponse:
    """It does not say that nothing was changed: a connection lost during the commit leaves that unknown."""
    response = error(503, f"{cause} Send the request again, and a write under the same Idempotency-Key.")
    response["Retry-After"] = outages.RETRY_SECONDS
    return response


def permit(allowed: bool, who: str) -> None:
    if not allowed:
        raise PermissionDenied(f"Only {who} can do this.")


def invalid(field: str, *messages: str) -> ValidationError:
    return ValidationError([{"loc": ("body", field), "msg": message} for message in messages])


def require_valid(form: Form) -> None:
    if not form.is_valid():
        faults = [(name, str(text)) for name, texts in form.errors.items() for text in texts]
        raise ValidationError([{"loc": ("body", name.replace("__all__", "")), "msg": text} for name, text in faults])


def passed_limit(problem: object) -> str:
    """Which of Django's limits on a request this is, if any."""
    match problem:
        case RequestDataTooBig():
            return f"Apart from its files, a request can hold up to {settings.DATA_UPLOAD_MAX_MEMORY_SIZE / 2**20} MB."
        case TooManyFieldsSent():
            return f"A request can hold up to {settings.DATA_UPLOAD_MAX_NUMBER_FIELDS:,} fields."
        case TooManyFilesSent():
            return f"A request can hold up to {settings.DATA_UPLOAD_MAX_NUMBER_FILES} files."
    return ""


def explain(request: HttpRequest, problem: object) -> HttpResponse:
    match problem:
        case Refusal():
            return error(422, str(problem), problem.field, rule=problem.rule, code="refused")
        case TooFast():
            response = error(429, str(problem))
            response["Retry-After"] = problem.seconds
            return response
        case ValidationError():
            faults = problem.errors[:MOST_FAULTS]
            return _answer(422, (_fault("invalid", _plain(fault["msg"]), _path(fault["loc"])) for fault in faults))
        case Http404():
            return error(404, "There is no such record, or it is not yours to see.")
        case PermissionDenied():
            return error(403, str(problem) or "Your role cannot do this.")
        case HttpError():
            return error(problem.status_code, str(problem))
        case _ if limit := passed_limit(problem):
            return error(413, limit)
        case SuspiciousOperation() | MultiPartParserError():
            return error(400, f"The request cannot be read. {problem}")
    cause = outages.cause_of(problem)
    logger.exception("An API request failed", extra={"request": request, "status_code": 503 if cause else 500})
    if cause:
        return unavailable(cause)
    return error(500, "The server failed, and nothing was changed. Tell its operator.")


def _plain(message: str) -> str:
    return message.removeprefix("Value error, ").removesuffix(".") + "."


def _path(location: Sequence[str | int]) -> str:
    """From ("body", "body", "units", 0, "id") to "units[0].id". Every operation calls its JSON `body`."""
    parts = location[2:] if tuple(location[:2]) == ("body", "body") else location[1:]
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part[:200]}" for part in parts).removeprefix(".")


def _fault(code: str, message: str, field: str | None, rule: str = "") -> dict[str, str | None]:
    return {"code": code, "message": message[:2000], "field": field or None, "rule": rule or None}


def _answer(status: int, faults: Iterable[dict[str, str | None]]) -> HttpResponse:
    return JsonResponse({"errors": list(faults)}, status=status)
