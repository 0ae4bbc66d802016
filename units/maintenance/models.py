from decimal import Decimal
from typing import Self

from django.db import models
from django.urls import reverse

from fcp.accounts.models import User
from fcp.immutable import append_only


class EscalationIndexQuerySet(models.QuerySet["EscalationIndex"]):
    def visible_to(self, user: User) -> Self:
        return self.all()


class EscalationIndex(models.Model):
    """One version of the index, whole: two series on different bases must never mix. The latest is in use."""

    version = models.PositiveIntegerField(unique=True)
    name = models.CharField(max_length=120)
    source = models.CharField(max_length=500)
    yearly = models.JSONField()  # year → value, both as text
    partial = models.JSONField(default=dict)  # year → how much of it the value covers
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField("loaded")

    objects = EscalationIndexQuerySet.as_manager()

    class Meta:
        ordering = ["-version"]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.name}, version {self.version}"

    def get_absolute_url(self) -> str:
        return f"{reverse('escalation_index')}?version={self.version}"

    @property
    def by_year(self) -> dict[int, Decimal]:
        return dict(sorted((int(year), Decimal(value)) for year, value in self.yearly.items()))
