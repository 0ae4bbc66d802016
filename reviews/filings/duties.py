"""The cost filings that a seller must make."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from django.db.models import QuerySet
from django.urls import reverse

from fcp import words
from fcp.accounts.models import User
from fcp.clock import DAY
from fcp.sql.prepared import prepared
from reviews import periods
from reviews.filings.deadlines import in_force_or_coming, renewal_due
from reviews.filings.models import EmissionsClock, Filing
from reviews.home.duties import FEW, Duty
from reviews.policies.models import ADDERS
from reviews.policies.queries import days_left


def filing_duties(user: User, today: date) -> Iterator[Duty]:
    by_day = defaultdict(list)
    for duty in _singly(user, today):
        by_day[duty.due].append(duty)
    for due, duties in by_day.items():
        if len(duties) <= FEW:
            yield from duties
        else:
            about, detail = f"{len(duties):,} cost filings are due", words.listed((duty.about for duty in duties), 3)
            yield Duty(about, reverse("filings"), detail, "Start the next", duties[0].action_url, due, duties[0].left)


def _singly(user: User, today: date) -> Iterator[Duty]:
    horizon = today + periods.EXPIRATION_NOTICE_DAYS * DAY
    for filing in _ending_by(user, date(horizon.year, 12, 31)):
        policy = filing.policy
        if (due := renewal_due(filing)) and due <= horizon and policy.expires_on:
            then = ", and then counts as zero" if filing.kind in ADDERS else ""
            detail, start = (
                f"It expires on {words.day(policy.expires_on)}{then}.",
                reverse("filing_reopen", args=[policy.pk]),
            )
            yield Duty(policy, policy.get_absolute_url(), detail, "File the next", start, due, days_left(due, today))
    for clock in _calculations_due(user, today, horizon):
        unit, due = clock.ownership.unit, clock.due_on
        start = f"{reverse('worksheet_new', args=['emissions'])}?unit={unit.pk}"
        about = f"Emissions calculation for {unit}"
        yield Duty(about, unit.get_absolute_url(), clock.why, "Calculate and file", start, due, days_left(due, today))


@prepared
def _ending_by(user: User, day: date) -> QuerySet[Filing]:
    return in_force_or_coming().visible_to(user).filter(policy__expires_on__lte=day)


@prepared
def _calculations_due(user: User, today: date, by: date) -> QuerySet[EmissionsClock]:
    return EmissionsClock.objects.visible_to(user).running(today).filter(due_on__lte=by)
