"""One row of a to-do list: what must be done, and by when."""

from dataclasses import dataclass
from datetime import date

from fcp.clock import DAY
from reviews.policies.models import Policy
from reviews.policies.queries import TimeLeft, days_left

FEW = 10  # more of one need than this share a row, so that an imported fleet buries no deadline


@dataclass(frozen=True)
class Duty:
    about: object
    url: str
    detail: str
    action: str
    action_url: str = ""  # the page that it is about, if blank
    due: date | None = None
    left: TimeLeft | None = None


NOW = TimeLeft("Now", "soon")


def most_urgent_first(duties: list[Duty], today: date) -> list[Duty]:
    """What can be done at any time, but is wanted now, ranks just behind the deadlines of the coming week."""
    return sorted(duties, key=lambda duty: duty.due or (today + 7 * DAY if duty.left else date.max))


def expiring_duty(policy: Policy, today: date, detail: str, action: str, action_url: str = "") -> Duty:
    assert policy.expires_on
    left = days_left(policy.expires_on, today)
    return Duty(policy, policy.get_absolute_url(), detail, action, action_url, policy.expires_on, left)
