"""Emptying the outbox. Delivery is at least once: a repeat carries the same Message-ID."""

import logging
from contextlib import suppress
from datetime import datetime, timedelta
from smtplib import SMTPDataError, SMTPRecipientsRefused, SMTPResponseException
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.core.mail.backends.base import BaseEmailBackend
from django.db import transaction
from django.db.models import F, QuerySet

from fcp.notices.digests import write_digests
from fcp.notices.models import Mail

logger = logging.getLogger(__name__)
BATCH = 500  # so that a worker that is asked to stop soon can
SERVER_WAIT = timedelta(minutes=1)
LONGEST_WAIT = timedelta(hours=1)


def send_due(now: datetime) -> int:
    write_digests(now)
    due = Mail.objects.filter(sent_at=None, send_at__lte=now).select_for_update(of=("self",), skip_locked=True)
    server, sent = get_connection(), 0
    try:
        for _ in range(BATCH):
            with transaction.atomic():
                mail = due.select_related("user").order_by("send_at", "pk").first()
                if mail is None:
                    break
                try:
                    server.open()
                except Exception as error:
                    _postpone_all(due, error, now)
                    break
                try:
                    _send(server, mail)
                except Exception as error:
                    _postpone(mail, error, now)
                    _close(server)
                    if _is_silence(error):
                        break
                else:
                    # The text may hold a password link, and the inbox has the rest.
                    Mail.objects.filter(pk=mail.pk).update(sent_at=now, body="", error="")
                    sent += 1
    finally:
        _close(server)
    return sent


def _send(server: BaseEmailBackend, mail: Mail) -> None:
    if mail.user.is_active:
        headers = {"Message-ID": f"<{mail.message_id}@{urlsplit(settings.SITE_URL).hostname}>"}
        EmailMessage(mail.subject, mail.body, to=[mail.user.email], headers=headers, connection=server).send()


def _is_silence(error: Exception) -> bool:
    """Every error of smtplib is an OSError. One with an answer from the server stops no other message."""
    return isinstance(error, OSError) and not isinstance(error, SMTPRecipientsRefused | SMTPResponseException)


def _postpone_all(due: QuerySet[Mail], error: Exception, now: datetime) -> None:
    """No message is at fault. Trying each would send a wrong password hundreds of times, and get the account locked."""
    logger.warning("The mail server cannot be used: %s", type(error).__name__)
    Mail.objects.filter(pk__in=due.values("pk")).update(
        attempts=F("attempts") + 1, error=_cause(error)[:500], send_at=now + SERVER_WAIT
    )


def _postpone(mail: Mail, error: Exception, now: datetime) -> None:
    logger.warning("Mail %s was not sent: %s", mail.pk, type(error).__name__)
    mail.attempts += 1
    mail.error = _cause(error)[:500]
    mail.send_at = now + min(timedelta(seconds=15 * mail.attempts**2), LONGEST_WAIT)
    mail.save()


def _cause(error: Exception) -> str:
    """PJM's administrator reads this. A complaint about the message itself may quote it, so its words are left out."""
    if isinstance(error, SMTPDataError):
        return f"SMTPDataError({error.smtp_code}): the server refused the message itself, and its own log says why"
    return repr(error) if isinstance(error, OSError) else type(error).__name__


def _close(server: BaseEmailBackend) -> None:
    with suppress(OSError):
        server.close()
