from typing import Any, Self

from django.db import models
from django.dispatch import receiver

from fcp.accounts.models import Organisation, User, access_revoked


class TokenQuerySet(models.QuerySet["Token"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(user=user.pk, organisation=user.organisation_id)


class Token(models.Model):
    """Lets a program act as one user, for one of their companies. Revoking it deletes it; the log remembers."""

    user = models.ForeignKey(User, models.PROTECT, related_name="api_tokens")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    name = models.CharField(max_length=120)
    sha256 = models.CharField(max_length=64, unique=True)
    read_only = models.BooleanField()
    created_at = models.DateTimeField()
    last_day = models.DateField(null=True)
    used_on = models.DateField(null=True)

    objects = TokenQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]


class Reply(models.Model):
    """The answer to a write, kept under its Idempotency-Key. It outlives the token, so that a new one can retry."""

    key = models.CharField(max_length=64, primary_key=True)  # a digest of the user, the company and their key
    request = models.CharField(max_length=64)
    at = models.DateTimeField(db_index=True)
    status = models.PositiveSmallIntegerField(default=0)
    body = models.BinaryField(default=b"")


@receiver(access_revoked)
def revoke_tokens(user: User, **signal: Any) -> None:
    Token.objects.filter(user=user.pk).delete()
