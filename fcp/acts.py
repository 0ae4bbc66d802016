"""What every write knows about itself: who, when, and on which calendar."""

from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property

from fcp import clock
from fcp.accounts.models import User
from fcp.calendar.business_days import Calendar
from fcp.calendar.models import load_calendar


@dataclass
class Act:
    actor: User | None  # None when a deadline acts
    at: datetime  # when it counts as having happened
    now: datetime  # later than `at` only for a deadline that is settled late

    @property
    def day(self) -> date:
        return clock.day_of(self.at)

    @property
    def actual_day(self) -> date:
        return clock.day_of(self.now)

    @cached_property
    def calendar(self) -> Calendar:
        return load_calendar()
