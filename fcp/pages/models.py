from django.db import models


class Receipt(models.Model):
    """Proof that a posted form was carried out, so that the same post again does nothing."""

    key = models.CharField(primary_key=True, max_length=64)
    location = models.TextField()
