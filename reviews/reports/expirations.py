"""Each expiration date in the period, its notice (E1), and what the seller did about it (E4)."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date

from django.db.models import Min, Prefetch, Q, QuerySet

from fcp import clock, words
from fcp.accounts.models import User
from fcp.clock import DAY
from reviews import periods
from reviews.expiry.models import Confirmation, ExpirationNotice
from reviews.expiry.queries import expiring
from reviews.policies.models import Policy, Scope, State
from reviews.reports.base import Filters, Linked, Result, Sheet, report
from reviews.reports.policy_filters import chosen_policies, chosen_scopes, policy_link

HEADER = (
    *("Expires", "Policy", "Market Seller", "Units", "Status"),
    *("Notice due", "Notice recorded", "Notice", "Answer", "Confirmed", "Update"),
)
ON_TIME, LATE, NOT_SENT = "On time", "Late", "Not sent"
RENEWED, AFTER_GAP, CONFIRMED, SILENT = "Renewed", "Renewed after a gap", "Confirmed", "Silent"


@dataclass(frozen=True)
class Filing:
    policy: Policy
    filed_on: date


@dataclass
class Expiration:
    """One date of one policy. A date that PJM has since moved keeps its notice and its confirmation."""

    policy: Policy
    day: date
    filings: list[Filing]  # the seller's other filings for the same units and fuels, oldest first
    uncovered: bool  # as things stand, the policy's end is near and leaves something without cover
    today: date

    def __post_init__(self) -> None:
        policy = self.policy
        self.scopes = list(policy.scope.all())
        self.notice_day = self.day - periods.EXPIRATION_NOTICE_DAYS * DAY
        self.approved_on = clock.day_of(policy.decision.at)
        self.notice = next((n for n in policy.expiration_notices.all() if n.expires_on == self.day), None)
        self.confirmation = next((c for c in policy.confirmations.all() if c.expires_on == self.day), None)
        self.moved = self.day != policy.expires_on
        self.cut_short = policy.state == State.EXPIRED and any(
            expiry.day == policy.expires_on for expiry in policy.immediate_expiries.all()
        )

    @property
    def matters(self) -> bool:
        """Not so the day of an immediate expiry, nor a date that the policy never came near."""
        if self.notice or self.confirmation:
            return True
        never_began = self.policy.effective_on and self.day < self.policy.effective_on
        return not (self.cut_short or never_began or self._ended_by(min(self.notice_day, self.today)))

    @property
    def status(self) -> str:
        last_day = words.day(self.policy.expires_on or self.day)
        if self.cut_short:
            return f"Expired at once on {last_day}"
        return f"Moved to {last_day}" if self.moved else self.policy.get_state_display()

    @property
    def notice_facts(self) -> tuple[date | None, date | None, str]:
        """The day that it was due, the day that it was recorded, and the verdict."""
        if self.policy.imported and self.day == self.policy.decision.expires_on and self.notice_day < self.approved_on:
            return self.notice_day, None, "Due before the import"
        if self.notice:
            # It is dated the day that it became owed, which is later when fewer than 90 days were left by then.
            due, recorded = self.notice.issued_on, clock.day_of(self.notice.recorded_at)
            return due, recorded, ON_TIME if recorded <= due else LATE
        due = max(self.notice_day, self.approved_on)
        if self.moved or self._ended_by(self.day + DAY) or (due <= self.today and not self.uncovered):
            return None, None, "Not needed"
        return due, None, NOT_SENT if due < self.today else "Not yet due"

    @property
    def update(self) -> Policy | None:
        """The next approval, or else the last filing that is under review or was made in the notice period."""
        filings = [f for f in self.filings if f.filed_on <= self.day or not self.moved]
        decisions = [decision for f in filings if (decision := getattr(f.policy, "decision", None))]
        if later := [d for d in decisions if d.approved and d.pk > self.policy.decision.pk]:
            return min(later, key=lambda decision: decision.pk).policy
        ended = [f for f in filings if f.policy.state in (State.REJECTED, State.WITHDRAWN)]
        tried = [f for f in ended if max(self.notice_day, self.approved_on) <= f.filed_on <= self.day]
        tried += [f for f in filings if f.policy.under_review]
        return tried[-1].policy if tried else None

    @property
    def answer(self) -> str:
        morrow = self.day + DAY
        kept = [scope for scope in self.scopes if scope.replaced_on or (scope.left_on or date.max) > morrow]
        if not kept:
            return "Sold or retired"
        starts = [scope.replaced_on for scope in kept if scope.replaced_on]
        if len(starts) == len(kept) and max(starts) <= morrow:
            return RENEWED
        if starts and not self.moved:
            return AFTER_GAP if len(starts) == len(kept) else "Partly renewed"
        if self.confirmation:
            return CONFIRMED
        if self.update:
            return "Update filed"
        return SILENT if self.notice_day <= self.today else "Not yet asked"

    def row(self) -> list[object]:
        policy, update = self.policy, self.update
        units = words.listed(sorted({scope.unit.name for scope in self.scopes}), 5)
        return [
            *(self.day, policy_link(policy), policy.seller.name, units, self.status, *self.notice_facts, self.answer),
            *(self.confirmation and clock.day_of(self.confirmation.at), update and policy_link(update)),
        ]

    def _ended_by(self, day: date) -> bool:
        return all(min(scope.replaced_on or date.max, scope.left_on or date.max) <= day for scope in self.scopes)


@report(
    "expirations",
    "Expirations",
    "What expires when, did its notice go out on time, and did the seller confirm, renew or stay silent?",
    days_back=90,
    days_ahead=365,
)
def expirations(user: User, filters: Filters, today: date) -> Result:
    found = sorted(_expirations(user, filters, today), key=lambda one: (one.day, one.policy.pk))
    every = Sheet("Expiration dates", HEADER, [one.row() for one in found])
    late = Sheet(
        "Notices late or not sent", HEADER, [one.row() for one in found if one.notice_facts[2] in (LATE, NOT_SENT)]
    )
    silent = Sheet(SILENT, HEADER, [one.row() for one in found if one.answer == SILENT])
    figures = [
        (every.title, Linked(len(found), every.anchor)),
        ("Notices on time", Linked(sum(one.notice_facts[2] == ON_TIME for one in found), every.anchor)),
        (late.title, Linked(len(late.rows), late.anchor)),
        (RENEWED, Linked(sum(one.answer in (RENEWED, AFTER_GAP) for one in found), every.anchor)),
        (CONFIRMED, Linked(sum(bool(one.confirmation) for one in found), every.anchor)),
        (SILENT, Linked(len(silent.rows), silent.anchor)),
    ]
    months = Counter(f"{one.day:%b %Y}" for one in found)
    bars = Sheet("Expiration dates by month", ("Month", "Policies"), list(months.items()))
    return Result([every, late, silent], figures, bars if found else None)


def _expirations(user: User, filters: Filters, today: date) -> list[Expiration]:
    within = Q(expires_on__range=(filters.first_day, filters.last_day))
    notices = ExpirationNotice.objects.filter(within, days_before=periods.EXPIRATION_NOTICE_DAYS)
    confirmations, scopes = Confirmation.objects.filter(within), chosen_scopes(user, filters)
    policies = chosen_policies(user, filters).filter(
        within | Q(pk__in=notices.values("policy")) | Q(pk__in=confirmations.values("policy"))
    )
    uncovered = set(expiring(policies, today).values_list("pk", flat=True))
    filings = _filings(scopes.filter(ownership__in=scopes.filter(policy__in=policies).values("ownership")))
    found = []
    for policy in policies.select_related("seller", "decision").prefetch_related(
        Prefetch("scope", scopes.select_related("unit")),
        Prefetch("expiration_notices", notices),
        Prefetch("confirmations", confirmations),
        "immediate_expiries",
    ):
        days = {notice.expires_on for notice in policy.expiration_notices.all()}
        days |= {confirmation.expires_on for confirmation in policy.confirmations.all()}
        if policy.expires_on and filters.first_day <= policy.expires_on <= filters.last_day:
            days.add(policy.expires_on)
        others = {f for s in policy.scope.all() for f in filings[s.ownership_id, s.fuel] if f.policy != policy}
        in_order = sorted(others, key=lambda filing: (filing.filed_on, filing.policy.pk))
        found += [Expiration(policy, day, in_order, policy.pk in uncovered, today) for day in days]
    return [one for one in found if one.matters]


def _filings(scopes: QuerySet[Scope]) -> dict[tuple[int | None, str], list[Filing]]:
    """By ownership, so that a buyer's policy is never taken for its seller's renewal (X5)."""
    filings = defaultdict(list)
    for scope in scopes.select_related("policy__decision").annotate(filed_at=Min("policy__revisions__at")):
        filings[scope.ownership_id, scope.fuel].append(Filing(scope.policy, clock.day_of(scope.filed_at)))
    return filings
