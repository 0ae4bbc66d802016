"""A pending transfer: Alder Power is buying the last unit at its site from a third company."""

from dataclasses import replace
from datetime import datetime

from fcp import clock
from fcp.accounts import actions as accounts
from fcp.accounts.models import Role, User
from reviews.demo.texts import policy_text
from reviews.policies import drafting, filing, reviewing
from reviews.transfers.actions import record_transfer
from units.registry.actions import add_unit, details_of
from units.registry.models import Unit


def sell_to_alder(users: dict[str, User], now: datetime, sister: Unit) -> None:
    pjm = users["pjm"]
    cedar = accounts.add_seller(pjm, now, name="Cedar Generation")
    analyst = accounts.invite(pjm, now, cedar, email="cedar@example.com", name="Cedar analyst", role=Role.MEMBER)
    unit = add_unit(analyst, now, replace(details_of(sister), code="00301", name="Alder Point CT 6"))
    policy = drafting.start_draft(analyst, now, policy_text("Cedar peaker gas", [unit], "new_resource"))
    filing.submit(analyst, now, policy)
    reviewing.determine(users["mmu"], now, policy, revision=1, passed=True, reasons="The method is standard.")
    reviewing.approve(pjm, now, policy, revision=1)
    record_transfer(pjm, now, [unit], buyer=users["alder"].organisation, day=clock.day_of(now) + 25 * clock.DAY)
