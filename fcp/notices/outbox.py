"""Telling people. Everything here writes rows in the caller's transaction, so a rollback sends nothing."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from urllib.parse import urlencode

from django.conf import settings
from django.db.models import Q
from django.urls import reverse

from fcp import words
from fcp.accounts.models import Organisation, Party, User
from fcp.acts import Act
from fcp.notices import batching
from fcp.notices.models import DigestItem, Mail, Notice, Unread

SUBJECT_LENGTH = 200

# PJM and the MMU are named by party, and a seller by its id.
Recipient = Party | int


@dataclass(frozen=True)
class Item:
    subject: str
    body: str
    link: str


def notify(
    act: Act,
    to: Collection[Recipient],
    item: Item,
    *,
    among: Q | None = None,
    compliance_too: bool = False,
    routine: bool = False,
) -> None:
    """`among` narrows who is alerted and mailed. The notice is in the whole organisation's inbox all the same."""
    if batching.hold(act, to, item, compliance_too):
        return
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
        for user in User.objects.serving(list(notices), among)
        if user.is_active and (compliance_too or not user.is_compliance)
    ]
    Unread.objects.bulk_create(Unread(user=user, notice=notices[user.organisation_id]) for user in users)
    # A notice is formal, and goes at once, unless its sender calls it routine.
    later = {user.pk for user in users if routine and user.wants_digest}
    Mail.objects.bulk_create(_mail(act, user, notices[user.organisation_id]) for user in users if user.pk not in later)
    DigestItem.objects.bulk_create(
        DigestItem(user=user, notice=notices[user.organisation_id], queued_at=act.now)
        for user in users
        if user.pk in later
    )


def notify_once(
    act: Act,
    to: Collection[Recipient],
    items: Sequence[Item],
    subject: str,
    link: str,
    *,
    compliance_too: bool = False,
    routine: bool = False,
) -> None:
    """One message however many items there are. `subject` and `link` stand for them when there are several."""
    if len(items) > 1:
        items = [Item(subject, "\n\n".join(f"{item.subject}\n{item.body}" for item in items), link)]
    for item in items:
        notify(act, to, item, compliance_too=compliance_too, routine=routine)


def queue_mail(user: User, subject: str, body: str, now: datetime) -> None:
    """E-mail alone, for what belongs in no shared inbox, such as a password link."""
    Mail.objects.create(user=user, subject=subject, body=body, send_at=now)


def forget(user: User, organisation: Organisation) -> None:
    """Drop what an agent has not yet read or been sent, as they leave the organisation."""
    Unread.objects.filter(user=user, notice__organisation=organisation).delete()
    DigestItem.objects.filter(user=user, notice__organisation=organisation).delete()
    Mail.objects.filter(user=user, organisation=organisation, sent_at=None).delete()


def address_of(user: User, path: str) -> str:
    """A link for use outside the site. An agent's goes by way of the company that it is for."""
    if user.is_agent:
        path = f"{reverse('company_switch', args=[user.organisation_id])}?{urlencode({'next': path}, safe='/')}"
    return settings.SITE_URL + path


def _mail(act: Act, user: User, notice: Notice) -> Mail:
    subject = f"[{user.organisation}] {notice.subject}" if user.is_agent else notice.subject
    body = f"{words.day(act.day)}, for {user.organisation}\n\n{notice.body}\n\n{address_of(user, notice.link)}\n"
    return Mail(user=user, organisation=user.organisation, subject=subject, body=body, send_at=act.now)
