from datetime import date

from django.db import models

from fcp.calendar.business_days import Calendar
from fcp.sql.prepared import prepared


class HolidayEdit(models.Model):
    """A day on which PJM departs from the standing calendar. Everyone may see these."""

    day = models.DateField(unique=True)
    closed = models.BooleanField()
    name = models.CharField(max_length=80)


@prepared
def _edits() -> models.QuerySet[HolidayEdit, tuple[date, bool, str]]:
    return HolidayEdit.objects.values_list("day", "closed", "name")


def load_calendar() -> Calendar:
    edits = _edits()
    return Calendar(
        added={day: name for day, closed, name in edits if closed},
        removed={day for day, closed, _ in edits if not closed},
    )
