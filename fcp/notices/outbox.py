"""Telling people. Everything here writes rows in the caller's transaction, so a rollback sends nothing."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime

from django.conf import settings
from django.db.models import Q

from fcp import words
from fcp.accounts.models import Organisation, Party, User
from fcp.acts import Act
from fcp.notices.models import Mail, Notice, Unread

SUBJECT_LENGTH = 200

# PJM and the MMU are named by party, and a seller by its id.
Recipient = Party | int


@dataclass(frozen=True)
class Item:
    subject: str
    body: str
    link: str


def notify(act: Act, to: Collection[Recipient], item: Item, *, compliance_too: bool = False) -> None:
    parties = [recipient for recipient in to if isinstance(recipient, Party)]
    sellers = [recipient for recipient in to if not isinstance(recipient, Party)]
    subject = words.one_line(item.subject)[:SUBJECT_LENGTH]
    notices = {
        pk: Notice(organisation_id=pk, at=act.at, subject=subject, body=item.body, link=item.link)
        for pk in Organisation.objects.filter(Q(party__in=parties) | Q(pk__in=sellers)).values_list("pk", flat=True)
    }
    Notice.objects.bulk_create(notices.values())
    users = [
        user
        for user in User.objects.filter(organisation__in=list(notices), is_active=True)
        if compliance_too or not user.is_compliance
    ]
    body = f"{words.day(act.day)}\n\n{item.body}\n\n{settings.SITE_URL}{item.link}\n"
    Unread.objects.bulk_create(Unread(user=user, notice=notices[user.organisation_id]) for user in users)
    Mail.objects.bulk_create(Mail(user=user, subject=subject, body=body, send_at=act.now) for user in users)


def notify_once(
    act: Act, to: Collection[Recipient], items: Sequence[Item], subject: str, link: str, *, compliance_too: bool = False
) -> None:
    """One message however many items there are. `subject` and `link` stand for them when there are several."""
    if len(items) > 1:
        items = [Item(subject, "\n\n".join(f"{item.subject}\n{item.body}" for item in items), link)]
    for item in items:
        notify(act, to, item, compliance_too=compliance_too)


def queue_mail(user: User, subject: str, body: str, now: datetime) -> None:
    """E-mail alone, for what belongs in no shared inbox, such as a password link."""
    Mail.objects.create(user=user, subject=subject, body=body, send_at=now)
