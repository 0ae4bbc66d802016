"""The yearly emissions adder calculation (§2.2.5): when each unit's next is due, and the finding if none comes."""

from datetime import date
from typing import Any

from django.db.models import Max
from django.dispatch import receiver
from django.urls import reverse

from fcp import words
from fcp.accounts.models import Organisation, Party
from fcp.acts import Act
from fcp.audit.log import log
from fcp.calendar.business_days import anniversary
from fcp.clock import DAY
from fcp.deadlines.settling import deadline, wake
from fcp.notices.outbox import Item, notify_once
from reviews import periods
from reviews.filings.models import EmissionsClock, Filing
from reviews.findings.models import Finding, FindingKind
from reviews.policies.deadlines import took_effect
from reviews.policies.filing import filing_changed
from reviews.policies.models import Kind, Policy

YEARLY = "filing.emissions"


def recheck(act: Act, seller_id: int) -> None:
    """Count each unit's year again from its latest calculation that stands."""
    filed = Filing.objects.not_dropped().filter(policy__seller=seller_id, policy__kind=Kind.EMISSIONS)
    latest = dict(filed.exclude(ownership=None).order_by().values_list("ownership").annotate(Max("filed_on")))
    known = {clock.pk: clock for clock in EmissionsClock.objects.filter(ownership__seller=seller_id)}
    for owner_id in known.keys() | latest.keys():
        clock = known.get(owner_id) or EmissionsClock(ownership_id=owner_id)
        since = latest.get(owner_id) or clock.priced_since
        if since is None:
            clock.delete()
        elif (due := anniversary(since, periods.EMISSIONS_YEARS)) != clock.due_on:
            clock.due_on, clock.calculated_on = due, latest.get(owner_id)
            clock.save()
            wake(act, seller_id, {YEARLY: [due - periods.EMISSIONS_REMINDER_DAYS * DAY, due + DAY]})


@receiver(filing_changed)
def _dropped(act: Act, policy: Policy, **kwargs: Any) -> None:
    if policy.kind == Kind.EMISSIONS:
        recheck(act, policy.seller_id)


@receiver(took_effect)
def _start_for_allowances(act: Act, policy: Policy, **kwargs: Any) -> None:
    """A policy that prices allowances holds a worked example, which serves as the first year's calculation."""
    content = policy.revision.content
    fuels = [fuel for fuel in content.fuels if (method := content.method(fuel)) and method.emissions]
    owners = set(policy.scope.filter(fuel__in=fuels).exclude(ownership=None).values_list("ownership", flat=True))
    if owners:
        rows = [EmissionsClock(ownership_id=pk, priced_since=act.day, due_on=date.max) for pk in owners]
        EmissionsClock.objects.bulk_create(rows, ignore_conflicts=True)
        recheck(act, policy.seller_id)


@deadline(YEARLY, rank=46)
def settle(act: Act, seller: Organisation) -> None:
    clocks = EmissionsClock.objects.running(act.day).filter(ownership__seller=seller)
    found, reminded = [], []
    for clock in clocks.filter(due_on__lte=act.day + periods.EMISSIONS_REMINDER_DAYS * DAY):
        unit = clock.ownership.unit
        start = f"{reverse('worksheet_new', args=['emissions'])}?unit={unit.pk}"
        if clock.due_on < act.day:
            kind, text = FindingKind.EMISSIONS_STALE, f"{unit}'s emissions calculation is over a year old. {clock.why}"
            record = {"kind": kind, "seller": seller, "unit": unit, "due_on": clock.due_on}
            finding, new = Finding.objects.get_or_create(**record, defaults={"detail": text})
            if new:
                log(act, f"finding.{kind}", text, seller=seller.pk, about=[unit])
                found.append(Item(f"{unit}: the emissions calculation is overdue", text, finding.get_absolute_url()))
        elif clock.due_on >= act.actual_day and clock.reminded_for != clock.due_on:
            clock.reminded_for = clock.due_on
            clock.save(update_fields=["reminded_for"])
            reminded.append(
                Item(f"{unit}: file an emissions calculation by {words.day(clock.due_on)}", clock.why, start)
            )
    subject = f"{len(found)} emissions calculations of {seller} are overdue"
    notify_once(act, [seller.pk, Party.MMU, Party.PJM], found, subject, reverse("findings"), compliance_too=True)
    subject = f"{len(reminded)} emissions calculations are due soon"
    notify_once(act, [seller.pk], reminded, subject, reverse("home"), routine=True)
