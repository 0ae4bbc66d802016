from django.contrib.postgres.fields import ArrayField
from django.db import models


class Overview(models.Model):
    """One row: the tallies of a large market's units, for the reviewers' home pages. It can be deleted."""

    at = models.DateTimeField()
    standings = models.JSONField()
    # How many lack a pricing point, or are on the temporary offer with nothing filed, and which if they are few.
    unpointed = models.PositiveIntegerField()
    unpointed_ids = ArrayField(models.BigIntegerField())
    idle = models.PositiveIntegerField()
    idle_ids = ArrayField(models.BigIntegerField())
