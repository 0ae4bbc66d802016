from django.db import models

from fcp.documents.models import Document
from fcp.immutable import append_only
from reviews.policies.models import OfPolicyQuerySet, Policy


class Letter(models.Model):
    """PJM's written notice of a decision, fixed as a PDF when it is issued (§2.2.1.1, §2.2.1.2(c))."""

    policy = models.ForeignKey(Policy, models.PROTECT, related_name="letters")
    title = models.CharField(max_length=200)
    document = models.OneToOneField(Document, models.PROTECT, related_name="+")

    objects = OfPolicyQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        triggers = append_only()
