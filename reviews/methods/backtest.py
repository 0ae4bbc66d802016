"""The back-test: what a text would have yielded on past days, beside the policy in effect and the temporary offer."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from typing import Any

from fcp import words
from fcp.accounts.models import User
from fcp.calendar.business_days import anniversary
from fcp.clock import DAY
from fcp.pages import charts
from reviews.methods.costing import Burn, burn_of, cost_on
from reviews.methods.example import can_compute
from reviews.policies.content import Content, FiledUnit
from reviews.policies.models import Policy
from reviews.policies.queries import predecessors
from units.costs.temporary import DAY_AHEAD_LAG
from units.costs.working import rounded
from units.prices.books import Books
from units.registry.models import Fuel, Ownership, PricingPoint

LARGEST = 10
MOST_YEARS = 30
MOST_DAYS = MOST_YEARS * 366
THIS, TEMPORARY = "This revision", "Temporary methodology"


@dataclass(frozen=True)
class UnpricedRun:
    label: str
    first_day: date
    last_day: date
    why: str  # on its first day


@dataclass(frozen=True)
class Line:
    """Day-ahead cost in $/MMBtu for each day, or why the day has none."""

    label: str
    days: dict[date, Decimal | str]

    @cached_property
    def costs(self) -> dict[date, Decimal]:
        return {day: cost for day, cost in self.days.items() if isinstance(cost, Decimal)}

    @property
    def average(self) -> Decimal | None:
        return rounded(Fraction(sum(self.costs.values())) / len(self.costs), 4) if self.costs else None

    @property
    def peak(self) -> tuple[date, Decimal] | None:
        return max(self.costs.items(), key=lambda item: item[1], default=None)

    def unpriced(self) -> Iterator[UnpricedRun]:
        for priced, run in groupby(self.days, lambda day: day in self.costs):
            if not priced:
                days = list(run)
                yield UnpricedRun(self.label, days[0], days[-1], str(self.days[days[0]]))


@dataclass(frozen=True)
class Backtest:
    unit: FiledUnit
    fuel: str
    first_day: date
    last_day: date
    lines: list[Line]  # this revision's first
    absent: list[str]  # why a line is not there

    @property
    def fuel_label(self) -> str:
        return Fuel(self.fuel).label

    def chart(self) -> dict[str, Any]:
        lines = {line.label: {day: line.costs.get(day) for day in line.days} for line in self.lines}
        return charts.by_day(f"Back-test of {self.unit.name}", "$/MMBtu", lines)

    def largest_differences(self) -> list[tuple[str, list[tuple[date, Decimal, Decimal, Decimal]]]]:
        """Against each other line: the day, this revision's cost, the other's, and the difference."""
        ours, found = self.lines[0].costs, []
        for line in self.lines[1:]:
            both = [(day, ours[day], cost, ours[day] - cost) for day, cost in line.costs.items() if day in ours]
            found.append((line.label, sorted((row for row in both if row[3]), key=lambda row: -abs(row[3]))[:LARGEST]))
        return found

    def unpriced(self) -> list[UnpricedRun]:
        return [run for line in self.lines for run in line.unpriced()]


def testable(content: Content) -> list[tuple[FiledUnit, str]]:
    fuels = [fuel for fuel in content.computed_fuels if can_compute(content, fuel)]
    return [(unit, fuel) for unit, fuel in content.pairs if fuel in fuels]


def last_twelve_months(today: date) -> tuple[date, date]:
    return anniversary(today, -1), today - DAY


def usual_backtest(user: User, policy: Policy, content: Content, today: date) -> Backtest | None:
    """The first unit and fuel that can be computed, over the last 12 months."""
    pairs = testable(content)
    return backtest(user, policy, content, *pairs[0], *last_twelve_months(today), today) if pairs else None


def backtest(
    user: User, policy: Policy, content: Content, unit: FiledUnit, fuel: str, first: date, last: date, today: date
) -> Backtest:
    """Each method is run over every day of the range, whether or not it was in effect then."""
    books, absent = Books(first, last), []
    pricers = {THIS: _under_policy(burn_of(content, unit.fuels, fuel), books)}

    earlier = predecessors(user, policy, {(unit.id, fuel)}, today)
    for other, in_effect in earlier.items():
        label = f"{other.number}, {'in effect' if in_effect else 'the one before'}"
        if burn := burn_of(other.revision.content, unit.fuels, fuel):
            pricers[label] = _under_policy(burn, books)
        else:
            absent.append(f"{label}, is documented only, so it is not computed.")
    if not earlier:
        absent.append("No earlier policy has covered this unit and fuel.")

    # X5: a seller sees no point that was assigned after it sold the unit.
    owned = Ownership.objects.visible_to(user).filter(unit=unit.id).last()
    points = PricingPoint.objects.filter(unit=unit.id, fuel=fuel, since__lte=owned.last_day if owned else date.min)
    if point := points.select_related("series").last():
        pricers[TEMPORARY] = _temporary(point, books)
    else:
        absent.append("PJM has assigned no pricing point, so the temporary methodology has no price.")

    days = [first + n * DAY for n in range((last - first).days + 1)]
    lines = [Line(label, {day: price(day) for day in days}) for label, price in pricers.items()]
    return Backtest(unit, fuel, first, last, lines, absent)


def _under_policy(burn: Burn, books: Books) -> Callable[[date], Decimal | str]:
    def price(day: date) -> Decimal | str:
        costed = cost_on(burn, day, books)
        return costed.cost.tfrc if costed.cost else costed.problem

    return price


def _temporary(point: PricingPoint, books: Books) -> Callable[[date], Decimal | str]:
    def price(day: date) -> Decimal | str:
        last_usable = day - DAY_AHEAD_LAG * DAY
        if settle := books.settle(point.series_id, last_usable):
            return rounded(Fraction(settle.value) / Fraction(point.heat_content), 4)
        return f"{point.series} has no recent settle traded on or before {words.day(last_usable)}."

    return price
