"""What the calendar does to fuel cost reviews (F2, F3)."""

from datetime import date
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.dispatch import receiver
from django.urls import reverse

from fcp import words
from fcp.accounts.models import Organisation, Party
from fcp.acts import Act
from fcp.audit.log import log
from fcp.clock import DAY
from fcp.deadlines.settling import deadline, wake
from fcp.notices.outbox import Item, notify_once
from reviews import periods
from reviews.findings.models import Finding, FindingKind
from reviews.monthly import clocks
from reviews.monthly.models import FuelReviewClock
from reviews.policies.coverage import coverage_changed
from reviews.policies.models import Coverage
from units.registry.actions import specification_changed
from units.registry.models import Unit


@receiver(coverage_changed)
def schedule(starts: set[date], **kwargs: Any) -> dict[str, set[date]]:
    return {clocks.START: starts}


@receiver(specification_changed)
def follow_exemption(act: Act, unit: Unit, **kwargs: Any) -> None:
    if unit.current.regulation_only:
        FuelReviewClock.objects.filter(unit=unit).delete()
    else:
        wake(act, unit.seller_id, {clocks.START: [act.day]})


def _clocks(seller: Organisation) -> QuerySet[FuelReviewClock]:
    return FuelReviewClock.objects.filter(unit__seller=seller).select_related("unit").order_by("unit__name")


@deadline(clocks.START, rank=22)
def start(act: Act, seller: Organisation) -> None:
    once_covered = Exists(Coverage.objects.filter(unit=OuterRef("pk"), during__startswith__lte=act.day))
    units = list(
        seller.units.in_service(act.day).filter(once_covered, fuel_review_clock=None, latest__regulation_only=False)
    )
    due = clocks.restart(act, seller.pk, [unit.pk for unit in units], "Counted from")
    for unit in units:
        summary = f"{unit}: monthly fuel cost reviews begin. The first is due by {words.day(due)}"
        log(act, "fuel_review.started", summary, seller=seller.pk, about=[unit])


@deadline(clocks.MISS, rank=5)
def miss(act: Act, seller: Organisation) -> None:
    items = []
    for clock in _clocks(seller).filter(next_miss_on__lt=act.day):
        unit, missed = clock.unit, clock.next_miss_on
        if missed == clock.due_on:
            text = f"No fuel cost review was recorded by {words.day(missed)} (§2.2.2)."
        else:
            due = words.day(clock.due_on)
            text = f"{missed:%B %Y} ended with still no fuel cost review. It was due by {due} (§2.2.2)."
        Finding.objects.create(
            kind=FindingKind.FUEL_REVIEW_MISSED, seller=seller, unit=unit, due_on=missed, detail=text
        )
        clock.next_miss_on = clocks.next_month_end(missed)
        clock.save()
        wake(act, seller.pk, {clocks.MISS: [clock.next_miss_on + DAY]})
        log(act, "finding.fuel_review_missed", f"{unit}: {text}", seller=seller.pk, about=[unit])
        items.append(Item(f"{unit} missed its fuel cost review", text, unit.get_absolute_url()))
    subject = f"{len(items)} units of {seller} missed their fuel cost review"
    notify_once(act, [seller.pk, Party.MMU, Party.PJM], items, subject, reverse("findings"), compliance_too=True)


@deadline(clocks.REMINDER, rank=52)
def remind(act: Act, seller: Organisation) -> None:
    horizon = act.day + periods.FUEL_REVIEW_REMINDER_DAYS * DAY
    near, link = _clocks(seller).filter(reminded=False, due_on__range=(act.actual_day, horizon)), reverse("fuel_review")
    items = [Item(f"{c.unit}: fuel cost review due by {words.day(c.due_on)}", clocks.why(c), link) for c in near]
    near.update(reminded=True)
    notify_once(
        act, [seller.pk], items, f"{len(items)} fuel cost reviews are due by {words.day(horizon)}", link, routine=True
    )
