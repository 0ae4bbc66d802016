from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from django.urls import reverse

from fcp import words
from fcp.accounts.models import Party, User
from fcp.accounts.permissions import require_seller
from fcp.audit.log import entry_for, log_many
from fcp.deadlines.settling import acting
from fcp.notices.outbox import Item, notify_once
from fcp.refusal import Refusal, require_text
from reviews.monthly import clocks
from reviews.monthly.models import FuelReview, FuelReviewClock
from reviews.offers.policy_cost import delivered_costs
from units.registry.models import Unit, fuel_name


@dataclass(frozen=True)
class UnitReview:
    unit: Unit
    costs: Mapping[str, Decimal]  # fuel → $/MMBtu
    needs_update: bool = False
    checked: str = ""  # if it differs from unit to unit


def spell_costs(costs: Mapping[str, str], computed: Mapping[str, str]) -> str:
    """What the seller paid, and how far that is from what its policy yielded."""
    parts = []
    for fuel, cost in sorted(costs.items()):
        parts.append(f"{fuel_name(fuel)} {words.dollars(Decimal(cost))}/MMBtu")
        if fuel in computed:
            gap, policy = Decimal(cost) - Decimal(computed[fuel]), words.dollars(Decimal(computed[fuel]))
            side = f"{words.dollars(abs(gap))} {'above' if gap > 0 else 'below'}" if gap else "equal to"
            parts[-1] += f" ({side} the policy's {policy})"
    return words.listed(parts)


def record_fuel_reviews(actor: User, now: datetime, reviews: Sequence[UnitReview], *, checked: str = "") -> None:
    """A review bears the day on which it is recorded (F3)."""
    if not reviews:
        raise Refusal("Choose at least one unit.", "rule F1")
    for review in reviews:
        if not review.costs:
            raise Refusal(f"Give the fuel cost of {review.unit}.", "rule F1")
        require_text(review.checked or checked, "Say what you checked.", "§2.2.2, rule F1", field="checked")
    seller = actor.organisation
    with acting(actor, now, seller.pk) as act:
        for owner in set(
            Unit.objects.filter(pk__in=[review.unit.pk for review in reviews]).values_list("seller", flat=True)
        ):
            require_seller(actor, owner, "record a fuel cost review", "rule F1")
        running = FuelReviewClock.objects.filter(unit__in=[review.unit for review in reviews])
        timed = set(running.values_list("unit", flat=True))
        due = clocks.restart(act, seller.pk, timed, "Reviewed")
        computed = delivered_costs(Unit.objects.filter(pk__in=[review.unit.pk for review in reviews]), act.day)
        items, updates, records, entries = [], [], [], []
        for review in reviews:
            unit = review.unit
            costs = {fuel: f"{cost:f}" for fuel, cost in review.costs.items()}
            yielded = {
                fuel: f"{cost:f}" for fuel in costs if isinstance(cost := computed.get((unit.pk, fuel)), Decimal)
            }
            facts = {"checked": (review.checked or checked).strip(), "costs": costs, "computed": yielded}
            records.append(
                FuelReview(unit=unit, seller=seller, day=act.day, needs_update=review.needs_update, by=actor, **facts)
            )
            verdict = "needs an update" if review.needs_update else "needs no update"
            text = f"Cost: {spell_costs(costs, yielded)}. The policy {verdict}."
            if unit.pk in timed:
                text += f" The next review is due by {words.day(due)}."
            items.append(Item(f"{unit}: fuel cost reviewed", text, unit.get_absolute_url()))
            updates += items[-1:] if review.needs_update else []
            entries.append(
                entry_for(
                    act,
                    "fuel_review.recorded",
                    f"{items[-1].subject}. {text}",
                    seller=seller.pk,
                    about=[unit],
                    details=facts,
                )
            )
        FuelReview.objects.bulk_create(records)
        log_many(entries)
        link = reverse("fuel_reviews")
        notify_once(act, [seller.pk], items, f"Fuel costs reviewed for {len(items)} units", link, routine=True)
        subject = f"{seller} finds that {len(updates)} units need a policy update"
        notify_once(act, [Party.MMU, Party.PJM], updates, subject, link)
