from typing import Any, Self

from django.db import models

from fcp import fulltext
from fcp.accounts.models import Organisation, User
from fcp.accounts.permissions import own_or_market
from fcp.immutable import append_only
from units.registry.models import Unit


class FuelReviewQuerySet(models.QuerySet["FuelReview"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(own_or_market(user))


class OfUnitQuerySet(models.QuerySet[Any]):
    def visible_to(self, user: User) -> Self:
        return self.filter(own_or_market(user, "unit__seller"))


class FuelReview(models.Model):
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="fuel_reviews", db_index=False)
    seller = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)  # its owner on the day
    day = models.DateField("reviewed", db_index=True)
    checked = models.TextField("what was checked")
    costs = models.JSONField()  # fuel → $/MMBtu, as text
    computed = models.JSONField(default=dict)  # the same, for what the policy yielded that day
    needs_update = models.BooleanField("policy needs an update")
    by = models.ForeignKey(User, models.PROTECT, related_name="+")

    objects = FuelReviewQuerySet.as_manager()

    class Meta:
        ordering = ["-day", "-pk"]
        indexes = [
            fulltext.index("fuel_review_words", fulltext.PROSE, "checked"),
            models.Index(fields=["unit", "-day", "-id"], name="fuel_review_latest"),
            models.Index(fields=["seller", "-id"], name="fuel_review_own"),
        ]
        triggers = append_only()


class FuelReviewClock(models.Model):
    unit = models.OneToOneField(Unit, models.PROTECT, related_name="fuel_review_clock")
    counted_from = models.DateField()
    cause = models.CharField(max_length=40)
    due_on = models.DateField(db_index=True)
    next_miss_on = models.DateField()  # the due day, then each month's end while no review comes (F3)
    reminded = models.BooleanField()

    objects = OfUnitQuerySet.as_manager()
