"""Policies that PJM expired at once, what came of each, and the days to make whole (E5 to E7)."""

from collections import Counter
from datetime import date

from django.db.models import Prefetch

from fcp import words
from fcp.accounts.models import User
from reviews.expiry.models import Rebuttal, RebuttalState
from reviews.policies.models import Scope
from reviews.reports.base import Filters, Linked, Result, Sheet, report
from reviews.reports.holdings import address

EXPIRY_HEADER = (
    *("Policy", "Market Seller", "Units", "Expired", "By", "Rationale"),
    *("Rebuttal due", "Rebutted", "Rebuttal", "Outcome", "Reinstated", "Decided", "Explanation"),
)
PERIOD_HEADER = ("Unit ID", "Unit", "Market Seller", "Policy", "From", "To", "Days", "Ready for settlements")
OUTCOMES: dict[str, str] = {
    RebuttalState.OPEN: "Open to rebuttal",
    RebuttalState.FILED: "Awaiting PJM",
    RebuttalState.LAPSED: "Not rebutted",
    RebuttalState.UPHELD: "Rebuttal upheld",
    RebuttalState.DENIED: "Rebuttal denied",
}


@report("immediate-expiries", "Immediate expiries", "Why did PJM expire a policy at once, and who is to be made whole?")
def immediate_expiries(user: User, filters: Filters, today: date) -> Result:
    expiries, periods = Sheet("Expiries", EXPIRY_HEADER, []), Sheet("Make-whole periods", PERIOD_HEADER, [])
    outcomes, ready_days = Counter[str](), []
    for rebuttal in _rebuttals(user, filters):
        policy, expiry, ruling = rebuttal.policy, rebuttal.expiry, getattr(rebuttal, "ruling", None)
        units = {scope.unit for scope in policy.scope.all()}
        link, history = Linked(policy.number, policy.get_absolute_url()), address("policy_history", policy.pk)
        lapsed = rebuttal.state == RebuttalState.OPEN and rebuttal.due_on < today
        outcome = OUTCOMES[RebuttalState.LAPSED if lapsed else rebuttal.state]
        outcomes[outcome] += 1
        expiries.rows.append(
            [
                *(link, policy.seller.name, words.listed(sorted(unit.name for unit in units), 10)),
                *(Linked(expiry.day, history), expiry.by.name, expiry.rationale),
                *(rebuttal.due_on, rebuttal.filed_at, rebuttal.statement, outcome),
                *((ruling.reinstated, ruling.at, ruling.explanation) if ruling else (None, None, None)),
            ]
        )
        for period in rebuttal.make_whole.all():
            if period.unit in units:
                unit, first, last = period.unit, period.first_day, period.last_day
                days, ready = (last - first).days + 1 if last else None, last is not None and last < today
                name = Linked(unit.name, address("unit", unit.pk, day=first))
                periods.rows.append([unit.code, name, policy.seller.name, link, first, last, days, ready])
                ready_days += [days] if days and ready else []

    counts = [(outcome, Linked(outcomes[outcome], expiries.anchor)) for outcome in OUTCOMES.values()]
    figures = [
        ("Immediate expiries", Linked(len(expiries.rows), expiries.anchor)),
        ("Rebuttals upheld", Linked(outcomes[OUTCOMES[RebuttalState.UPHELD]], expiries.anchor)),
        ("Periods ready for settlements", Linked(len(ready_days), periods.anchor)),
        ("Unit-days ready for settlements", Linked(sum(ready_days), periods.anchor)),
        ("Periods still running", Linked(len(periods.rows) - len(ready_days), periods.anchor)),
    ]
    bars = Sheet("Expiries by outcome", ("Outcome", "Expiries"), [*counts])
    return Result([expiries, periods], figures, bars=bars if outcomes else None)


def _rebuttals(user: User, filters: Filters) -> list[Rebuttal]:
    """Every immediate expiry has one, filed or not. Each policy's scope is narrowed to the filters."""
    rebuttals = Rebuttal.objects.visible_to(user).filter(expiry__day__range=(filters.first_day, filters.last_day))
    scopes = Scope.objects.select_related("unit")
    if filters.seller:
        rebuttals = rebuttals.filter(policy__seller=filters.seller)
    if filters.unit:
        scopes = scopes.filter(unit=filters.unit)
    if filters.fuel:
        scopes = scopes.filter(fuel=filters.fuel)
    return list(
        rebuttals.filter(policy__in=scopes.values("policy"))
        .select_related("policy__seller", "expiry__by", "ruling")
        .prefetch_related(Prefetch("policy__scope", scopes), "make_whole__unit")
    )
