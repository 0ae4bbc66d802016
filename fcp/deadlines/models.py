from django.db import models

from fcp.accounts.models import Organisation


class Deadline(models.Model):
    """A moment at which one kind of date must be looked at for one seller. Settling it deletes it."""

    kind = models.CharField(max_length=40)
    seller = models.ForeignKey(Organisation, models.PROTECT, related_name="+", db_index=False)
    due_at = models.DateTimeField()
    rank = models.PositiveSmallIntegerField()  # the order of kinds that fall due together
    retry_at = models.DateTimeField(null=True)  # set after a failure

    class Meta:
        ordering = ["due_at", "rank", "pk"]
        constraints = [models.UniqueConstraint(fields=["seller", "due_at", "kind"], name="deadline_once")]
        indexes = [
            models.Index(fields=["due_at", "rank", "id"], name="deadline_order"),
            models.Index(fields=["kind", "due_at"], name="deadline_kind"),
        ]


class Sweep(models.Model):
    """One row: when a sweep last ran to its end, by the real clock."""

    finished_at = models.DateTimeField()
