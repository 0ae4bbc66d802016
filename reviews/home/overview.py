"""Counting a whole market's units takes time in step with its size. So the worker counts a large one each minute."""

from datetime import date, datetime, timedelta
from typing import Any

from django.db.models import QuerySet

from fcp import clock
from fcp.accounts.models import User
from fcp.sql.prepared import prepared
from reviews.home import exposure
from reviews.home.duties import FEW
from reviews.home.models import Overview
from reviews.offers.standing import Standing

LARGE = 300  # units. A smaller market is counted for each page.
FRESH_FOR = timedelta(minutes=3)


def overview(reviewer: User, now: datetime) -> Overview:
    """With no worker, a page counts for itself."""
    for stored in _stored():
        if timedelta(0) <= now - stored.at < FRESH_FOR and clock.day_of(stored.at) == clock.day_of(now):
            return stored
    return count(reviewer, now)


def count(reviewer: User, now: datetime) -> Overview:
    assert reviewer.sees_market
    today = clock.day_of(now)
    found = Overview(at=now, standings=dict(exposure.standings(reviewer, today)))
    unpointed, idle = _unpointed(reviewer, today), _idle(reviewer, today)
    found.unpointed, found.unpointed_ids = len(unpointed), unpointed if len(unpointed) <= FEW else []
    found.idle, found.idle_ids = len(idle), idle if len(idle) <= FEW else []
    if sum(found.standings.values()) >= LARGE:
        found.pk, fields = 1, [field.name for field in Overview._meta.concrete_fields if not field.primary_key]
        Overview.objects.bulk_create([found], update_conflicts=True, unique_fields=["id"], update_fields=fields)
    return found


@prepared
def _stored() -> QuerySet[Overview]:
    return Overview.objects.all()


@prepared
def _unpointed(reviewer: User, today: date) -> QuerySet[Any, int]:
    return exposure.unpointed(reviewer, today).order_by().values_list("pk", flat=True)


@prepared
def _idle(reviewer: User, today: date) -> QuerySet[Any, int]:
    return exposure.unfiled(reviewer, today, Standing.TEMPORARY).order_by().values_list("pk", flat=True)
