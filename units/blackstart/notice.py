"""The year's notice that the hydro proposal asks for a change of tier or MW."""

from datetime import date

from fcp.calendar.business_days import anniversary


def earliest_change(notice: date) -> date:
    return anniversary(notice, 1)
