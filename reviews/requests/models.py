from typing import Self

from django.db import models
from django.db.models import Q
from django.urls import reverse

from fcp.accounts.models import Organisation, Party, User
from fcp.accounts.permissions import own_or_market
from reviews.policies.models import Policy
from units.registry.models import Fuel, Unit, fuel_name


class Kind(models.TextChoices):
    REQUEST = "request", "Request for an update"
    NOTICE = "notice", "Advance notice"


class Status(models.TextChoices):
    OPEN = "open", "Open"
    ANSWERED = "answered", "Answered"
    CALLED_OFF = "called_off", "Called off"
    LAPSED = "lapsed", "Lapsed"


class UpdateRequestQuerySet(models.QuerySet["UpdateRequest"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(own_or_market(user))

    def open(self) -> Self:
        return self.filter(status=Status.OPEN)


class UpdateRequest(models.Model):
    """A filing that is awaited: PJM asked for it, or the seller gave notice of it (§2.2.1)."""

    seller = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=10, choices=Kind)
    policy = models.ForeignKey(Policy, models.PROTECT, null=True, related_name="update_requests")
    about = models.TextField()  # the policy, units or resource, in words
    reason = models.TextField()
    due_on = models.DateField()
    after_revision = models.BigIntegerField()  # only a revision with a higher id can answer it
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()
    status = models.CharField(max_length=10, choices=Status, default=Status.OPEN)
    answered_at = models.DateTimeField(null=True)  # null exactly while it is open, however it then ends
    reminded = models.BooleanField(default=False)
    missed = models.BooleanField(default=False)

    objects = UpdateRequestQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["due_on", "id"], condition=Q(status="open"), name="request_open")]
        constraints = [
            models.CheckConstraint(
                name="open_until_answered",
                condition=Q(status="open", answered_at=None) | ~Q(status="open") & Q(answered_at__isnull=False),
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {self.about}"

    def get_absolute_url(self) -> str:
        return reverse("update_request", args=[self.pk])

    def is_author(self, user: User) -> bool:
        """Colleagues stand in for one another."""
        return user.files_for(self.seller_id) if self.kind == Kind.NOTICE else user.acts_as(Party.PJM)


class Awaited(models.Model):
    """One thing that a filing must cover: a unit, for one fuel or any, or a resource that is not yet entered."""

    request = models.ForeignKey(UpdateRequest, models.PROTECT, related_name="awaited")
    unit = models.ForeignKey(Unit, models.PROTECT, null=True, related_name="+")
    resource = models.CharField(max_length=120, blank=True)
    fuel = models.CharField(max_length=15, choices=Fuel, blank=True)
    answer = models.ForeignKey(Policy, models.PROTECT, null=True, related_name="+")
    lapsed = models.BooleanField(default=False)  # the unit was sold or retired first

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        name = self.unit.name if self.unit else self.resource
        return f"{name} ({fuel_name(self.fuel)})" if self.fuel else name

    @property
    def outstanding(self) -> bool:
        return not (self.answer_id or self.lapsed)
