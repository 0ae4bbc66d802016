from django.db import models

from fcp.accounts.models import Organisation, User
from fcp.immutable import append_only


class Document(models.Model):
    """A private upload. It has no address of its own: it is reached through the record that holds it."""

    name = models.CharField(max_length=200)
    file = models.FileField()
    size = models.PositiveIntegerField()
    sha256 = models.CharField(max_length=64)
    uploaded_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    uploaded_for = models.ForeignKey(Organisation, models.PROTECT, related_name="+")  # an agent has several
    uploaded_at = models.DateTimeField()

    class Meta:
        ordering = ["pk"]
        triggers = append_only()

    def __str__(self) -> str:
        return self.name
