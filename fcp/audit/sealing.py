"""The nightly verification, and the seal that it gives each Eastern day once that day has ended."""

from datetime import date, datetime

from django.conf import settings
from django.urls import reverse

from fcp import clock, jobs, words
from fcp.accounts.models import Organisation, User
from fcp.audit.chain import FIRST_HASH
from fcp.audit.models import Entry, Verification
from fcp.audit.verifying import snapshot, verify_all
from fcp.notices.outbox import queue_mail

SEALING_LOCK = 0x46435020


def seal_ended_days(now: datetime) -> list[Verification]:
    """Safe to repeat, and to run twice at once. After an outage one verification serves all the days missed."""
    with jobs.alone(SEALING_LOCK) as free, snapshot():
        if not (free and (days := _days_due(clock.day_of(now)))):
            return []
        fault = verify_all().fault
        made = Verification.objects.bulk_create(_verification(day, now, fault) for day in days)
        _tell_compliance(made[-1], now)  # the newest seal covers all that the others do
        return made


def _days_due(today: date) -> list[date]:
    if latest := Verification.objects.first():
        return [latest.day + n * clock.DAY for n in range(1, (today - latest.day).days)]
    return [today - clock.DAY] if Entry.objects.filter(at__lt=clock.start_of(today)).exists() else []


def _verification(day: date, now: datetime, fault: str) -> Verification:
    if fault:
        return Verification(day=day, at=now, fault=fault)
    written = Entry.objects.filter(recorded_at__lt=clock.start_of(day + clock.DAY))
    entries, last_hash = written.values_list("number", "hash").first() or (0, FIRST_HASH)
    return Verification(day=day, at=now, entries=entries, last_hash=last_hash)


def _tell_compliance(verification: Verification, now: datetime) -> None:
    day, link = words.day(verification.day), settings.SITE_URL + reverse("seals")
    members = User.objects.serving(list(Organisation.objects.values_list("pk", flat=True)))
    readers = [user for user in members if user.is_active and user.is_compliance]
    # An agent is told once, and as much as any of their companies may know.
    for user in {user.pk: user for user in sorted(readers, key=lambda user: user.sees_market)}.values():
        if verification.fault:
            subject = f"The log failed verification: no seal for {day}"
            body = f"{verification.fault_for(user)}\n\nKeep your earlier seals, and tell the site's operator.\n"
        else:
            subject = f"Seal of the log for {day}"
            body = f"Keep this message. It can later show that the log was not rewritten.\n\n{verification.seal.text}"
        queue_mail(user, subject, f"{body}\n{link}\n", now)
