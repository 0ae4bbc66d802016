"""Telling people. Everything here writes rows in the caller's transaction, so a rollback sends nothing."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple
from urllib.parse import urlencode
from uuid import uuid4

from django.conf import settings
from django.db.models import Q
from django.urls import reverse

from fcp import words
from fcp.accounts.models import Organisation, Party, Role, User
from fcp.acts import Act
from fcp.notices import batching
from fcp.notices.models import DigestItem, Mail, Notice, Unread
from fcp.sql.running import run
from fcp.sql.writing import insert, insert_values

SUBJECT_LENGTH = 200

# PJM and the MMU are named by party, and a seller by its id.
Recipient = Party | int


@dataclass(frozen=True)
class Item:
    subject: str
    body: str
    link: str


class Seat(NamedTuple):
    """An active user of an organisation, an agent too. An organisation with none has one seat, with no user."""

    organisation_id: int
    organisation: str
    user_id: int | None
    role: str
    wants_digest: bool
    is_agent: bool


SEATS = """
    SELECT o.id, o.name, seat.id, seat.role, seat.wants_digest, seat.is_agent
    FROM (
        SELECT id, name FROM fcp_organisation WHERE party <> 'seller' AND party = ANY(%s::text[])
        UNION SELECT id, name FROM fcp_organisation WHERE id = ANY(%s::bigint[])
    ) o LEFT JOIN LATERAL (
        SELECT u.id, u.role, u.wants_digest, EXISTS (SELECT FROM fcp_membership WHERE user_id = u.id) AS is_agent
        FROM fcp_user u WHERE u.organisation_id = o.id AND u.is_active
        UNION ALL
        SELECT u.id, m.role, u.wants_digest, true
        FROM fcp_membership m JOIN fcp_user u ON u.id = m.user_id WHERE m.organisation_id = o.id AND u.is_active
    ) seat ON true
    ORDER BY o.name, seat.id
"""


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
    parties = [recipient.value for recipient in to if isinstance(recipient, Party)]
    sellers = [recipient for recipient in to if not isinstance(recipient, Party)]
    subject, seats = (
        words.one_line(item.subject)[:SUBJECT_LENGTH],
        list(map(Seat._make, run(SEATS, [parties, sellers]))),
    )
    notices = {
        pk: Notice(organisation_id=pk, at=act.at, subject=subject, body=item.body, link=item.link)
        for pk in dict.fromkeys(seat.organisation_id for seat in seats)
    }
    insert(list(notices.values()))
    told = [seat for seat in seats if seat.user_id and (compliance_too or seat.role != Role.COMPLIANCE)]
    if among is not None:
        chosen = set(User.objects.filter(among, pk__in=[seat.user_id for seat in told]).values_list("pk", flat=True))
        told = [seat for seat in told if seat.user_id in chosen]
    unread, mail, digested = [], [], []
    for seat in told:
        notice = notices[seat.organisation_id]
        unread.append({"user_id": seat.user_id, "notice_id": notice.pk})
        # A notice is formal, and goes at once, unless its sender calls it routine.
        if routine and seat.wants_digest:
            digested.append(unread[-1] | {"queued_at": act.now})
        else:
            mail.append(_mail(act, seat, notice))
    insert_values({Unread: unread, Mail: mail, DigestItem: digested})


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


def address_of(user: User | Seat, path: str) -> str:
    """A link for use outside the site. An agent's goes by way of the company that it is for."""
    if user.is_agent:
        path = f"{reverse('company_switch', args=[user.organisation_id])}?{urlencode({'next': path}, safe='/')}"
    return settings.SITE_URL + path


def _mail(act: Act, seat: Seat, notice: Notice) -> dict[str, object]:
    return {
        "message_id": uuid4(),
        "user_id": seat.user_id,
        "organisation_id": seat.organisation_id,
        "subject": f"[{seat.organisation}] {notice.subject}" if seat.is_agent else notice.subject,
        "body": f"{words.day(act.day)}, for {seat.organisation}\n\n{notice.body}\n\n{address_of(seat, notice.link)}\n",
        "send_at": act.now,
        "attempts": 0,
        "error": "",
    }
