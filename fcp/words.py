"""Dates, counts and lists as people write them."""

from collections.abc import Iterable
from datetime import date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo


def day(value: date) -> str:
    return f"{value.day} {value:%b %Y}"


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(items: Iterable[object], most: int = 0) -> str:
    """ "A, B and C", or with `most`, "A, B and 7 more"."""
    names = [str(item) for item in items]
    if most and len(names) > most + 1:
        names[most:] = [f"{len(names) - most} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def one_line(text: str) -> str:
    return " ".join(text.split())


def number(value: Decimal, places: int = 0) -> str:
    """Every significant digit and at least `places` decimals, so that showing a figure never rounds it."""
    whole, _, fraction = f"{value:,f}".partition(".")
    fraction = fraction.rstrip("0").ljust(places, "0")
    return f"{whole}.{fraction}" if fraction else whole


def dollars(value: Decimal) -> str:
    return f"{'-' if value < 0 else ''}${number(abs(value), 2)}"


def is_number(value: object) -> bool:
    return isinstance(value, int | Decimal) and not isinstance(value, bool)


def cell(value: object) -> str:
    """A table's cell, as a page or a PDF shows it."""
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, datetime):
        local = value.astimezone(ZoneInfo("America/New_York"))
        return f"{day(local)}, {local:%H:%M} ET"
    if isinstance(value, date):
        return day(value)
    if isinstance(value, int | Decimal):
        return number(Decimal(value))
    return "" if value is None else str(value)
