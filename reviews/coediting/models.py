from django.db import models

from fcp.accounts.models import User
from reviews.policies.models import Draft


class OpenPage(models.Model):
    """What one loaded page of the editor has saved so far.

    It is kept here and not in the browser, so that a lost reply or a second click never makes a page clash with itself.
    """

    draft = models.ForeignKey(Draft, models.CASCADE, related_name="+", db_index=False)
    key = models.CharField(max_length=64)
    by = models.ForeignKey(User, models.PROTECT, related_name="+")
    saved = models.JSONField(default=dict)  # a mark of each field's value

    class Meta:
        constraints = [models.UniqueConstraint(fields=["draft", "key"], name="open_page_once")]
