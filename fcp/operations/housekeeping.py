"""Deleting the rows that only pile up. None of them is a record of the market."""

from datetime import timedelta

from django.contrib.sessions.models import Session
from django.db.models.functions import Now
from django.utils import timezone

from fcp.pages.models import Receipt
from fcp.security.models import Tally

RECEIPTS_KEPT = timedelta(days=30)  # far longer than a browser holds a form that it might post again


def prune() -> int:
    now = timezone.now()
    sessions, _ = Session.objects.filter(expire_date__lt=now).delete()
    receipts, _ = Receipt.objects.filter(at__lt=Now() - RECEIPTS_KEPT).delete()
    tallies, _ = Tally.objects.filter(until__lt=now).delete()
    return sessions + receipts + tallies
