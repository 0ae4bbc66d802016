from typing import Self

from django.db import models
from django.urls import reverse

from fcp.accounts.models import Organisation, User
from fcp.documents.models import Document
from fcp.imports.kinds import KINDS, Importer


class Step(models.TextChoices):
    READING = "reading", "Being read"
    PREVIEWED = "previewed", "Not saved"
    SAVING = "saving", "Being saved"
    SAVED = "saved", "Saved"


WAITING = (Step.READING, Step.SAVING)


class ImportQuerySet(models.QuerySet["Import"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(organisation=user.organisation_id)


class Import(models.Model):
    """An upload on its way in. While it is being read or saved, the row is also its place in the worker's queue."""

    kind = models.CharField(max_length=40)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")  # who last acted on it
    at = models.DateTimeField("uploaded")
    document = models.ForeignKey(Document, models.PROTECT, related_name="+", verbose_name="file")
    documents = models.ManyToManyField(Document, related_name="+")
    places = models.JSONField(null=True)  # each field's column, once a person has matched them
    options = models.JSONField(default=dict)
    revision = models.PositiveIntegerField(default=1)  # of these choices, so that what is saved is what was seen
    step = models.CharField("state", max_length=10, choices=Step, default=Step.READING)
    preview = models.JSONField(default=dict)
    done = models.PositiveIntegerField(default=0)
    attempts = models.PositiveIntegerField(default=0)
    outcome = models.TextField(blank=True)  # what was saved, or why the last attempt failed

    objects = ImportQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.document.name

    def get_absolute_url(self) -> str:
        return reverse("import", args=[self.pk])

    @property
    def importer(self) -> Importer:
        return KINDS[self.kind]

    @property
    def is_waiting(self) -> bool:
        return self.step in WAITING

    @property
    def can_be_saved(self) -> bool:
        return self.step == Step.PREVIEWED and bool(self.preview.get("count")) and not self.preview["problems"]
