from datetime import date
from typing import Any

from django import forms
from django.urls import reverse

from fcp import words
from fcp.accounts.models import User
from fcp.calendar import actions
from fcp.calendar.models import load_calendar
from fcp.pages.forms import LAST_DAY, DayField, Form
from fcp.pages.views import ActionPage, Page

FIRST_YEAR = 2000


class Holidays(Page):
    title = "Holidays"
    template_name = "calendar/holidays.html"

    def context(self) -> dict[str, Any]:
        try:
            year = min(max(int(self.request.GET.get("year", "")), FIRST_YEAR), LAST_DAY.year)
        except ValueError:
            year = self.today.year
        calendar = load_calendar()
        days = calendar.skipped(date(year - 1, 12, 31), date(year, 12, 31))
        return {"year": year, "holidays": [(day, calendar.holiday(day), calendar.fed_holiday(day)) for day in days]}


class HolidayForm(Form):
    day = DayField()
    name = forms.CharField(max_length=80)


class HolidayAction(ActionPage):
    consequence = "Every open review clock and rebuttal window is counted again, and those whose date moves are told."

    def allows(self, user: User) -> bool:
        return user.is_pjm

    def back(self) -> str:
        return reverse("holidays")


class AddHoliday(HolidayAction):
    title = button = "Add a PJM holiday"
    form_class = HolidayForm
    done = "Holiday added."

    def perform(self, data: dict[str, Any]) -> str:
        actions.add_holiday(self.user, self.now, **data)
        return f"{self.back()}?year={data['day'].year}"


class RemoveHoliday(HolidayAction):
    title = button = "Remove a PJM holiday"
    done = "Holiday removed."

    def subject(self) -> object:
        return words.day(self.kwargs["day"])

    def perform(self, data: dict[str, Any]) -> str:
        actions.remove_holiday(self.user, self.now, day=self.kwargs["day"])
        return f"{self.back()}?year={self.kwargs['day'].year}"
