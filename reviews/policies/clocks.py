"""The review clocks (§2.2.1.1). A clock keeps the events that made its date, and the date is their replay."""

from datetime import date
from typing import Any

from fcp import words
from fcp.accounts.models import Party
from fcp.acts import Act
from fcp.calendar.business_days import Calendar
from fcp.clock import DAY
from fcp.deadlines.settling import wake
from fcp.sql.running import run
from fcp.sql.writing import insert, save
from reviews import periods
from reviews.policies.models import Policy, ReviewClock

LAPSE, REMINDER = "review.lapse", "review.reminder"
CLOSE = """
    UPDATE reviews_reviewclock SET closed_on = %s, outcome = %s
    WHERE policy_id = %s::bigint AND closed_on IS NULL AND party = %s
"""


def replay(events: list[dict[str, Any]], calendar: Calendar) -> tuple[date, list[str]]:
    due, why, source = date.min, [], events[0].get("source", "§2.2.1.1")
    for event in events:
        day = date.fromisoformat(event["day"])
        opening = f"{event['cause']} {words.day(day)}"
        if "due" in event:
            due = date.fromisoformat(event["due"])
            why.append(f"{', '.join(filter(None, [opening, event.get('rule')]))}: {words.day(due)} ({source})")
        elif events[0]["kind"] == "fixed":
            why.append(f"{opening}, which does not move it")
        else:
            start = max(due, day)
            if start != day:
                opening += f", counted from {words.day(start)}"
            due = calendar.add(start, event["days"])
            why.append(f"{opening}, {calendar.explain(start, event['days'])}: {words.day(due)} ({source})")
    return due, why


def start(act: Act, policy: Policy, party: Party, day: date, days: int, cause: str, source: str = "") -> ReviewClock:
    cited = {"source": source} if source else {}
    return _add(act, ReviewClock(policy=policy, party=party, events=[]), "start", day, cause, days=days, **cited)


def fix(act: Act, policy: Policy, party: Party, due: date, rule: str, source: str) -> ReviewClock:
    """A clock whose day is on the calendar: neither a holiday nor a revision moves it."""
    clock = ReviewClock(policy=policy, party=party, events=[])
    return _add(act, clock, "fixed", act.day, "Submitted", due=due.isoformat(), rule=rule, source=source)


def begin_pjm_review(act: Act, policy: Policy, day: date, cause: str) -> ReviewClock:
    policy.begin_pjm_review()
    policy.save_state()
    return start(act, policy, Party.PJM, day, periods.PJM_REVIEW_DAYS, cause)


def extend_for_revision(act: Act, policy: Policy) -> list[ReviewClock]:
    """R7: each open clock gains days, and the MMU's reopens if it had closed."""
    cause, days = f"Revision {policy.revision.number} filed", periods.REVISION_DAYS
    clocks = [_add(act, clock, "revision", act.day, cause, days=days) for clock in policy.clocks.filter(closed_on=None)]
    if all(clock.party != Party.MMU for clock in clocks):
        clocks.insert(0, start(act, policy, Party.MMU, act.day, days, cause))
    return clocks


def agree(act: Act, clock: ReviewClock, due: date) -> None:
    _add(act, clock, "agreed", act.day, "Agreed with the seller on", due=due.isoformat())


def close(act: Act, policy: Policy, outcome: str, party: Party) -> None:
    run(CLOSE, [act.day, outcome, policy.pk, party.value])


def recompute(act: Act, clock: ReviewClock) -> ReviewClock:
    clock.due_on, clock.why = replay(clock.events, act.calendar)
    save(clock, "events", "why", "due_on") if clock.pk else insert([clock])
    wake(act, clock.policy.seller_id, {LAPSE: [clock.due_on + DAY], REMINDER: [reminder_day(clock, act.calendar)]})
    return clock


def reminder_day(clock: ReviewClock, calendar: Calendar) -> date:
    return calendar.add(clock.due_on, -periods.REVIEW_REMINDER_DAYS)


def owner(clock: ReviewClock) -> str:
    return "The MMU" if clock.party == Party.MMU else "PJM"


def due_sentence(clock: ReviewClock) -> str:
    return f"{owner(clock)} is due by {words.day(clock.due_on)}."


def _add(act: Act, clock: ReviewClock, kind: str, day: date, cause: str, **facts: object) -> ReviewClock:
    clock.events.append({"kind": kind, "day": day.isoformat(), "cause": cause, **facts})
    return recompute(act, clock)
