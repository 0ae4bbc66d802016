"""PJM's edits to its holidays (T2). Features with open clocks listen to `calendar_changed` (T4)."""

from datetime import date, datetime

from django.dispatch import Signal

from fcp import words
from fcp.accounts.models import Party, User
from fcp.accounts.permissions import require_party
from fcp.acts import Act
from fcp.audit.log import log
from fcp.calendar.models import HolidayEdit, load_calendar
from fcp.deadlines.settling import acting
from fcp.refusal import Refusal, require_text

calendar_changed = Signal()


def add_holiday(actor: User, now: datetime, *, day: date, name: str) -> None:
    require_party(actor, Party.PJM, "add a holiday", "rule T2")
    name = words.one_line(require_text(name, "Give the holiday a name.", field="name"))
    with acting(actor, now, whole_market=True) as act:
        _require_future(act, day)
        if not act.calendar.is_business_day(day):
            why = act.calendar.holiday(day) or f"a {day:%A}"
            raise Refusal(f"{words.day(day)} is not a Business Day anyway: it is {why}.", "rule T2", field="day")
        _edit(act, day, name, closed=True)


def remove_holiday(actor: User, now: datetime, *, day: date) -> None:
    require_party(actor, Party.PJM, "remove a holiday", "rule T2")
    with acting(actor, now, whole_market=True) as act:
        _require_future(act, day)
        name = act.calendar.holiday(day)
        if name is None or act.calendar.fed_holiday(day):
            raise Refusal(f"{words.day(day)} is not a PJM holiday, so it cannot be removed.", "rule T2")
        _edit(act, day, name, closed=False)


def _require_future(act: Act, day: date) -> None:
    if day <= act.day:
        raise Refusal("Only a future day can become, or stop being, a holiday.", "rule T2", field="day")


def _edit(act: Act, day: date, name: str, *, closed: bool) -> None:
    HolidayEdit.objects.update_or_create(day=day, defaults={"closed": closed, "name": name})
    act.calendar = load_calendar()
    verb = "added" if closed else "removed"
    cause = f"PJM {verb} the holiday on {words.day(day)} ({name})"
    log(act, f"holiday.{verb}", cause, details={"day": day})
    calendar_changed.send(HolidayEdit, act=act, cause=cause)
