from datetime import timedelta

from django.contrib.sessions.models import Session
from django.utils import timezone

from fcp.celery import app
from fcp.operations.tasks import keep_house
from fcp.pages.models import Receipt
from fcp.security.models import Tally


def test_only_what_has_expired_is_pruned(db):
    now = timezone.now()
    for key, days in {"old": -1, "new": 1}.items():
        Session.objects.create(session_key=key, expire_date=now + timedelta(days=days))
        Tally.objects.create(key=key, count=1, until=now + timedelta(days=days))
    Receipt.objects.create(key="old", at=now - timedelta(days=31))
    Receipt.objects.create(key="new")

    assert keep_house() == 3
    assert (Session.objects.get().pk, Receipt.objects.get().pk, Tally.objects.get().pk) == ("new", "new", "new")
    assert keep_house.name in {entry["task"] for entry in app.conf.beat_schedule.values()}
