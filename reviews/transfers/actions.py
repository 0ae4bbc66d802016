"""A unit changes owner (X1), or retires. These concern two sellers and are rare, so they lock the whole market."""

from collections.abc import Sequence
from datetime import date, datetime

from django.urls import reverse

from fcp import words
from fcp.accounts.models import Organisation, Party, User
from fcp.accounts.permissions import require_party, require_seller
from fcp.acts import Act
from fcp.audit.log import log
from fcp.clock import DAY
from fcp.deadlines.settling import acting, wake
from fcp.notices.outbox import Item, notify
from fcp.refusal import Refusal
from reviews.filings.deadlines import recheck as recheck_filings
from reviews.policies import coverage
from reviews.policies.events import require_in_reach
from reviews.policies.models import Policy, State
from reviews.transfers.deadlines import RETIREMENT, TRANSFER
from reviews.transfers.queries import by_parties, transfer_of
from units.registry.actions import acting_on_unit
from units.registry.models import Ownership, Unit


def record_transfer(actor: User, now: datetime, units: Sequence[Unit], *, buyer: Organisation, day: date) -> None:
    require_party(actor, Party.PJM, "record a transfer", "rule X1")
    if buyer.party != Party.SELLER:
        raise Refusal("The buyer must be a Market Seller.", "rule X1", field="buyer")
    with acting(actor, now, whole_market=True) as act:
        _require_future(act, day)
        transfers = []
        for unit in units:
            present = unit.owners.select_related("seller").get(last_day=Ownership.FOR_EVER)
            if present.first_day > act.day:
                message = f"{unit} already has a transfer pending, for {words.day(present.first_day)}."
                raise Refusal(message, "rule X1")
            if present.seller == buyer:
                raise Refusal(
                    f"{buyer} already owns {unit}. A new dispatch agent is not a transfer.", "rule X1", field="buyer"
                )
            transfers.append(Ownership(unit=unit, seller=buyer, previous=present))
            _set_day(act, transfers[-1], day)
        text = (
            f"The transfer is on {words.day(day)}. The seller's policy stops covering as that day begins. "
            "Until then the "
            "buyer may affirm it, or file its own (§2.2.1.2(b))."
        )
        _conclude(act, transfers, "recorded", text)


def move_transfer(actor: User, now: datetime, units: Sequence[Unit], *, day: date) -> None:
    require_party(actor, Party.PJM, "move a transfer", "rule X1")
    with acting(actor, now, whole_market=True) as act:
        _require_future(act, day)
        transfers = [transfer_of(unit, act.day) for unit in units]
        former = {transfer.first_day for transfer in transfers}
        if former == {day}:
            raise Refusal(f"The transfer is already on {words.day(day)}.", "rule X1", field="day")
        for transfer in transfers:
            _set_day(act, transfer, day)
        _move_policies(transfers, former, day)
        _conclude(act, transfers, "moved", f"The transfer is now on {words.day(day)}.")


def cancel_transfer(actor: User, now: datetime, units: Sequence[Unit]) -> None:
    require_party(actor, Party.PJM, "cancel a transfer", "rule X1")
    with acting(actor, now, whole_market=True) as act:
        transfers = [transfer_of(unit, act.day) for unit in units]
        for transfer in transfers:
            Ownership.objects.filter(pk=transfer.pk).delete()
            Ownership.objects.filter(pk=transfer.previous_id or 0).update(last_day=Ownership.FOR_EVER)
        text = "The seller's policies go on as before. What the buyer affirmed or filed will not cover these units."
        _conclude(act, transfers, "cancelled", text)


def retire(actor: User, now: datetime, unit: Unit, *, day: date | None) -> None:
    """`day` is its first out of service. Until it comes, it can be moved, or called off with None."""
    with acting_on_unit(actor, now, unit) as act:
        if not actor.is_pjm:
            require_seller(actor, unit.seller_id, "retire a unit")
        if unit.retired_on and unit.retired_on <= act.day:
            raise Refusal(f"{unit} retired on {words.day(unit.retired_on)}.")
        if day == unit.retired_on:
            raise Refusal(
                "Give its first day out of service." if day is None else "That is its day already.", field="day"
            )
        if day:
            _require_future(act, day)
            wake(act, unit.seller_id, {RETIREMENT: [day]})
        if unit.owners.pending(act.day).exists():
            raise Refusal(f"{unit} has a transfer pending. Its buyer can retire it afterwards.", "rule X1")
        unit.retired_on = day
        unit.save(update_fields=["retired_on"])
        coverage.rebuild_units(act, [unit.pk])
        recheck_filings(act, unit.seller_id)
        headline = f"{unit} will retire on {words.day(day)}" if day else f"{unit} will not retire after all"
        text = "From that day no policy covers it, and it needs no fuel cost review." if day else "Its policies go on."
        log(act, "unit.retirement_set", headline, seller=unit.seller_id, about=[unit], details={"retired_on": day})
        notify(act, [unit.seller_id, Party.MMU, Party.PJM], Item(headline, text, unit.get_absolute_url()))


def _require_future(act: Act, day: date) -> None:
    require_in_reach(day, "day")
    if day <= act.day:
        raise Refusal("Give a day after today. Past days keep their standing.", "rule X1", field="day")


def _set_day(act: Act, transfer: Ownership, day: date) -> None:
    assert transfer.previous
    retired_on = Unit.objects.values_list("retired_on", flat=True).get(pk=transfer.unit_id)
    if retired_on and retired_on <= day:
        raise Refusal(f"{transfer.unit} is out of service from {words.day(retired_on)}.", "rule X1", field="day")
    transfer.first_day, transfer.previous.last_day = day, day - DAY
    transfer.previous.save()
    transfer.save()
    wake(act, transfer.seller_id, {TRANSFER: [day], RETIREMENT: [retired_on] if retired_on else []})


def _move_policies(transfers: list[Ownership], former: set[date], day: date) -> None:
    """A buyer's policy for these units alone, due to begin with the transfer, moves with it."""
    policies = Policy.objects.filter(state=State.APPROVED, scope__ownership__in=transfers).distinct()
    for policy in policies:
        assert policy.effective_on
        alone = not policy.scope.exclude(ownership__in=transfers).exists()
        if alone and (policy.effective_on in former or policy.effective_on < day):
            policy.terms.filter(first_day=policy.effective_on).update(first_day=day)
            policy.effective_on = day
            policy.save()


def _conclude(act: Act, transfers: list[Ownership], verb: str, text: str) -> None:
    if not transfers:
        raise Refusal("Choose at least one unit.", "rule X1")
    coverage.rebuild_units(act, [transfer.unit_id for transfer in transfers])
    for (seller, buyer), units in by_parties(transfers).items():
        headline = f"PJM {verb} the transfer of {words.listed(units, 2)} from {seller} to {buyer}"
        for unit in units:
            for party in (seller, buyer):
                summary = f"PJM {verb} the transfer of {unit} from {seller} to {buyer}. {text}"
                log(act, f"transfer.{verb}", summary, seller=party.pk, about=[unit])
        body = f"{words.listed(units, 50)}.\n{text}"
        notify(act, [seller.pk, buyer.pk, Party.MMU, Party.PJM], Item(headline, body, reverse("transfers")))
        for party in (seller, buyer):
            recheck_filings(act, party.pk)
