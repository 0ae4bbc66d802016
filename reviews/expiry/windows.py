"""The two Business Day periods that follow an immediate expiry: the last days of cover, and the rebuttal window."""

from datetime import date

from fcp import words
from fcp.acts import Act
from fcp.clock import DAY
from fcp.deadlines.settling import wake
from reviews import periods
from reviews.expiry.models import ImmediateExpiry, Rebuttal
from reviews.policies import coverage

REBUTTAL_WINDOW = "rebuttal.window"


def count_window(act: Act, rebuttal: Rebuttal) -> None:
    day, days = rebuttal.expiry.day, periods.REBUTTAL_DAYS
    rebuttal.due_on = act.calendar.add(day, days)
    rebuttal.why = (
        f"Expired {words.day(day)}, {act.calendar.explain(day, days)}: {words.day(rebuttal.due_on)} (§2.2.1.2(e))"
    )
    rebuttal.save()
    wake(act, rebuttal.policy.seller_id, {REBUTTAL_WINDOW: [rebuttal.due_on, rebuttal.due_on + DAY]})


def cut_cover(act: Act, expiry: ImmediateExpiry) -> date | None:
    """E5: cover runs until the next Business Day begins. Returns its last day, if the policy was covering at all."""
    policy = expiry.policy
    policy.terms.filter(first_day__gt=expiry.day).delete()
    last_day = min(act.calendar.add(expiry.day, 1) - DAY, expiry.former_expires_on)
    was_covering = policy.terms.filter(last_day__gte=expiry.day).update(last_day=last_day)
    coverage.rebuild(act, policy)
    return last_day if was_covering else None
