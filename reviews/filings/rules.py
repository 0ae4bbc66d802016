"""The dates and conditions that differ from a policy's. The manual's own are from its revision 47."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from django.db.models import QuerySet

from fcp import words
from fcp.accounts.models import Party
from fcp.acts import Act
from fcp.calendar.business_days import anniversary
from fcp.clock import DAY
from reviews import periods
from reviews.filings.models import Filing
from reviews.policies import clocks
from reviews.policies.models import ADDERS, Kind, Policy, ReviewClock
from units.blackstart.notice import earliest_change

SOURCE = "Manual 15, revision 47"
OURS = "the manual sets no date"


def earlier(filing: Filing) -> QuerySet[Filing]:
    """The owner's approved filings of this kind for the unit, before this one."""
    if filing.kind == Kind.EXCEPTION or filing.ownership_id is None:
        return Filing.objects.none()  # one exception does not follow on from another
    found = Filing.objects.ever_approved().filter(ownership=filing.ownership_id, policy__kind=filing.kind)
    return (found.filter(pk__lt=filing.policy_id) if filing.policy_id else found).select_related("policy")


def filing_due(expires_on: date) -> date:
    return date(expires_on.year, *periods.ADDER_FILING_DUE)


def start_clocks(act: Act, filing: Filing) -> list[ReviewClock]:
    """The MMU advises while PJM's time runs, since PJM's day does not wait for it."""
    policy, day, mmu_days = filing.policy, act.day, periods.MMU_REVIEW_DAYS
    both_days = mmu_days + periods.PJM_REVIEW_DAYS
    if filing.kind in ADDERS:
        year_end = _year_end(filing, day)
        advice_due = year_end - periods.ADDER_ADVICE_LEAD_DAYS * DAY
        # One filed late in the year still gets a policy's time.
        if advice_due >= act.calendar.add(day, mmu_days) and year_end >= act.calendar.add(day, both_days):
            lead = f"{periods.ADDER_ADVICE_LEAD_DAYS} days before PJM's day"
            return [
                clocks.fix(act, policy, Party.MMU, advice_due, f"the MMU advises {lead}", OURS),
                clocks.fix(act, policy, Party.PJM, year_end, "PJM decides by the end of the year", SOURCE),
            ]
    mmu = clocks.start(act, policy, Party.MMU, day, mmu_days, "Submitted", OURS)
    if filing.kind == Kind.EXCEPTION:
        days = periods.EXCEPTION_DAYS
        return [mmu, clocks.fix(act, policy, Party.PJM, day + days * DAY, f"plus {days} calendar days", SOURCE)]
    return [mmu, clocks.start(act, policy, Party.PJM, day, both_days, "Submitted", OURS)]


def _year_end(filing: Filing, day: date) -> date:
    """This year's, or next year's for one sent ahead of a filing day that falls next year."""
    before = earlier(filing).last()
    ahead = before and before.policy.expires_on and before.policy.expires_on.year > day.year and day > filing_due(day)
    return date(day.year + bool(ahead), *periods.ADDER_DECISION_DUE)


def missed_day(filing: Filing, day: date) -> date | None:
    before = earlier(filing).last() if filing.kind in ADDERS else None
    due = before and before.policy.expires_on and filing_due(before.policy.expires_on)
    return due if due and due < day and due.year == day.year else None


def period_change(filing: Filing) -> str:
    """Blank unless it asks for another maintenance period than the one last approved."""
    before = earlier(filing).last() if filing.kind == Kind.MAINTENANCE else None
    if before is None or before.terms["period_years"] == filing.terms["period_years"]:
        return ""
    years = f"from {before.terms['period_years']} years, as in {before.policy.number}"
    return f"It changes the maintenance period {years}, to {filing.terms['period_years']}."


def commitment(terms: dict[str, str]) -> tuple[str, Decimal]:
    """A black start unit's tier and MW."""
    return terms.get("tier", ""), Decimal(terms.get("mw", 0))


@dataclass(frozen=True)
class Earliest:
    day: date
    why: str


def earliest_effect(filing: Filing, today: date) -> Earliest:
    days = [Earliest(today + DAY, "A filing takes effect no sooner than the next day")]
    if filing.ownership:
        days.append(Earliest(filing.ownership.first_day, "A buyer's filing takes effect no sooner than the transfer"))
    if filing.kind == Kind.BLACK_START:
        days += _notice_period(filing)
    return max(days, key=lambda earliest: earliest.day)


def _notice_period(filing: Filing) -> list[Earliest]:
    """The notice is the first of the unbroken run of filings with this tier and MW, if another came before."""
    noticed_on = filing.noticed_on
    for before in earlier(filing).reverse():
        if commitment(before.terms) != commitment(filing.terms):
            why = (
                f"A change of tier or MW takes effect no sooner than a year after its notice of {words.day(noticed_on)}"
            )
            return [Earliest(earliest_change(noticed_on), why)]
        noticed_on = before.noticed_on
    return []


def default_expiry(policy: Policy, effective_on: date) -> date:
    """A year, which for an adder runs on to the end of December."""
    last_day = anniversary(effective_on, 1) - DAY
    return date(last_day.year, 12, 31) if policy.kind in ADDERS else last_day
