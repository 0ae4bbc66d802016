"""JSON in and out. No number passes through a float."""

import json
import re
from decimal import Decimal
from typing import Any

from django.http import HttpRequest
from ninja.errors import HttpError
from ninja.parser import Parser
from ninja.renderers import JSONRenderer
from ninja.responses import NinjaJSONEncoder

from fcp.api.errors import invalid
from fcp.json_limits import MOST_LEVELS, MOST_VALUES, measure

MOST_DIGITS = 100
TOO_DEEP = f"The JSON is nested more than {MOST_LEVELS} levels deep."
UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def read_json(body: bytes) -> Any:
    try:
        data = json.loads(body, parse_float=_number, parse_int=_whole, parse_constant=_number, object_pairs_hook=_once)
    except UnicodeDecodeError as error:
        raise HttpError(400, f"The body is not UTF-8 text, at byte {error.start + 1}.") from None
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise HttpError(400, f"The body is not JSON at {where}: {error.msg}.") from None
    except RecursionError:
        raise HttpError(400, TOO_DEEP) from None
    levels, values = measure(data)
    if levels > MOST_LEVELS:
        raise HttpError(400, TOO_DEEP)
    if values > MOST_VALUES:
        raise HttpError(413, f"The JSON holds more than {MOST_VALUES:,} values.")
    require_storable(data)
    return data


def require_storable(data: object, path: str = "") -> None:
    if isinstance(data, str) and UNSTORABLE.search(data):
        raise invalid(path, "Text cannot hold a NUL character or half of a surrogate pair.")
    if isinstance(data, list):
        for n, item in enumerate(data):
            require_storable(item, f"{path}[{n}]")
    elif isinstance(data, dict):
        for key, item in data.items():
            require_storable(key, path)
            require_storable(item, f"{path}.{key[:60]}".removeprefix("."))


def _number(text: str) -> Decimal:
    exponent = text.lower().partition("e")[2]
    if len(text) > MOST_DIGITS or len(exponent.lstrip("+-0")) > 3 or not Decimal(text).is_finite():
        raise HttpError(400, f"The number {text[:20]} is out of range.")
    return Decimal(text)


def _whole(text: str) -> int:
    return int(_number(text))


def _once(pairs: list[tuple[str, object]]) -> dict[str, object]:
    fields: dict[str, object] = {}
    for name, value in pairs:
        if name in fields:
            raise invalid(name, "It is given more than once.")
        fields[name] = value
    return fields


class AlreadyRead(Parser):
    """Ninja would hide why a body cannot be read, so the gate reads it first."""

    def parse_body(self, request: HttpRequest) -> Any:
        return vars(request)["json"]


class PlainNumbers(NinjaJSONEncoder):
    def default(self, o: Any) -> Any:
        return f"{o:f}" if isinstance(o, Decimal) else super().default(o)


class Renderer(JSONRenderer):
    encoder_class = PlainNumbers
