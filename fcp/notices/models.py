import uuid
from typing import Self

from django.db import models
from django.db.models import Q

from fcp.accounts.models import Organisation, User
from fcp.immutable import append_only


class NoticeQuerySet(models.QuerySet["Notice"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(organisation=user.organisation_id)


class Notice(models.Model):
    """A message to an organisation. All its users can read it, those who join later too."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)
    at = models.DateTimeField()
    subject = models.TextField()
    body = models.TextField()
    link = models.TextField()

    objects = NoticeQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["organisation", "-id"], name="notice_inbox")]
        triggers = append_only()


class Unread(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="unread")
    notice = models.ForeignKey(Notice, models.PROTECT, related_name="+")


class Mail(models.Model):
    """The outbox. A row is written with the act that causes it, and marked only once a server has taken it."""

    message_id = models.UUIDField(default=uuid.uuid4)
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    organisation = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+", db_index=False)
    digest_on = models.DateField(null=True)
    subject = models.TextField()
    body = models.TextField()
    send_at = models.DateTimeField()
    sent_at = models.DateTimeField(null=True)
    attempts = models.PositiveIntegerField(default=0)
    error = models.TextField(default="")

    class Meta:
        indexes = [models.Index(fields=["send_at"], condition=Q(sent_at=None), name="mail_unsent")]
        constraints = [
            models.UniqueConstraint(
                fields=["digest_on", "user"], condition=Q(digest_on__isnull=False), name="one_digest_a_day"
            )
        ]


class DigestItem(models.Model):
    """A routine notice that waits for the user's next digest."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    notice = models.ForeignKey(Notice, models.PROTECT, related_name="+", db_index=False)
    queued_at = models.DateTimeField()
