"""The year's notice that the hydro proposal asks for a change of tier or MW."""

from datetime import date


def earliest_change(notice: date) -> date:
    """A year after 29 February is not complete until 1 March."""
    if (notice.month, notice.day) == (2, 29):
        return date(notice.year + 1, 3, 1)
    return notice.replace(year=notice.year + 1)
