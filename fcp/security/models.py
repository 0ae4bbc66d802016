from django.db import models


class Tally(models.Model):
    """How often something was tried in the window that ends at `until`."""

    key = models.CharField(max_length=64, primary_key=True)  # a digest, since people type passwords into any field
    count = models.IntegerField()
    until = models.DateTimeField()
