"""When a unit's next fuel cost review is due (§2.2.2; F1)."""

from collections.abc import Iterable
from datetime import date

from fcp import words
from fcp.acts import Act
from fcp.calendar.business_days import month_end
from fcp.clock import DAY
from fcp.deadlines.settling import wake
from reviews import periods
from reviews.monthly.models import FuelReviewClock

START, MISS, REMINDER = "fuel_review.starts", "fuel_review.missed", "fuel_review.reminder"


def next_month_end(day: date) -> date:
    return month_end(month_end(day) + DAY)


def due_after(day: date) -> date:
    return min(day + periods.FUEL_REVIEW_DAYS * DAY, next_month_end(day))


def why(clock: FuelReviewClock) -> str:
    days = f"{periods.FUEL_REVIEW_DAYS} calendar days"
    by_count = clock.due_on == clock.counted_from + periods.FUEL_REVIEW_DAYS * DAY
    rule = f"plus {days}" if by_count else f"and the next month ends before {days} do"
    return f"{clock.cause} {words.day(clock.counted_from)}, {rule}: {words.day(clock.due_on)} (§2.2.2)"


def restart(act: Act, seller_id: int, unit_ids: Iterable[int], cause: str, day: date | None = None) -> date:
    day = day or act.day
    due = due_after(day)
    values = {"counted_from": day, "cause": cause, "due_on": due, "next_miss_on": due, "reminded": False}
    if rows := [FuelReviewClock(unit_id=unit_id, **values) for unit_id in unit_ids]:
        FuelReviewClock.objects.bulk_create(rows, update_conflicts=True, unique_fields=["unit"], update_fields=values)
        wake(act, seller_id, {MISS: [due + DAY], REMINDER: [due - periods.FUEL_REVIEW_REMINDER_DAYS * DAY]})
    return due
