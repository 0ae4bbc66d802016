from typing import Self

from django.db import models

from fcp.accounts.models import Organisation, User
from fcp.accounts.permissions import own_or_market
from fcp.immutable import append_only
from reviews.policies.models import Policy
from units.registry.models import Unit


class FindingKind(models.TextChoices):
    MMU_OVERDUE = "mmu_overdue", "MMU review overdue"
    PJM_OVERDUE = "pjm_overdue", "PJM review overdue"
    FUEL_REVIEW_MISSED = "fuel_review_missed", "Fuel cost review missed"
    OFFER_OVER = "offer_over", "Offer over its limit"
    OFFER_FALLS = "offer_falls", "Offer with falling prices"


class FindingQuerySet(models.QuerySet["Finding"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(own_or_market(user))


class Finding(models.Model):
    """A deadline that was missed (R9, F3), or an offer that a reviewer found to be outside its limits (S1)."""

    kind = models.CharField("finding", max_length=30, choices=FindingKind)
    seller = models.ForeignKey(Organisation, models.PROTECT, related_name="+", verbose_name="Market Seller")
    policy = models.ForeignKey(Policy, models.PROTECT, null=True, related_name="findings")
    revision = models.PositiveIntegerField(null=True)
    unit = models.ForeignKey(Unit, models.PROTECT, null=True, related_name="findings")
    due_on = models.DateField("day", db_index=True)  # the deadline, or an offer's Operating Day
    detail = models.TextField()
    offer = models.CharField(max_length=64, blank=True)  # its fingerprint

    objects = FindingQuerySet.as_manager()

    class Meta:
        ordering = ["-due_on", "-pk"]
        constraints = [
            models.UniqueConstraint(fields=["offer"], condition=~models.Q(offer=""), name="offer_found_once")
        ]
        triggers = append_only()
