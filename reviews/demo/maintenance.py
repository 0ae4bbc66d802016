"""A made-up escalation index and two made-up maintenance worksheets."""

from datetime import datetime
from decimal import Decimal

from fcp import clock
from fcp.accounts.models import User
from units.maintenance import actions
from units.maintenance.index_reader import IndexYear
from units.registry.models import Unit
from units.worksheets.actions import blank, save_given
from units.worksheets.forms import Given
from units.worksheets.models import Worksheet

YEARS_BACK, YEARS_AHEAD = 22, 5  # ahead, because the demo's clock can be moved on
MADE_UP = "Made-up figures for the demo."


def load_index(pjm: User, now: datetime) -> None:
    first = clock.day_of(now).year - YEARS_BACK
    years = [
        IndexYear(first + n, Decimal(500 + 14 * n + n * n // 3), 1, "") for n in range(YEARS_BACK + YEARS_AHEAD + 1)
    ]
    actions.load_index(pjm, now, name="Made-up plant cost index", source=MADE_UP, years=years)


def mature(seller: User, now: datetime, unit: Unit) -> Worksheet:
    """Ten years with two overhauls, per MMBtu and with a start adder."""
    history = []
    for n, year in enumerate(_years_before(now, 10)):
        hours, starts = 3200 + n * 7 % 5 * 150, 48 + n * 3 % 7 * 4
        cost = 520_000 + 18_000 * n + (640_000 if n % 5 == 3 else 0)
        row = {"year": year, "cost": cost, "start_cost": starts * (900 + 30 * n), "mmbtu": hours * 880}
        history.append(row | {"mwh": hours * 85, "hours": hours, "starts": starts})
    return _save(seller, now, unit, history, basis="mmbtu")


def immature(seller: User, now: datetime, unit: Unit) -> Worksheet:
    """A turbine with three years of history, per equivalent service hour."""
    history = [
        {"year": year, "cost": 150_000 + 21_000 * n, "hours": 1100 + 120 * n, "starts": 90 + 8 * n, "peak_hours": 30}
        for n, year in enumerate(_years_before(now, 3))
    ]
    forecast = {"forecast_rate": "85", "forecast_hours": "1300", "forecast_quantity": "2400"}
    source = "A made-up service agreement with the manufacturer."
    return _save(seller, now, unit, history, basis="esh", turbine="industrial", forecast_source=source, **forecast)


def _years_before(now: datetime, count: int) -> range:
    year = clock.day_of(now).year
    return range(year - count, year)


def _save(seller: User, now: datetime, unit: Unit, history: list[dict[str, int]], **choices: str) -> Worksheet:
    given: Given = {"year": str(clock.day_of(now).year), "period_years": "10", "history_source": MADE_UP, **choices}
    given["history"] = [{name: str(value) for name, value in row.items()} for row in history]
    return save_given(seller, now, blank(seller, "maintenance", unit), given)
