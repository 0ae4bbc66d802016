from typing import Any

from django.db import models
from django.dispatch import receiver

from fcp.accounts.models import User, access_revoked


class Feed(models.Model):
    """A user's calendar feed. Only a hash of its token is kept, so the address can be shown just once."""

    user = models.OneToOneField(User, models.PROTECT, related_name="+")
    token_sha256 = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField()


@receiver(access_revoked)
def end_feed(user: User, **kwargs: Any) -> None:
    Feed.objects.filter(user=user).delete()
