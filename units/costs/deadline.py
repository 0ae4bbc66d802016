"""The day on which a count of Business Days ends."""

from datetime import date

from pydantic import BaseModel, Field, StrictInt

from fcp.calendar.business_days import Calendar, CalendarError
from units.costs.errors import CalculationError
from units.costs.fields import Day, Input
from units.costs.working import Step

MOST_BUSINESS_DAYS = 10_000
MOST_HOLIDAYS = 10_000


class DeadlineInput(Input):
    start: Day
    business_days: StrictInt = Field(ge=1, le=MOST_BUSINESS_DAYS)
    extra_holidays: list[Day] = Field(default=[], max_length=MOST_HOLIDAYS)


class Deadline(BaseModel):
    due: date
    working: list[Step]


def deadline(given: DeadlineInput) -> Deadline:
    calendar = Calendar(dict.fromkeys(given.extra_holidays, "PJM holiday"))
    try:
        due = calendar.add(given.start, given.business_days)
        skipped = calendar.skipped(given.start, due)
    except CalendarError as error:
        raise CalculationError(f"start and business_days reach outside the calendar. {error}") from None
    working = [Step("Not a Business Day", calendar.holiday(day) or "", str(day), "Rule T2") for day in skipped]
    formula = f"{given.start} {calendar.explain(given.start, given.business_days)}"
    return Deadline(due=due, working=[*working, Step("Due", formula, str(due), "Rules T2 and T3")])
