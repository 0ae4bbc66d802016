"""Business Days (rules T2 and T3), anniversaries (T6) and month ends."""

from calendar import isleap, monthrange
from collections.abc import Collection, Mapping
from datetime import date, timedelta
from functools import cache
from itertools import groupby
from types import MappingProxyType

import holidays

FIRST_YEAR = 1999  # the first that the holidays package lists for the Federal Reserve
LAST_LISTED_YEAR = 2100
DAY_AFTER_THANKSGIVING = "Day after Thanksgiving"
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


class CalendarError(ValueError):
    """A day lies outside the years whose holidays are known."""


class Calendar:
    """The Federal Reserve's holidays and PJM's own. `removed` opens a day after Thanksgiving, never a Fed holiday."""

    def __init__(self, added: Mapping[date, str] = MappingProxyType({}), removed: Collection[date] = ()) -> None:
        self._added = dict(added)
        self._removed = frozenset(removed)

    def fed_holiday(self, day: date) -> str | None:
        return _fed_holidays(day.year).get(day)

    def holiday(self, day: date) -> str | None:
        if name := self.fed_holiday(day):
            return name
        if day in self._added:
            return self._added[day] or "PJM holiday"
        if day == day_after_thanksgiving(day.year) and day not in self._removed:
            return DAY_AFTER_THANKSGIVING
        return None

    def is_business_day(self, day: date) -> bool:
        return day.weekday() < 5 and self.holiday(day) is None

    def add(self, day: date, n: int) -> date:
        """D+N, which does not count D. A negative `n` counts back."""
        step, left = timedelta(days=1 if n > 0 else -1), abs(n)
        try:
            while left:
                day += step
                left -= self.is_business_day(day)
        except OverflowError:
            raise CalendarError("Business Days cannot be counted outside the years 1999 to 9999.") from None
        return day

    def between(self, start: date, end: date) -> int:
        """Business Days after `start`, up to and including `end`. Swapping the two changes the sign."""
        if end < start:
            return -self.between(end, start)
        return _weekdays_through(end) - _weekdays_through(start) - len(self.skipped(start, end))

    def skipped(self, start: date, end: date) -> list[date]:
        """Holidays that fall on a weekday after `start`, up to and including `end`."""
        days = set(self._added)
        for year in range(start.year, end.year + 1):
            days.update(_fed_holidays(year), [day_after_thanksgiving(year)])
        return sorted(day for day in days if start < day <= end and day.weekday() < 5 and self.holiday(day))

    def explain(self, start: date, n: int) -> str:
        """How `add` reached its day: "plus 10 Business Days, skipping 26 and 27 Nov"."""
        end = self.add(start, n)
        skipped = self.skipped(start, end) if n >= 0 else self.skipped(end, start - timedelta(days=1))
        count = f"{'minus' if n < 0 else 'plus'} {abs(n)} Business Day{'' if abs(n) == 1 else 's'}"
        return f"{count}, skipping {_list_days(skipped)}" if skipped else count


def day_after_thanksgiving(year: int) -> date:
    earliest = date(year, 11, 23)
    return earliest + timedelta(days=(4 - earliest.weekday()) % 7)


def anniversary(day: date, years: int) -> date:
    """The same day `years` later. That of 29 February in a common year is 1 March."""
    year = day.year + years
    if (day.month, day.day) == (2, 29) and not isleap(year):
        return date(year, 3, 1)
    return day.replace(year=year)


def month_end(day: date) -> date:
    return day.replace(day=monthrange(day.year, day.month)[1])


@cache
def _fed_holidays(year: int) -> dict[date, str]:
    if year < FIRST_YEAR:
        raise CalendarError(f"Federal Reserve holidays are known from {FIRST_YEAR} on, not for {year}.")
    if year <= LAST_LISTED_YEAR:
        return dict(holidays.financial_holidays("XFED", years=year, language="en_US"))
    # The package lists nothing for later years, but years laid out alike have the same holidays.
    twin = next(other for other in range(2030, 2058) if _layout(other) == _layout(year))
    return {day.replace(year=year): name for day, name in _fed_holidays(twin).items()}


def _layout(year: int) -> tuple[int, bool]:
    return date(year, 1, 1).weekday(), isleap(year)


def _weekdays_through(day: date) -> int:
    weeks, rest = divmod(day.toordinal(), 7)  # day 1 was a Monday
    return 5 * weeks + min(rest, 5)


def _list_days(days: list[date]) -> str:
    with_year = (days[-1] - days[0]).days > 330
    words = []
    for (year, month), group in groupby(days, lambda day: (day.year, day.month)):
        words += [str(day.day) for day in group]
        words[-1] += f" {MONTHS[month - 1]} {year}" if with_year else f" {MONTHS[month - 1]}"
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else words[0]
