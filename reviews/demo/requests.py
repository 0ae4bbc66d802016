"""A request for an update, an advance notice, and evidence that the MMU has asked for."""

from datetime import datetime

from fcp import clock
from fcp.accounts.models import User
from fcp.clock import DAY
from reviews.evidence import actions as evidence
from reviews.evidence.models import Kind
from reviews.policies.models import Policy
from reviews.requests import actions as requests
from units.registry.models import Unit


def ask(users: dict[str, User], now: datetime, policy: Policy, unit: Unit) -> None:
    today, alder = clock.day_of(now), users["alder"]
    reason = "The barge contract has been replaced. Describe the new delivery charge."
    requests.request_update(users["pjm"], now, policy, due_on=today + 21 * DAY, reason=reason)
    reason = "A new peaker enters service next year."
    requests.give_notice(alder, now, resource="Alder Point CT 7", due_on=today + 75 * DAY, reason=reason)
    for days_ago, kind, description in [
        (40, Kind.JUDGEMENT, "Start fuel set from three made-up start tests."),
        (9, Kind.QUOTE, "A made-up quote of $3.31/MMBtu for 12,000 MMBtu."),
        (8, Kind.INVOICE, "A made-up invoice for 11,400 MMBtu at $3.34/MMBtu."),
    ]:
        evidence.keep(alder, now, unit, day=today - days_ago * DAY, kind=kind, description=description)
    days = {"first_day": today - 10 * DAY, "last_day": today - 7 * DAY, "due_on": today + 14 * DAY}
    evidence.request_evidence(users["mmu"], now, unit, reason="The quotes and invoices behind these offers.", **days)
