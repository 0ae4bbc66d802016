from functools import cached_property
from typing import Self

from django.db import models
from django.db.models import Q
from django.urls import reverse

from fcp.accounts.models import Organisation, User
from fcp.documents.models import Document
from reviews.checks.comparing import Comparison
from reviews.methods.method import Stage
from reviews.offers.standing import Standing
from reviews.policies.models import Policy
from units.registry.models import Fuel, Shape, Unit

UNIT_LENGTH = 120


class Verdict(models.TextChoices):
    WITHIN = "within", "Within"
    OVER = "over", "Over"
    FALLS = "falls", "Prices fall"
    ABOVE_MAXIMUM = "above_maximum", "Above maximum output"
    EXEMPT = "exempt", "No check needed"
    UNCHECKED = "unchecked", "Cannot be checked"
    UNREADABLE = "unreadable", "Cannot be read"


BREACHES = (Verdict.OVER, Verdict.FALLS)


class OfferCheckQuerySet(models.QuerySet["OfferCheck"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(organisation=user.organisation_id)


class OfferCheck(models.Model):
    """Offers checked together. Until it is finished, the row is also its place in the worker's queue."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()  # prices count as they were known then
    document = models.ForeignKey(Document, models.PROTECT, null=True, related_name="+")
    date_order = models.CharField(max_length=3, blank=True)
    decimal_mark = models.CharField(max_length=1, blank=True)
    notes = models.JSONField(default=list)  # what in the file was not read
    total = models.PositiveIntegerField(null=True)  # of offers, once the file is read
    done = models.PositiveIntegerField(default=0)
    attempts = models.PositiveIntegerField(default=0)  # starts since it last got further
    finished = models.BooleanField(default=False)
    failure = models.TextField(blank=True)

    objects = OfferCheckQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["id"], condition=Q(finished=False), name="offer_checks_waiting")]

    def __str__(self) -> str:
        return f"Check of {self.document or 'typed offers'}"

    def get_absolute_url(self) -> str:
        return reverse("offer_check_results", args=[self.pk])


class CheckedOffer(models.Model):
    """One offer's verdict. It is reached through its check."""

    offer_check = models.ForeignKey(OfferCheck, models.PROTECT, related_name="results", db_index=False)
    position = models.PositiveIntegerField()
    place = models.TextField(blank=True)
    unit_given = models.CharField(max_length=UNIT_LENGTH)
    unit = models.ForeignKey(Unit, models.PROTECT, null=True, related_name="+", db_index=False)
    seller = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+", db_index=False)
    policy = models.ForeignKey(Policy, models.PROTECT, null=True, related_name="+", db_index=False)
    day = models.DateField(null=True)
    from_he = models.PositiveSmallIntegerField(null=True)
    to_he = models.PositiveSmallIntegerField(null=True)
    fuel = models.CharField(max_length=15, choices=Fuel, blank=True)
    stage = models.CharField(max_length=10, choices=Stage, blank=True)
    shape = models.CharField(max_length=10, choices=Shape, blank=True)
    standing = models.CharField(max_length=10, choices=Standing, blank=True)
    verdict = models.CharField(max_length=15, choices=Verdict)
    message = models.TextField()
    stored = models.JSONField(default=list)
    fingerprint = models.CharField(max_length=64, blank=True)

    class Meta:
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["offer_check", "position"], name="offer_checked_once")]

    @cached_property
    def comparisons(self) -> list[Comparison]:
        return [Comparison.restore(stored) for stored in self.stored]

    @property
    def is_breach(self) -> bool:
        return self.verdict in BREACHES
