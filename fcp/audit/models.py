from datetime import timedelta
from typing import Self

from django.contrib.postgres.fields import ArrayField
from django.contrib.postgres.indexes import GinIndex
from django.db import models
from django.db.models import Q

from fcp import clock
from fcp.accounts.models import Organisation, User
from fcp.accounts.permissions import own_or_market
from fcp.audit.seals import Seal
from fcp.immutable import append_only


def subject_of(record: models.Model) -> str:
    return f"{record._meta.model_name}:{record.pk}"


class EntryQuerySet(models.QuerySet["Entry"]):
    def visible_to(self, user: User) -> Self:
        shared = Q(private=False) & (own_or_market(user) | Q(seller=None) if not user.sees_market else Q())
        return self.filter(shared | Q(seller=user.organisation_id))

    def about(self, record: models.Model) -> Self:
        return self.filter(subjects__contains=[subject_of(record)])


class Entry(models.Model):
    """One line of the log. Names are kept as text, so that it reads the same whatever is renamed later."""

    number = models.BigIntegerField(primary_key=True)
    at = models.DateTimeField("when", db_index=True)
    recorded_at = models.DateTimeField()
    actor = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    actor_name = models.TextField("who")
    actor_organisation = models.TextField("organisation")
    action = models.CharField(max_length=60)
    summary = models.TextField("what")
    # Whose business it is; null for what concerns the whole market. A private entry is that organisation's alone.
    seller = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")
    private = models.BooleanField()
    subjects = ArrayField(models.TextField())
    revision = models.PositiveIntegerField(null=True)
    details = models.JSONField()
    previous_hash = models.CharField(max_length=64)
    hash = models.CharField(max_length=64)

    objects = EntryQuerySet.as_manager()

    class Meta:
        ordering = ["-number"]
        indexes = [GinIndex(fields=["subjects"], name="entry_subjects")]
        triggers = append_only()


class Verification(models.Model):
    """The nightly check for one Eastern day. If it found no fault, it is that day's seal."""

    WITHHELD = "The check found a fault. PJM's and the MMU's compliance staff have the details."
    GRACE = timedelta(hours=2)

    day = models.DateField(unique=True)
    at = models.DateTimeField()
    entries = models.BigIntegerField(null=True)
    last_hash = models.CharField(max_length=64, blank=True)
    fault = models.TextField(blank=True)

    class Meta:
        ordering = ["-day"]
        triggers = append_only()

    @property
    def seal(self) -> Seal:
        return Seal(self.day.isoformat(), self.entries or 0, self.last_hash)

    @property
    def overdue(self) -> bool:
        """Whether the next day's check should have finished by now."""
        return clock.now() > clock.start_of(self.day + 2 * clock.DAY) + self.GRACE

    def fault_for(self, user: User) -> str:
        """A fault may name any seller's record."""
        return self.WITHHELD if self.fault and not user.sees_market else self.fault
