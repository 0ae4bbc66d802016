"""Everything dated that a user may see, at one query for each kind."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from enum import Enum

from django.db.models import Count, Exists, OuterRef
from django.urls import reverse

from fcp import words
from fcp.accounts.models import Party, User
from fcp.calendar.models import load_calendar
from fcp.clock import DAY
from reviews.expiry.models import Rebuttal, RebuttalState
from reviews.filings.deadlines import in_force_or_coming, renewal_due
from reviews.filings.models import EmissionsClock
from reviews.monthly.models import FuelReviewClock
from reviews.policies.models import Coverage, Policy, ReviewClock
from reviews.requests.models import UpdateRequest
from reviews.transfers.queries import pending_transfers

Span = tuple[date, date]


class Kind(Enum):
    """The label is all that the feed says of an event, so it must stay generic."""

    HOLIDAY = "Holiday", "plain"
    REBUTTAL = "Last day to rebut", "late"
    EXPIRATION = "Policy's last day", "late"
    UPDATE = "Policy update due", "soon"
    FUEL_REVIEW = "Fuel cost review due", "soon"
    MMU_REVIEW = "MMU review due", "calm"
    PJM_REVIEW = "PJM review due", "calm"
    EFFECTIVE = "Policy takes effect", "approved"
    FILING_DUE = "Cost filing due", "soon"
    FILING_ENDS = "Cost filing's last day", "late"
    TRANSFER = "Transfer", "plain"

    def __init__(self, label: str, tone: str) -> None:
        self.label, self.tone = label, tone


@dataclass(frozen=True)
class Event:
    day: date
    kind: Kind
    text: str
    url: str


def events(user: User, first: date, last: date) -> list[Event]:
    sources = (_holidays, _reviews, _rebuttals, _terms, _updates, _fuel_reviews, _filings, _transfers)
    found = [event for source in sources for event in source(user, (first, last))]
    rank = {kind: n for n, kind in enumerate(Kind)}
    return sorted(found, key=lambda event: (event.day, rank[event.kind], event.text))


def _of_policy(day: date, kind: Kind, policy: Policy) -> Event:
    return Event(day, kind, str(policy), policy.get_absolute_url())


def _holidays(user: User, span: Span) -> Iterator[Event]:
    calendar, (first, last) = load_calendar(), span
    for day in (first + n * DAY for n in range((last - first).days + 1)):
        if name := calendar.holiday(day):
            yield Event(day, Kind.HOLIDAY, name, reverse("holidays"))


def _reviews(user: User, span: Span) -> Iterator[Event]:
    clocks = ReviewClock.objects.visible_to(user).filter(closed_on=None, due_on__range=span)
    for clock in clocks.select_related("policy"):
        yield _of_policy(clock.due_on, Kind.MMU_REVIEW if clock.party == Party.MMU else Kind.PJM_REVIEW, clock.policy)


def _rebuttals(user: User, span: Span) -> Iterator[Event]:
    rebuttals = Rebuttal.objects.visible_to(user).filter(state=RebuttalState.OPEN, due_on__range=span)
    for rebuttal in rebuttals.select_related("policy"):
        yield _of_policy(rebuttal.due_on, Kind.REBUTTAL, rebuttal.policy)


def _terms(user: User, span: Span) -> Iterator[Event]:
    """A policy that is replaced before its first or last day has nothing happening on it."""
    cover = Coverage.objects.filter(policy=OuterRef("pk"))
    policies = Policy.objects.visible_to(user)
    for policy in policies.filter(Exists(cover), effective_on__range=span):
        assert policy.effective_on
        yield _of_policy(policy.effective_on, Kind.EFFECTIVE, policy)
    to_the_end = Exists(cover.filter(during__endswith__gt=OuterRef("expires_on")))
    for policy in policies.filter(to_the_end, expires_on__range=span):
        assert policy.expires_on
        yield _of_policy(policy.expires_on, Kind.EXPIRATION, policy)


def _updates(user: User, span: Span) -> Iterator[Event]:
    for request in UpdateRequest.objects.visible_to(user).open().filter(due_on__range=span):
        yield Event(request.due_on, Kind.UPDATE, request.about, request.get_absolute_url())


def _fuel_reviews(user: User, span: Span) -> Iterator[Event]:
    clocks = FuelReviewClock.objects.visible_to(user).filter(due_on__range=span)
    url = reverse("fuel_review" if user.is_seller else "units")
    for day, units in clocks.values_list("due_on").annotate(Count("pk")):
        yield Event(day, Kind.FUEL_REVIEW, words.count(units, "unit"), url)


def _filings(user: User, span: Span) -> Iterator[Event]:
    first, last = span
    expiring = in_force_or_coming().visible_to(user).filter(policy__expires_on__year__range=(first.year, last.year))
    for filing in expiring:
        end, why = filing.end()
        if why == "expired" and first < end <= last + DAY:
            yield _of_policy(end - DAY, Kind.FILING_ENDS, filing.policy)
        if (due := renewal_due(filing)) and first <= due < min(last + DAY, end - DAY):
            yield _of_policy(due, Kind.FILING_DUE, filing.policy)
    for clock in EmissionsClock.objects.visible_to(user).running(first).filter(due_on__range=span):
        unit = clock.ownership.unit
        yield Event(clock.due_on, Kind.FILING_DUE, f"Emissions calculation for {unit}", unit.get_absolute_url())


def _transfers(user: User, span: Span) -> Iterator[Event]:
    transfers = pending_transfers(user, span[0] - DAY).filter(first_day__lte=span[1]).order_by()
    groups = transfers.values_list("first_day", "previous__seller__name", "seller__name").annotate(Count("pk"))
    for day, seller, buyer, units in groups:
        yield Event(day, Kind.TRANSFER, f"{words.count(units, 'unit')}, {seller} to {buyer}", reverse("transfers"))
