from datetime import date
from typing import Self

from django.db import models
from django.urls import reverse

from fcp import clock, words
from fcp.accounts.models import Organisation, Party, User
from fcp.accounts.permissions import own_or_market
from fcp.immutable import append_only
from reviews.policies.models import Policy
from units.registry.models import Unit


class FindingKind(models.TextChoices):
    MMU_OVERDUE = "mmu_overdue", "MMU review overdue"
    PJM_OVERDUE = "pjm_overdue", "PJM review overdue"
    FUEL_REVIEW_MISSED = "fuel_review_missed", "Fuel cost review missed"
    EMISSIONS_STALE = "emissions_stale", "Emissions calculation overdue"
    OFFER_OVER = "offer_over", "Offer over its limit"
    OFFER_FALLS = "offer_falls", "Offer with falling prices"


REVIEWER_AT_FAULT = {FindingKind.MMU_OVERDUE.value: Party.MMU, FindingKind.PJM_OVERDUE.value: Party.PJM}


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
    due_on = models.DateField("day")  # the deadline, or an offer's Operating Day
    detail = models.TextField()
    offer = models.CharField(max_length=64, blank=True)  # its fingerprint

    objects = FindingQuerySet.as_manager()

    class Meta:
        ordering = ["-due_on", "-pk"]
        indexes = [models.Index(fields=["due_on", "id"], name="finding_order")]
        constraints = [
            models.UniqueConstraint(fields=["offer"], condition=~models.Q(offer=""), name="offer_found_once")
        ]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.get_kind_display()}, {words.day(self.due_on)}"

    def get_absolute_url(self) -> str:
        return reverse("finding", args=[self.pk])

    @property
    def owner(self) -> Party:
        """Who answers for it: a reviewer for its own clock, and otherwise the seller of the time."""
        return REVIEWER_AT_FAULT.get(self.kind, Party.SELLER)

    @property
    def owner_name(self) -> str:
        return {Party.MMU: "The MMU", Party.PJM: "PJM"}.get(self.owner) or self.seller.name

    def is_owned_by(self, user: User) -> bool:
        return user.files_for(self.seller_id) if self.owner == Party.SELLER else user.acts_as(self.owner)

    @property
    def answered_on(self) -> date | None:
        return min((clock.day_of(response.at) for response in self.responses.all()), default=None)

    @property
    def response(self) -> str:
        """All that its owner has said, oldest first."""
        return "\n".join(f"{r.text} ({r.by}, {words.day(clock.day_of(r.at))})" for r in self.responses.all())


class FindingResponse(models.Model):
    """Whoever sees the finding sees its responses."""

    finding = models.ForeignKey(Finding, models.PROTECT, related_name="responses")
    text = models.TextField()
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta:
        ordering = ["pk"]
        triggers = append_only()
