from django.db import models

from fcp.calendar.business_days import Calendar


class HolidayEdit(models.Model):
    """A day on which PJM departs from the standing calendar. Everyone may see these."""

    day = models.DateField(unique=True)
    closed = models.BooleanField()
    name = models.CharField(max_length=80)


def load_calendar() -> Calendar:
    edits = list(HolidayEdit.objects.values_list("day", "closed", "name"))
    return Calendar(
        added={day: name for day, closed, name in edits if closed},
        removed={day for day, closed, _ in edits if not closed},
    )
