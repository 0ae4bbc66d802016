"""Each unit's fuel cost reviews by month, the longest gap between them, and the misses (§2.2.2)."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date
from itertools import pairwise

from django.contrib.postgres.aggregates import ArrayAgg
from django.db.models import Max

from fcp import words
from fcp.accounts.models import User
from fcp.calendar.business_days import MONTHS, month_end
from fcp.clock import DAY
from reviews.findings.models import Finding, FindingKind
from reviews.monthly.models import FuelReview
from reviews.offers.standing import Standing
from reviews.reports.base import Filters, Linked, Result, Sheet, report
from reviews.reports.holdings import Holding, address, holdings

GRID_MONTHS = 13  # a year's period touches thirteen
UNIT = ("Unit ID", "Unit", "Market Seller")
EVERY_UNIT = 2000  # from here on, reading every unit's reviews is quicker than naming them
MISSED = FindingKind.FUEL_REVIEW_MISSED


@report("fuel-reviews", "Monthly fuel reviews", "Was each unit's fuel cost reviewed every month, and on time?")
def fuel_reviews(user: User, filters: Filters, today: date) -> Result:
    first_day, last_day = filters.first_day, min(filters.last_day, today)
    held, months = holdings(user, filters, today), _months(first_day, last_day)
    units = {holding.unit.pk for holding in held}
    reviewed, missed = defaultdict(list), defaultdict(list)
    reviews = FuelReview.objects.visible_to(user).order_by().values_list("unit", "seller")
    reviews = reviews.filter(unit__in=units) if len(units) < EVERY_UNIT else reviews
    # Of those before the period, only the last bears on a gap.
    for unit, seller, day in reviews.filter(day__lt=first_day).annotate(Max("day")):
        reviewed[unit, seller].append(day)
    for unit, seller, days in reviews.filter(day__range=(first_day, last_day)).annotate(days=ArrayAgg("day")):
        reviewed[unit, seller] += sorted(days)
    findings = Finding.objects.visible_to(user).filter(kind=MISSED, unit__in=units, due_on__range=(first_day, last_day))
    for finding in findings.order_by("due_on"):
        missed[finding.unit_id, finding.seller_id].append(finding)

    grid = Sheet("Reviews by month", (*UNIT, *(f"{month:%b %Y}" for month in months)), [])
    gaps = Sheet("Longest gaps", (*UNIT, "Reviews", "Misses", "Longest gap (days)", "From", "To"), [])
    misses = Sheet("Misses", (*UNIT, "Due", "Finding"), [])
    longest, total, by_month = 0, 0, Counter[date]()
    for holding in held:
        key, names = (holding.unit.pk, holding.seller.pk), holding.names(holding.last_day)
        days = [day for day in reviewed[key] if max(first_day, holding.first_day) <= day <= holding.last_day]
        own = [finding for finding in missed[key] if holding.first_day <= finding.due_on <= holding.last_day]
        gap = _longest_gap(holding, reviewed[key], first_day)
        if not (gap or days or own):
            continue
        due, length = [finding.due_on for finding in own], (gap[1] - gap[0]).days if gap else None
        link = _reviews(holding)
        grid.rows.append([*names, *_cells(holding, months, days, due, link)])
        counts = [Linked(len(days), link), Linked(len(own), _findings(holding, first_day, last_day))]
        gaps.rows.append([*names, *counts, *([Linked(length, link), *gap] if gap else [None] * 3)])
        misses.rows += [[*names, Linked(f.due_on, _findings(holding, f.due_on, f.due_on)), f.detail] for f in own]
        longest, total = max(longest, length or 0), total + len(days)
        by_month.update(day.replace(day=1) for day in due)

    figures = [
        ("Reviews", Linked(total, gaps.anchor)),
        ("Misses", Linked(len(misses.rows), misses.anchor)),
        ("Longest gap (days)", Linked(longest, gaps.anchor)),
        (f"Months in the grid (the period's last {GRID_MONTHS} at most)", Linked(len(months), grid.anchor)),
    ]
    bars = Sheet("Misses by month", ("Month", "Misses"), [(f"{month:%b %Y}", by_month[month]) for month in months])
    return Result([grid, gaps, misses], figures, bars=bars if by_month else None)


def _months(first_day: date, last_day: date) -> list[date]:
    if first_day > last_day:
        return []
    first, last = (day.year * 12 + day.month - 1 for day in (first_day, last_day))
    return [date(n // 12, n % 12 + 1, 1) for n in range(max(first, last - GRID_MONTHS + 1), last + 1)]


def _reviews(holding: Holding) -> str:
    return address("fuel_reviews", unit=holding.unit.name, seller=holding.seller.pk)


def _findings(holding: Holding, since: date, until: date) -> str:
    return address("findings", kind=MISSED.value, seller=holding.seller.pk, since=since, until=until)


def _cells(
    holding: Holding, months: list[date], reviewed: list[date], missed: list[date], link: str
) -> Iterator[Linked | None]:
    by_month, missed_in = defaultdict(list), {day.replace(day=1) for day in missed}
    for day in dict.fromkeys(reviewed):
        by_month[day.replace(day=1)].append(f"{day.day} {MONTHS[day.month - 1]}")
    for month in months:
        done = words.listed(by_month[month])
        if month in missed_in:
            yield Linked(f"Missed; {done}" if done else "Missed", _findings(holding, month, month_end(month)))
        else:
            yield Linked(done, link) if done else None


def _longest_gap(holding: Holding, reviewed: list[date], since: date) -> tuple[date, date] | None:
    """Among the gaps that reach into the period, each counted from its real start. The last may still be open."""
    gaps = [
        gap
        for first, last in _owed(holding)
        for gap in pairwise([first, *(day for day in reviewed if first <= day <= last), last])
        if gap[1] >= since
    ]
    return max(gaps, key=lambda gap: gap[1] - gap[0], default=None)


def _owed(holding: Holding) -> list[tuple[date, date]]:
    """The runs of days on which reviews were owed: from its first cover, unless it was exempt or retired (F1)."""
    start = max(holding.first_day, min((row.first_day for row in holding.timeline.coverage), default=date.max))
    runs: list[tuple[date, date]] = []
    for stretch in holding.timeline.stretches(start, holding.last_day) if start <= holding.last_day else []:
        if stretch.standing not in (Standing.EXEMPT, Standing.RETIRED):
            goes_on = runs and runs[-1][1] + DAY == stretch.first_day
            runs.append((runs.pop()[0] if goes_on else stretch.first_day, stretch.last_day))
    return runs
