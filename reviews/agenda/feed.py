"""The private iCalendar feed. Calendar services copy what they fetch, so it says only what kind of day it is."""

import hashlib
import secrets
from datetime import UTC, datetime

import icalendar
from django.conf import settings
from django.urls import reverse
from django.utils.crypto import salted_hmac

from fcp import clock
from fcp.accounts.models import User
from fcp.audit.log import log
from fcp.clock import DAY
from fcp.deadlines.settling import acting
from fcp.notices.outbox import address_of
from reviews.agenda.events import Kind, events
from reviews.agenda.models import Feed

BEHIND, AHEAD = 60 * DAY, 400 * DAY


def open_feed(actor: User, now: datetime) -> str:
    """Returns the feed's new address. Any earlier one stops working."""
    token = secrets.token_urlsafe(32)
    with acting(actor, now, actor.organisation_id) as act:
        Feed.objects.update_or_create(user=actor, defaults={"token_sha256": _hashed(token), "created_at": now})
        log(act, "feed.opened", "Made a new calendar feed address", private_to=actor.organisation)
    return settings.SITE_URL + reverse("calendar_ics", args=[token])


def revoke_feed(actor: User, now: datetime) -> None:
    with acting(actor, now, actor.organisation_id) as act:
        if Feed.objects.filter(user=actor).delete()[0]:
            log(act, "feed.revoked", "Revoked their calendar feed", private_to=actor.organisation)


def owner_of(token: str) -> User | None:
    feeds = Feed.objects.filter(token_sha256=_hashed(token))
    user = User.objects.filter(pk__in=feeds.values("user"), is_active=True).first()
    return user if user and _open_companies(user) else None


def write_feed(user: User, now: datetime) -> bytes:
    """One all-day event for each kind, day and company."""
    calendar, today = icalendar.Calendar(), clock.day_of(now)
    calendar.add("prodid", "-//Fuel Cost Policy//Deadlines//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", "Fuel Cost Policy")
    members = {
        (event.day, event.kind, None if event.kind is Kind.HOLIDAY else member.organisation_id): member
        for member in _open_companies(user)
        for event in events(member, today - BEHIND, today + AHEAD)
    }
    for (day, kind, company), member in members.items():
        page = f"{reverse('calendar')}?month={day:%Y-%m}#day-{day.day}"
        link = address_of(member, page) if company else settings.SITE_URL + page
        entry = icalendar.Event()
        entry.add("uid", salted_hmac(__name__, f"{user.pk} {day} {kind.name} {company}").hexdigest())
        entry.add("dtstamp", now.astimezone(UTC))
        entry.add("dtstart", day)
        entry.add("dtend", day + DAY)
        entry.add("summary", kind.label)
        entry.add("url", link)
        entry.add("description", link)
        entry.add("transp", "TRANSPARENT")
        calendar.add_component(entry)
    return calendar.to_ical()


def _open_companies(user: User) -> list[User]:
    return [member for member in user.companies if not member.owes_second_factor]


def _hashed(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
