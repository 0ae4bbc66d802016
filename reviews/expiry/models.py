import pgtrigger
from django.db import models

from fcp.accounts.models import User
from fcp.documents.models import Document
from fcp.immutable import append_only
from reviews.policies.models import OfPolicyQuerySet, Policy
from units.registry.models import Unit


class Signed(models.Model):
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    at = models.DateTimeField()

    class Meta:
        abstract = True


class Grounds(Signed):
    """Why PJM moved a policy's end, and whom it heard first (§2.2.1.2(a))."""

    former_expires_on = models.DateField()
    rationale = models.TextField()
    consultation = models.TextField(blank=True)
    advice = models.TextField(blank=True)

    class Meta:
        abstract = True


class ExpirationNotice(models.Model):
    """The notice for one expiration date, or one of its reminders (E1)."""

    policy = models.ForeignKey(Policy, models.PROTECT, related_name="expiration_notices")
    expires_on = models.DateField()
    days_before = models.PositiveSmallIntegerField()  # which notice it is, not when it went
    issued_on = models.DateField()
    recorded_at = models.DateTimeField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["policy", "expires_on", "days_before"], name="notice_once")]
        triggers = append_only()


class Confirmation(Signed):
    policy = models.ForeignKey(Policy, models.PROTECT, related_name="confirmations")
    expires_on = models.DateField()
    statement = models.TextField(blank=True)

    class Meta:
        triggers = append_only()


class DateChange(Grounds):
    policy = models.ForeignKey(Policy, models.PROTECT, related_name="date_changes")
    expires_on = models.DateField()

    class Meta:
        ordering = ["pk"]
        triggers = append_only()


class ImmediateExpiry(Grounds):
    policy = models.ForeignKey(Policy, models.PROTECT, related_name="immediate_expiries")
    day = models.DateField()

    class Meta:
        ordering = ["pk"]
        triggers = append_only()


class RebuttalState(models.TextChoices):
    OPEN = "open", "Open"
    FILED = "filed", "Filed"
    LAPSED = "lapsed", "Lapsed"
    UPHELD = "upheld", "Upheld"
    DENIED = "denied", "Denied"


class Rebuttal(models.Model):
    """The seller's window after an immediate expiry, and what came of it (E6)."""

    policy = models.ForeignKey(Policy, models.PROTECT, related_name="rebuttals")
    expiry = models.OneToOneField(ImmediateExpiry, models.PROTECT, related_name="rebuttal")
    state = models.CharField(max_length=10, choices=RebuttalState, default=RebuttalState.OPEN, db_index=True)
    due_on = models.DateField()
    why = models.TextField()
    reminded_for = models.DateField(null=True)
    statement = models.TextField(blank=True)
    documents = models.ManyToManyField(Document, related_name="+")
    filed_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    filed_at = models.DateTimeField(null=True)

    objects = OfPolicyQuerySet.as_manager()

    class Meta:
        ordering = ["pk"]
        triggers = [
            pgtrigger.Protect(
                name="filed_once",
                operation=pgtrigger.Update,
                condition=pgtrigger.Q(old__filed_at__isnull=False)
                & (
                    pgtrigger.Q(old__statement__df=pgtrigger.F("new__statement"))
                    | pgtrigger.Q(old__filed_by__df=pgtrigger.F("new__filed_by"))
                    | pgtrigger.Q(old__filed_at__df=pgtrigger.F("new__filed_at"))
                ),
            )
        ]


class RebuttalFile(Rebuttal.documents.through):  # type: ignore[name-defined]
    """Exists to guard the table that ties a rebuttal to its files."""

    class Meta:
        proxy = True
        triggers = append_only()


class Ruling(Signed):
    rebuttal = models.OneToOneField(Rebuttal, models.PROTECT, related_name="ruling")
    upheld = models.BooleanField()
    reinstated = models.BooleanField()
    explanation = models.TextField()

    class Meta:
        triggers = append_only()


class MakeWhole(models.Model):
    """Days on which a unit wrongly had no cover (E7). Derived from coverage: see make_whole.py."""

    rebuttal = models.ForeignKey(Rebuttal, models.PROTECT, related_name="make_whole")
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="make_whole")
    first_day = models.DateField()
    last_day = models.DateField(null=True)

    class Meta:
        ordering = ["rebuttal_id", "unit_id"]
        constraints = [models.UniqueConstraint(fields=["rebuttal", "unit"], name="make_whole_once")]
