from typing import Self

from django.db import models
from django.urls import reverse

from fcp.accounts.models import Organisation, User
from fcp.documents.models import Document
from units.registry.models import Unit
from units.worksheets.kinds import KINDS, Kind


class WorksheetQuerySet(models.QuerySet["Worksheet"]):
    def visible_to(self, user: User) -> Self:
        """It is work in hand, like a draft (V1). Reviewers see the copy that a filing freezes."""
        return self.filter(organisation=user.organisation_id)


class Worksheet(models.Model):
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    key = models.CharField("kind", max_length=20)
    unit = models.ForeignKey(Unit, models.PROTECT, null=True, related_name="+")
    title = models.CharField(max_length=200)
    given = models.JSONField()
    version = models.PositiveIntegerField(default=0)
    saved_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    saved_at = models.DateTimeField("saved")

    objects = WorksheetQuerySet.as_manager()

    class Meta:
        ordering = ["-saved_at", "-pk"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("worksheet", args=[self.pk])

    @property
    def kind(self) -> Kind:
        return KINDS[self.key]

    def documents(self) -> dict[str, Document]:
        rows = self.sources.select_related("document").order_by("field") if self.pk else []
        return {row.field: row.document for row in rows}


class WorksheetSource(models.Model):
    """A file from which a worksheet is computed."""

    worksheet = models.ForeignKey(Worksheet, models.CASCADE, related_name="sources")
    field = models.CharField(max_length=40)
    document = models.ForeignKey(Document, models.PROTECT, related_name="+")
