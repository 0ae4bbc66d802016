from typing import Self

import pgtrigger
from django.db import models
from django.db.models import Exists, OuterRef
from django.urls import reverse

from fcp import words
from fcp.accounts.models import Organisation, User
from fcp.accounts.permissions import own_or_market
from fcp.documents.models import Document
from fcp.immutable import append_only
from reviews.requests.models import Status
from units.registry.models import Unit


class Kind(models.TextChoices):
    INVOICE = "invoice", "Invoice"
    QUOTE = "quote", "Quote"
    CONTRACT = "contract", "Contract"
    MESSAGE = "message", "Message, call or screenshot"
    JUDGEMENT = "judgement", "Engineering judgement"
    OTHER = "other", "Other record"


def disclosed() -> Exists:
    return Exists(Disclosure.objects.filter(evidence=OuterRef("pk")))


class EvidenceQuerySet(models.QuerySet["Evidence"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(disclosed()) if user.sees_market else self.filter(seller=user.organisation_id)


class Evidence(models.Model):
    """A record behind a unit's cost on one day (§2.2.7, §2.2.8). It is the seller's alone until disclosed."""

    seller = models.ForeignKey(Organisation, models.PROTECT, related_name="+", verbose_name="Market Seller")
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="+")
    day = models.DateField("Operating Day")
    kind = models.CharField(max_length=10, choices=Kind)
    description = models.TextField()
    documents = models.ManyToManyField(Document, related_name="+")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    objects = EvidenceQuerySet.as_manager()

    class Meta:
        ordering = ["-day", "-pk"]
        triggers = [pgtrigger.Protect(name="never_rewritten", operation=pgtrigger.Update)]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} for {self.unit}, {words.day(self.day)}"

    def get_absolute_url(self) -> str:
        return reverse("evidence", args=[self.pk])


class EvidenceRequestQuerySet(models.QuerySet["EvidenceRequest"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(own_or_market(user))

    def open(self) -> Self:
        return self.filter(status=Status.OPEN)


class EvidenceRequest(models.Model):
    """PJM or the MMU asks one owner for a unit's records, for days on which it owned the unit."""

    seller = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="+")
    first_day = models.DateField()
    last_day = models.DateField()
    reason = models.TextField()
    due_on = models.DateField(null=True)
    requester = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()
    status = models.CharField(max_length=10, choices=Status, default=Status.OPEN)

    objects = EvidenceRequestQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Request for evidence: {self.unit}, {self.days}"

    def get_absolute_url(self) -> str:
        return reverse("evidence_request", args=[self.pk])

    @property
    def days(self) -> str:
        return " to ".join(map(words.day, sorted({self.first_day, self.last_day})))

    def is_author(self, user: User) -> bool:
        return user.organisation_id == self.requester_id and (user.is_pjm or user.is_mmu)


class Answer(models.Model):
    request = models.OneToOneField(EvidenceRequest, models.PROTECT, related_name="answer")
    note = models.TextField(blank=True)
    documents = models.ManyToManyField(Document, related_name="+")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta:
        triggers = append_only()


class Disclosure(models.Model):
    answer = models.ForeignKey(Answer, models.PROTECT, related_name="disclosures")
    evidence = models.ForeignKey(Evidence, models.PROTECT, related_name="disclosures")

    class Meta:
        ordering = ["pk"]
        triggers = append_only()


class AnswerFile(Answer.documents.through):  # type: ignore[name-defined]
    """Exists to guard the table that ties an answer to its files."""

    class Meta:
        proxy = True
        triggers = append_only()
