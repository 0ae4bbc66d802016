"""A unit's standing as a band along a calendar, in percentages of the page's width."""

from datetime import date
from typing import Any

from fcp.clock import DAY
from reviews.offers.standing import Timeline


def band(timeline: Timeline, day: date, *, whole: bool) -> dict[str, Any]:
    """The calendar year of `day`, with half a year on each side, from when the unit was entered.

    Unless `whole`, it keeps to the time of that day's owner.
    """
    first = max(date(day.year - 1, 7, 1), min(day, timeline.specifications[0].since))
    last = date(day.year + 1, 6, 30)
    if not whole:
        first, last = max(first, timeline.owner(day).first_day), min(last, timeline.owner(day).last_day)
    span = (last - first).days + 1

    def percent(days: float) -> str:
        return f"{100 * days / span:.2f}%"

    quarters = [date(year, month, 1) for year in range(first.year, last.year + 1) for month in (1, 4, 7, 10)]
    return {
        "stretches": [
            (s, percent((s.first_day - first).days), percent(s.days)) for s in timeline.stretches(first, last)
        ],
        "ticks": [
            (quarter, percent((quarter - first).days)) for quarter in quarters if first + 20 * DAY < quarter <= last
        ],
        "marker": percent((day - first).days + 0.5),
    }
