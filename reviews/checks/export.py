"""A check's results as rows of a download: one for each offer, with each component's lowest limit in its hours."""

from collections.abc import Sequence
from typing import Any

from reviews.checks.comparing import NO_LOAD, PRICE, START, Line
from units.costs.offer import MOST_OUTPUTS

FIGURES = ("offered", "allowed", "excess")
HEADER = (
    *("Row", "Unit ID", "Unit", "Market Seller", "Operating Day", "From hour", "To hour", "Fuel", "Stage"),
    *("Verdict", "Reason", "Standing", "Source of the limit", "Finding recorded"),
    *(f"{name} {figure}" for name in (NO_LOAD, START) for figure in FIGURES),
    *(name for n in range(1, MOST_OUTPUTS + 1) for name in (f"MW {n}", *(f"{PRICE} {n} {f}" for f in FIGURES))),
)


def export_row(result: Any) -> Sequence[object]:
    unit = (result.unit.code, result.unit.name, result.seller.name) if result.unit else (result.unit_given, None, None)
    lines = [max(same, key=_tightness) for same in zip(*(c.lines for c in result.comparisons), strict=True)]
    named = {line.component: line for line in lines}
    cells = [
        *(result.place, *unit, result.day, result.from_he, result.to_he),
        *(result.get_fuel_display(), result.get_stage_display(), result.get_verdict_display(), result.message),
        result.get_standing_display(),
        "; ".join(f"{comparison.source} ({comparison.hours})" for comparison in result.comparisons),
        result.recorded,
        *(figure for name in (NO_LOAD, START) for figure in _figures(named.get(name))),
        *(figure for line in lines if line.component == PRICE for figure in (line.mw, *_figures(line))),
    ]
    return cells + [None] * (len(HEADER) - len(cells))


def _tightness(line: Line) -> tuple[object, ...]:
    """An excess counts before an unknown limit, and that before one that is met."""
    return line.excess or 0, line.allowed is None, -(line.allowed or 0)


def _figures(line: Line | None) -> tuple[object, ...]:
    return (line.offered, line.allowed, line.excess) if line else (None,) * len(FIGURES)
