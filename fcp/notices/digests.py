"""The daily digest. It is written into the outbox like any mail, and is then delivered as they are."""

from datetime import date, datetime, time

from django.db import transaction

from fcp import clock, words
from fcp.accounts.models import User
from fcp.notices.models import DigestItem, Mail, Notice
from fcp.notices.outbox import address_of

HOUR = time(7)  # Eastern, and clear of the hours that daylight saving skips or repeats
MOST = 200  # notices of one company; its inbox has the rest


def write_digests(now: datetime) -> None:
    today = clock.day_of(now)
    cutoff = datetime.combine(today, HOUR, clock.EASTERN)
    if now < cutoff:
        return
    served = Mail.objects.filter(digest_on=today)
    waiting = DigestItem.objects.filter(queued_at__lt=cutoff).exclude(user__in=served.values("user"))
    for pk in set(waiting.values_list("user", flat=True)):
        with transaction.atomic():
            # Whoever gets the lock second finds nothing waiting.
            user = User.objects.locked().get(pk=pk)
            items = list(waiting.filter(user=user).select_related("notice").order_by("notice"))
            _write(user, [item.notice for item in items], today, now)
            DigestItem.objects.filter(pk__in=[item.pk for item in items]).delete()


def _write(user: User, notices: list[Notice], today: date, now: datetime) -> None:
    parts, total = [], 0
    for member in user.companies:
        if theirs := [notice for notice in notices if notice.organisation_id == member.organisation_id]:
            total += len(theirs)
            parts += [f"== For {member.organisation} ==", *(_spell(member, notice) for notice in theirs[:MOST])]
            if theirs[MOST:]:
                parts.append(f"The inbox has {len(theirs) - MOST:,} more.")
    if total:
        subject = f"Fuel Cost Policy digest, {words.day(today)}: {words.count(total, 'notice')}"
        Mail.objects.create(user=user, subject=subject, body="\n\n".join(parts) + "\n", send_at=now, digest_on=today)


def _spell(member: User, notice: Notice) -> str:
    return f"{notice.subject} ({words.day(clock.day_of(notice.at))})\n{notice.body}\n{address_of(member, notice.link)}"
