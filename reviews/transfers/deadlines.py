"""What the calendar does on a unit's transfer day, and on the day that it retires."""

from django.db.models import F
from django.urls import reverse

from fcp import words
from fcp.accounts.models import Organisation, Party
from fcp.acts import Act
from fcp.audit.log import log
from fcp.deadlines.settling import deadline
from fcp.notices.outbox import Item, notify, notify_once
from reviews.filings.deadlines import recheck as recheck_filings
from reviews.monthly import clocks
from reviews.monthly.models import FuelReviewClock
from reviews.offers.standing import timeline_of
from reviews.requests.answering import reconcile
from reviews.transfers.queries import by_parties
from units.registry.models import Ownership

TRANSFER, RETIREMENT = "unit.transfers", "unit.retires"


# After the seller's last missed review is found, and before any policy begins or ends.
@deadline(TRANSFER, rank=8, whole_market=True)
def hand_over(act: Act, buyer: Organisation) -> None:
    """X3 and X5. Coverage already follows the dates; this changes the unit's lists and its fuel review clock."""
    begun = Ownership.objects.filter(seller=buyer, first_day__lte=act.day, last_day__gte=act.day)
    transfers = list(begun.exclude(unit__seller=F("seller")).select_related("unit", "seller", "previous__seller"))
    for (seller, _), units in by_parties(transfers).items():
        timed = FuelReviewClock.objects.filter(unit__in=units).values_list("unit", flat=True)
        clocks.restart(act, buyer.pk, timed, "Transferred")
        items = []
        for unit in units:
            unit.seller = buyer
            unit.save(update_fields=["seller"])
            passed, why = f"{unit} passed from {seller} to {buyer}", timeline_of(unit).on(act.day).why
            log(act, "unit.sold", passed, seller=seller.pk, about=[unit])
            log(act, "unit.bought", f"{passed}. {why}", seller=buyer.pk, about=[unit])
            items.append(Item(passed, f"From {words.day(act.day)}: {why}", unit.get_absolute_url()))
        subject = f"{words.listed(units, 2)} passed from {seller} to {buyer}"
        notify_once(act, [buyer.pk, Party.MMU, Party.PJM], items, subject, reverse("units"))
        text = f"From {words.day(act.day)} your policies no longer cover {words.listed(units, 50)} (§2.2.1.2(b))."
        notify(act, [seller.pk], Item(subject, text, reverse("policies")))
        reconcile(act, seller.pk)
        recheck_filings(act, seller.pk)


@deadline(RETIREMENT, rank=9)
def retire(act: Act, seller: Organisation) -> None:
    units = seller.units.filter(retired_on=act.day)
    FuelReviewClock.objects.filter(unit__in=units).delete()
    items = [
        Item(f"{unit} has retired", "It needs no policy or fuel cost review.", unit.get_absolute_url())
        for unit in units
    ]
    for unit, item in zip(units, items, strict=True):
        log(act, "unit.retired", item.subject, seller=seller.pk, about=[unit])
    notify_once(
        act, [seller.pk, Party.MMU, Party.PJM], items, f"{len(items)} units of {seller} have retired", reverse("units")
    )
    reconcile(act, seller.pk)
    recheck_filings(act, seller.pk)
