"""Data for the charts that static/charts.js draws. Floats are for drawing only: every figure is also in a table."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

EPOCH = date(1970, 1, 1)


def by_day(title: str, unit: str, lines: Mapping[str, Mapping[date, Decimal | None]]) -> dict[str, Any]:
    days = sorted({day for line in lines.values() for day in line})
    return {
        "title": title,
        "unit": unit,
        "x": [(day - EPOCH).days * 86400 for day in days],
        "lines": [{"label": label, "y": _floats([line.get(day) for day in days])} for label, line in lines.items()],
    }


def by_output(
    title: str, unit: str, outputs: Sequence[Decimal], lines: Mapping[str, Sequence[Decimal | None]], *, stepped: bool
) -> dict[str, Any]:
    # A step's price holds from the output before it, and the first from 0 MW.
    lead = 1 if stepped else 0
    return {
        "title": title,
        "unit": unit,
        "xLabel": "MW",
        "stepped": stepped,
        "x": [0.0] * lead + _floats(outputs),
        "lines": [{"label": label, "y": _floats([*line[:lead], *line])} for label, line in lines.items()],
    }


def fitted(
    title: str, unit: str, points: Sequence[tuple[Decimal, Decimal]], curve: Mapping[Decimal, Decimal]
) -> dict[str, Any]:
    """Points as dots on a curve, by output. The curve has a value at each point's output."""
    measured = {mw for mw, _ in points}
    rows: list[tuple[Decimal, Decimal | None]] = [*points, *((mw, None) for mw in curve if mw not in measured)]
    rows.sort(key=lambda row: row[0])
    lines: dict[str, Sequence[Decimal | None]] = {
        "Fitted curve": [curve[mw] for mw, _ in rows],
        "Test points": [value for _, value in rows],
    }
    chart = by_output(title, unit, [mw for mw, _ in rows], lines, stepped=False)
    chart["lines"][1]["dots"] = True
    return chart | {"joined": True}


def _floats(values: Sequence[Decimal | None]) -> list[float | None]:
    return [None if value is None else float(value) for value in values]
