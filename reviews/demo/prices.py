"""Made-up index prices. Each depends on its date alone, so moving the clock only adds days."""

import math
from datetime import date, datetime
from decimal import Decimal
from random import Random

from fcp import clock
from fcp.accounts.models import User
from fcp.calendar.business_days import Calendar
from units.prices import actions
from units.prices.models import Series

SOURCE = "Made up for the demo"
HISTORY_DAYS = 260  # before the story begins
# name, unit, usual price, how much winter adds
SERIES = {
    "gas": ("Example Gas Hub (made-up prices)", "$/MMBtu", 3.1, 0.35),
    "oil": ("Example Harbor Diesel (made-up prices)", "$/gallon", 2.5, 0.06),
    "coal": ("Example Basin Coal (made-up prices)", "$/ton", 62.0, 0.02),
    "co2": ("Example CO₂ Allowances (made-up prices)", "$/ton", 21.0, 0.03),
    "nox": ("Example NOx Allowances (made-up prices)", "$/ton", 900.0, 0.03),
}


def price_on(day: date, usual: float, winter: float) -> Decimal:
    season = math.cos(2 * math.pi * (day.timetuple().tm_yday - 20) / 365)
    cold_snap = 2.5 * winter * math.exp(-(((day.timetuple().tm_yday - 18) / 3) ** 2))
    noise = Random(day.toordinal()).gauss(0, winter / 12) + 0.04 * math.sin(day.toordinal() / 11)
    return Decimal(f"{usual * (1 + winter * season / 2 + cold_snap + noise):.2f}")


def publish(pjm: User, now: datetime) -> dict[str, Series]:
    """Bring each series up to yesterday, and return them by fuel or pollutant."""
    today, calendar, published = clock.day_of(now), Calendar(), {}
    for fuel, (name, unit, usual, winter) in SERIES.items():
        series = actions.series_named(name) or actions.add_series(pjm, now, name=name, source=SOURCE, unit=unit)
        known = set(series.prices.values_list("trade_date", flat=True))
        start = min(known, default=today - HISTORY_DAYS * clock.DAY)
        days = (start + n * clock.DAY for n in range((today - start).days))
        missing = [day for day in days if calendar.is_business_day(day) and day not in known]
        if missing:
            actions.enter_prices(pjm, now, series, {day: price_on(day, usual, winter) for day in missing})
        published[fuel] = series
    return published
