"""Each owner's time with a unit, as far as the user may see it (X5)."""

from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from urllib.parse import urlencode

from fcp.accounts.models import Organisation, User
from fcp.clock import DAY
from fcp.pages import addresses
from reviews.offers.standing import Timeline, timelines
from reviews.reports.base import Filters, Linked
from units.registry.models import Unit


def address(name: str, pk: int | None = None, **query: object) -> str:
    given = urlencode({key: value for key, value in query.items() if value})
    return addresses.address(name, pk) + (f"?{given}" if given else "")


@dataclass(frozen=True)
class Holding:
    """One seller's days with a unit, from no earlier than the unit was entered to no later than the period's end."""

    timeline: Timeline
    seller: Organisation
    first_day: date
    last_day: date

    @property
    def unit(self) -> Unit:
        return self.timeline.unit

    def link(self, value: object, day: date) -> Linked:
        return Linked(value, address("unit", self.unit.pk, day=day))

    def names(self, day: date) -> list[object]:
        return [self.unit.code, self.link(self.unit.name, day), self.seller.name]

    def parts(self, since: date, fuel: str) -> list[tuple[date, date]]:
        """Its days from `since` on which it could burn the fuel, cut wherever its specification changed."""
        first = max(since, self.first_day)
        if first > self.last_day:
            return []
        changes = {row.since for row in self.timeline.specifications if first < row.since <= self.last_day}
        return [
            (start, end - DAY)
            for start, end in pairwise(sorted({first, self.last_day + DAY} | changes))
            if not fuel or fuel in self.timeline.on(start).specification.fuels
        ]


def holdings(user: User, filters: Filters, today: date) -> list[Holding]:
    """Those that touch the period and pass its filters. Days after today have not happened, and are left out."""
    units = Unit.objects.ever_held(user)
    if filters.unit:
        units = units.filter(pk=filters.unit.pk)
    if filters.seller:
        units = units.filter(owners__seller=filters.seller).distinct()
    sellers = {seller.pk: seller for seller in sellers_for(user, filters)}
    found = [
        Holding(
            timeline,
            sellers[owner.seller_id],
            max(owner.first_day, timeline.specifications[0].since),
            min(owner.last_day, filters.last_day, today),
        )
        for timeline in timelines(units)
        for owner in timeline.owners
        if owner.seller_id in sellers
    ]
    return [holding for holding in found if holding.parts(filters.first_day, filters.fuel)]


def sellers_for(user: User, filters: Filters) -> list[Organisation]:
    sellers = Organisation.objects.visible_to(user).sellers()
    return list(sellers.filter(pk=filters.seller.pk) if filters.seller else sellers)
