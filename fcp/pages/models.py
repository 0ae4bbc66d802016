from django.db import models
from django.db.models.functions import Now


class Receipt(models.Model):
    """Proof that a posted form was carried out, so that the same post again does nothing."""

    key = models.CharField(primary_key=True, max_length=64)
    location = models.TextField()
    at = models.DateTimeField(db_default=Now())  # by the real clock, for housekeeping
