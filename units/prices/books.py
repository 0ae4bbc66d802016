"""Prices and deliveries held in memory, as they were known at one moment, for pricing many days quickly."""

import re
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from django.db.models import QuerySet

from fcp.sql.prepared import prepared
from units.prices.models import Delivery, Price

MAX_AGE_DAYS = 731  # the oldest settle that a method may use
COLUMNS = ("trade_date", "value", "version", "recorded_at")


class Settle(NamedTuple):
    day: date
    value: Decimal
    corrected_at: datetime | None


@dataclass(frozen=True)
class Stock:
    """A stock's cost on one day: the lots in it, of which the first may be the stock carried from before."""

    average: Fraction
    lots: list[Delivery]
    carried: tuple[Fraction, Decimal] | None  # its average cost and quantity


class Books:
    """Each series is read once, on first use, for Operating Days from `first_day` to `last_day`."""

    def __init__(self, first_day: date, last_day: date, known_at: datetime | None = None) -> None:
        self.span = (first_day - timedelta(MAX_AGE_DAYS), last_day)
        self.one_day, self.known_at = first_day == last_day, known_at
        self._single: dict[tuple[int, date], Settle | None] = {}
        self.known = {"recorded_at__lte": known_at} if known_at else {}
        self._settles: dict[int, list[Settle]] = {}
        self._deliveries: dict[int, list[Delivery]] = {}
        self._running: dict[tuple[int, int], list[_Running]] = {}

    def settle(self, series_id: int, on_or_before: date) -> Settle | None:
        if self.one_day:  # which asks for a settle or two, not for years of them
            if (series_id, on_or_before) not in self._single:
                rows = _last_settle(series_id, self.span[0], min(on_or_before, self.span[1]), self.known_at)
                self._single[series_id, on_or_before] = _settle(*rows[0]) if rows else None
            return self._single[series_id, on_or_before]
        if series_id not in self._settles:
            prices = Price.objects.filter(series=series_id, trade_date__range=self.span, **self.known).latest_versions()
            self._settles[series_id] = [_settle(*row) for row in prices.values_list(*COLUMNS)][::-1]
        settles = self._settles[series_id]
        at = bisect_right(settles, on_or_before, key=lambda settle: settle.day)
        return settles[at - 1] if at else None

    def deliveries(self, series_id: int) -> list[Delivery]:
        """Struck-out ones too, since striking one out is a correction."""
        if series_id not in self._deliveries:
            latest = Delivery.objects.filter(series=series_id, **self.known).latest_versions()
            self._deliveries[series_id] = sorted(latest, key=_in_order)
        return self._deliveries[series_id]

    def stock(self, series_id: int, first_day: date, last_day: date) -> Stock | None:
        """The moving weighted average of the deliveries on those days."""
        deliveries = self.deliveries(series_id)
        start = bisect_left(deliveries, first_day, key=lambda delivery: delivery.day)
        end = bisect_right(deliveries, last_day, key=lambda delivery: delivery.day)
        running = self._running.setdefault((series_id, start), [_Running(Fraction(0), Fraction(0), start, None)])
        for at in range(start + len(running) - 1, end):
            running.append(running[-1].after(deliveries[at], at))
        state = running[max(end - start, 0)]
        if not state.quantity:
            return None
        lots = [delivery for delivery in deliveries[state.since : end] if not delivery.struck_out]
        return Stock(state.cost / state.quantity, lots, state.carried)


@prepared
def _last_settle(series_id: int, first: date, last: date, known_at: datetime | None) -> QuerySet[Price, Any]:
    prices = Price.objects.filter(series=series_id, trade_date__gte=first, trade_date__lte=last)
    known = prices if known_at is None else prices.filter(recorded_at__lte=known_at)
    return known.order_by("-trade_date", "-version").values_list(*COLUMNS)[:1]


def _settle(day: date, value: Decimal, version: int, recorded_at: datetime) -> Settle:
    return Settle(day, value.normalize(), recorded_at if version > 1 else None)


def _in_order(delivery: Delivery) -> tuple[date, str]:
    """By day, then by reference as people count: T-9 before T-10."""
    return delivery.day, re.sub(r"\d+", lambda digits: digits[0].zfill(30), delivery.reference)


class _Running(NamedTuple):
    cost: Fraction
    quantity: Fraction
    since: int
    carried: tuple[Fraction, Decimal] | None

    def after(self, delivery: Delivery, at: int) -> "_Running":
        if delivery.struck_out:
            return self
        cost, quantity, since, carried = self
        # Burning lowers the quantity and leaves the average, so a measured stock restates the weight.
        if delivery.on_hand is not None and quantity:
            carried, since = (cost / quantity, delivery.on_hand), at
            cost, quantity = carried[0] * Fraction(delivery.on_hand), Fraction(delivery.on_hand)
        added = Fraction(delivery.quantity)
        return _Running(cost + added * Fraction(delivery.price), quantity + added, since, carried)
