"""Business Days allowed and used by each reviewer, on every clock that ran in the period."""

from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

from django.db.models import F, QuerySet
from django.urls import reverse

from fcp import clock
from fcp.accounts.models import Party, User
from fcp.calendar.business_days import Calendar
from fcp.calendar.models import load_calendar
from reviews.policies.models import Decision, Policy, ReviewClock, Revision
from reviews.reports.base import Filters, Linked, Result, Sheet, report
from reviews.reports.policy_filters import chosen_policies, policy_link

REVIEWERS = {Party.MMU.value: "MMU", Party.PJM.value: "PJM"}
# Any other outcome closed the clock before its reviewer had finished.
OWN_OUTCOMES = {Party.MMU.value: ("Passed", "Failed"), Party.PJM.value: ("Approved", "Rejected")}
CLOCK_HEADER = (
    *("Policy", "Market Seller", "Reviewer", "Round", "Started", "Due", "Closed", "Outcome"),
    *("Business Days allowed", "Business Days used", "Extended by revisions", "Last deadline missed"),
)


@dataclass(frozen=True)
class Review:
    clock: ReviewClock
    round: int  # the MMU's clock reopens for a revision, and PJM's starts afresh after a delay
    started: date
    allowed: int
    used: int
    missed: date | None

    @property
    def finished(self) -> bool:
        return self.clock.outcome in OWN_OUTCOMES[self.clock.party]

    def row(self) -> list[object]:
        timed, policy = self.clock, self.clock.policy
        outcome = timed.outcome or "Open"
        if timed.party == Party.MMU and outcome in OWN_OUTCOMES[Party.PJM]:
            outcome = f"PJM {outcome.lower()} it first"
        return [
            *(policy_link(policy), policy.seller.name, REVIEWERS[timed.party], self.round),
            *(self.started, timed.due_on, timed.closed_on, outcome, self.allowed, self.used),
            *(sum(event["kind"] == "revision" for event in timed.events), self.missed),
        ]


@report("timeliness", "Review timeliness", "Did the MMU and PJM review on time, and where did they disagree?")
def timeliness(user: User, filters: Filters, today: date) -> Result:
    policies = chosen_policies(user, filters).filter(imported=False, affirms=None)
    reviews = _reviews(user, policies, filters, today)
    sheets, figures = [], []
    bars = Sheet("Average Business Days, in finished reviews", ("Reviewer", "Business Days"), [])
    for party, name in REVIEWERS.items():
        own = [review for review in reviews if review.clock.party == party]
        sheet = Sheet(f"{name} reviews", CLOCK_HEADER, [review.row() for review in own])
        sheets.append(sheet)
        figures.append((sheet.title, Linked(len(own), sheet.anchor)))
        if finished := [review for review in own if review.finished]:
            allowed, used = _mean([r.allowed for r in finished]), _mean([r.used for r in finished])
            figures.append((f"{name} average days allowed", Linked(allowed, sheet.anchor)))
            figures.append((f"{name} average days used", Linked(used, sheet.anchor)))
            bars.rows += [(f"{name} allowed", allowed), (f"{name} used", used)]
    overdue = Sheet("Overdue clocks", CLOCK_HEADER, [review.row() for review in reviews if review.missed])
    counted = [overdue, _revisions(policies, filters), *_decisions(policies, filters)]
    figures += [(sheet.title, Linked(len(sheet.rows), sheet.anchor)) for sheet in counted]
    return Result(sheets + counted, figures, bars if bars.rows else None)


def _reviews(user: User, policies: QuerySet[Policy], filters: Filters, today: date) -> list[Review]:
    calendar, reviews = load_calendar(), []
    clocks = ReviewClock.objects.visible_to(user).filter(policy__in=policies)
    # A policy's earlier clocks are read too, to number the rounds.
    clocks = clocks.filter(policy__in=clocks.exclude(closed_on__lt=filters.first_day).values("policy"))
    rounds: dict[tuple[int, str], int] = {}
    for timed in clocks.select_related("policy__seller").defer("why"):
        number = rounds[timed.policy_id, timed.party] = rounds.get((timed.policy_id, timed.party), 0) + 1
        started, ended = date.fromisoformat(timed.events[0]["day"]), timed.closed_on or today
        if started <= filters.last_day and ended >= filters.first_day:
            # A deadline that was missed stays missed, though a revision or an agreement then moves the date.
            missed = timed.due_on if ended > timed.due_on else timed.missed_for
            used = calendar.between(started, ended)
            reviews.append(Review(timed, number, started, _allowed(timed, started, calendar), used, missed))
    return reviews


def _allowed(timed: ReviewClock, started: date, calendar: Calendar) -> int:
    """Counted from the events, so that a holiday added after a clock closed takes none of its granted days."""
    allowed = 0
    for event in timed.events:
        if event["kind"] == "agreed":
            allowed = calendar.between(started, date.fromisoformat(event["due"]))
        else:
            allowed = max(allowed, calendar.between(started, date.fromisoformat(event["day"]))) + event["days"]
    return allowed


def _mean(days: list[int]) -> Decimal:
    return (Decimal(sum(days)) / len(days)).quantize(Decimal("0.1"), ROUND_HALF_UP)


def _in_period(filters: Filters) -> dict[str, object]:
    return {"at__gte": clock.start_of(filters.first_day), "at__lt": clock.start_of(filters.last_day + clock.DAY)}


def _revisions(policies: QuerySet[Policy], filters: Filters) -> Sheet:
    filed = Revision.objects.filter(policy__in=policies, number__gt=1, **_in_period(filters))
    sheet = Sheet("Revisions", ("Policy", "Market Seller", "Revision", "Filed", "Note"), [])
    for revision in filed.select_related("policy__seller").defer("stored", "text", "examples").order_by("at", "pk"):
        policy = revision.policy
        number = Linked(revision.number, reverse("policy_history", args=[policy.pk]))
        sheet.rows.append((policy_link(policy), policy.seller.name, number, clock.day_of(revision.at), revision.note))
    return sheet


def _decisions(policies: QuerySet[Policy], filters: Filters) -> list[Sheet]:
    """Only a determination of the very revision that PJM decided can agree or disagree with it."""
    header = ("Policy", "Market Seller", "Revision", "Decided", "MMU", "MMU's reasons", "PJM", "PJM's explanation")
    disagreed, alone = Sheet("Disagreements", header, []), Sheet("Decided without the MMU", header, [])
    decisions = Decision.objects.filter(policy__in=policies, **_in_period(filters)).annotate(
        number=F("revision__number"),
        passed=F("revision__determination__passed"),
        reasons=F("revision__determination__reasons"),
    )
    for decision in decisions.select_related("policy__seller").order_by("pk"):
        if decision.passed != decision.approved:
            mmu = {True: "Passed", False: "Failed", None: "No determination"}[decision.passed]
            row = (
                *(policy_link(decision.policy), decision.policy.seller.name, decision.number),
                *(clock.day_of(decision.at), mmu, decision.reasons),
                *("Approved" if decision.approved else "Rejected", decision.explanation),
            )
            (alone if decision.passed is None else disagreed).rows.append(row)
    return [disagreed, alone]
