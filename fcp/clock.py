"""The one source of time. Days are New York days (T1)."""

from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from django.conf import settings
from django.utils import timezone

EASTERN = ZoneInfo("America/New_York")
DAY = timedelta(days=1)


def now() -> datetime:
    return timezone.now() + demo_offset()


def today() -> date:
    return day_of(now())


def day_of(moment: datetime) -> date:
    return moment.astimezone(EASTERN).date()


def start_of(day: date) -> datetime:
    return datetime.combine(day, time.min, EASTERN)


def demo_offset() -> timedelta:
    """How far the demo has moved its clock. It lives in a file, so that web, worker and beat agree."""
    if not settings.DEMO:
        return timedelta()
    try:
        return timedelta(seconds=int(settings.DATA_DIR.demo_clock.read_text()))
    except FileNotFoundError:
        return timedelta()


def advance_demo(days: int) -> None:
    """Move to the same time of day, `days` later."""
    if not settings.DEMO or days < 1:
        raise ValueError("Only the demo can move the clock, and only forward.")
    before = now()
    step = (before.astimezone(EASTERN) + days * DAY) - before
    staged = settings.DATA_DIR.demo_clock.with_suffix(f".{before:%f}")
    staged.write_text(str(round((demo_offset() + step).total_seconds())))
    staged.replace(settings.DATA_DIR.demo_clock)
