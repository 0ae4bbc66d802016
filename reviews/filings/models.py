from datetime import date
from typing import Self

from django.db import models

from fcp import words
from fcp.accounts.models import User
from fcp.accounts.permissions import own_or_market
from fcp.clock import DAY
from reviews.policies.models import Kind, Policy, State
from units.registry.models import Ownership, Unit
from units.worksheets.models import Worksheet


class FilingQuerySet(models.QuerySet["Filing"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(own_or_market(user, "policy__seller"))

    def ever_approved(self) -> Self:
        return self.filter(policy__effective_on__isnull=False)

    def not_dropped(self) -> Self:
        return self.exclude(policy__state__in=[State.REJECTED, State.WITHDRAWN])


class Filing(models.Model):
    """What a cost filing has beyond its `Policy` row, which carries its revisions, clocks, discussion and decision.

    A unit has one of a kind under review at a time, so the order of these rows is also the order of approval.
    """

    policy = models.OneToOneField(Policy, models.PROTECT, primary_key=True, related_name="filing")
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="filings")
    # The seller's time with the unit, which the filing does not outlast. Null if the purchase is cancelled.
    ownership = models.ForeignKey(Ownership, models.SET_NULL, null=True, related_name="+")
    worksheet = models.ForeignKey(Worksheet, models.SET_NULL, null=True, related_name="+")
    terms = models.JSONField()  # the latest revision's: see `Sheet.terms`
    filed_on = models.DateField()  # of the latest revision
    noticed_on = models.DateField()  # of the first revision with the present tier and MW
    late_for = models.DateField(null=True)  # the 15 June that it missed
    replaced_on = models.DateField(null=True)  # the day from which a later approval takes over
    warned_for = models.DateField(null=True)  # the last warning of its end that went out

    objects = FilingQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.policy)

    @property
    def kind(self) -> Kind:
        return Kind(self.policy.kind)

    def end(self) -> tuple[date, str]:
        """An approved filing's first day out of force, and why."""
        assert self.policy.expires_on
        owner = self.ownership
        ends = [
            (self.replaced_on, "replaced"),
            (self.policy.expires_on + DAY, "expired"),
            (owner.last_day + DAY if owner else date.min, "sold"),
            (self.unit.retired_on, "retired"),
        ]
        return min(((day, why) for day, why in ends if day), key=lambda end: end[0])

    def counts_on(self, day: date) -> bool:
        begun = self.policy.effective_on and self.ownership and max(self.policy.effective_on, self.ownership.first_day)
        return bool(begun and begun <= day < self.end()[0])


class EmissionsClockQuerySet(models.QuerySet["EmissionsClock"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(own_or_market(user, "ownership__seller"))

    def running(self, day: date) -> Self:
        held = self.filter(ownership__first_day__lte=day, ownership__last_day__gte=day)
        return held.exclude(ownership__unit__retired_on__lte=day).select_related("ownership__unit")


class EmissionsClock(models.Model):
    """When an owner's next emissions calculation for a unit is due (§2.2.5)."""

    ownership = models.OneToOneField(Ownership, models.CASCADE, primary_key=True, related_name="+")
    priced_since = models.DateField(null=True)  # the first day of a policy that prices its allowances
    calculated_on = models.DateField(null=True)
    due_on = models.DateField()
    reminded_for = models.DateField(null=True)

    objects = EmissionsClockQuerySet.as_manager()

    @property
    def why(self) -> str:
        since = self.calculated_on or self.priced_since
        assert since
        what = "The last was filed on" if self.calculated_on else "Its policy has priced allowances since"
        return f"{what} {words.day(since)}, so the next is due by {words.day(self.due_on)} (§2.2.5)."
