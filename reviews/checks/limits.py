"""The most that a unit may offer on a day, at the outputs asked for (S1)."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from functools import lru_cache

from fcp import words
from fcp.calendar.models import load_calendar
from fcp.pages.forms import FIRST_DAY, LAST_DAY
from reviews.methods.costing import Burn, Costed, cost_on, offer_input
from reviews.methods.method import Emission, Stage
from reviews.offers.policy_cost import PolicyCost, policy_cost
from reviews.offers.standing import Standing, Timeline, timelines
from reviews.offers.temporary import fuel_offer
from units.costs.offer import offer
from units.prices.books import MAX_AGE_DAYS, Books
from units.registry.models import Shape, Specification, Unit, fuel_name

ZERO = Decimal("0.00")
REMEMBERED = 2048  # of each kind of result, so that memory does not grow with the file


@dataclass(frozen=True)
class Question:
    unit_id: int
    day: date
    fuel: str
    stage: str
    outputs: tuple[Decimal, ...]
    shape: str


@dataclass(frozen=True)
class Limit:
    """In a run of hours ending. A figure that is not known is None, and `problem` says why."""

    first: int
    last: int
    source: str
    no_load: Decimal | None = None
    prices: tuple[Decimal, ...] | None = None
    start: Decimal | None = None
    problem: str = ""
    stage: Stage = Stage.DAY_AHEAD
    per_mmbtu: Decimal | None = None
    fell_from: Decimal | None = None  # the day-ahead cost of a MMBtu, if this is lower


class Limits:
    """Reads each unit and each price series once, with prices as known at one moment."""

    def __init__(self, known_at: datetime) -> None:
        self.books, self.calendar = Books(FIRST_DAY, LAST_DAY, known_at), load_calendar()
        self.timelines: dict[int, Timeline] = {}
        self.policy_cost = lru_cache(REMEMBERED)(self._policy_cost)
        self.runs = lru_cache(REMEMBERED)(self._runs)
        self.with_allowances = lru_cache(REMEMBERED)(self._with_allowances)

    def load(self, unit_ids: Collection[int]) -> None:
        if wanted := set(unit_ids) - self.timelines.keys():
            loaded = timelines(Unit.objects.filter(pk__in=wanted))
            self.timelines |= {line.unit.pk: line for line in loaded}

    def idle_allowances(self, asked: Question) -> list[Emission]:
        """Those of the policy that do not count on that day."""
        burn = self.policy_cost(asked.unit_id, asked.day, asked.fuel).burn
        return [row for method in burn.values() for row in method.emissions if not row.counts_on(asked.day)]

    def _policy_cost(self, unit_id: int, day: date, fuel: str) -> PolicyCost:
        standing = self.timelines[unit_id].on(day)
        return policy_cost(standing, next(f for f in standing.fuels if f.fuel == fuel), self.books, self.calendar)

    def _runs(self, asked: Question) -> list[Limit]:
        """Limits for the whole day."""
        standing = self.timelines[asked.unit_id].on(asked.day)
        if standing.standing == Standing.ZERO_ONLY:
            return [Limit(1, 24, "Zero (§2.2)", ZERO, (ZERO,) * len(asked.outputs), ZERO)]
        if standing.standing == Standing.TEMPORARY:
            return self._temporary(asked)
        cost = self.policy_cost(asked.unit_id, asked.day, asked.fuel)
        if not cost.burn:
            problem = f"Its method for {fuel_name(asked.fuel)} is documented only, so it yields no figure."
            return [Limit(1, 24, cost.policy.number, problem=problem)]
        ahead = cost.stages[Stage.DAY_AHEAD]
        runs = [(1, 24, cost.stages.get(Stage(asked.stage), ahead))] if asked.stage else cost.in_force()
        mix = f" for co-fired {words.listed(map(fuel_name, cost.burn))}" if len(cost.burn) > 1 else ""
        mix += "".join(f", with adder {filing.policy.number}" for filing in standing.adders.counted)
        limits = []
        for first, last, staged in runs:
            source = f"{cost.policy.number}, {staged.stage.label.lower()} cost{mix}"
            limit = _priced(
                Limit(first, last, source, stage=staged.stage), staged.costed, standing.specification, asked
            )
            before, now = ahead.costed.cost, staged.costed.cost
            fell = before.tfrc if before and now and staged.stage == Stage.INTRADAY and now.tfrc < before.tfrc else None
            limits.append(replace(limit, fell_from=fell))
        if (
            limits[1:]
            and replace(limits[1], first=1, last=limits[0].last, source=limits[0].source, stage=ahead.stage)
            == limits[0]
        ):
            return [replace(limits[0], last=24)]  # the intraday cost changes nothing
        return limits

    def _temporary(self, asked: Question) -> list[Limit]:
        unknown = Limit(1, 24, "The temporary offer", start=ZERO)
        if problem := _misfit(asked):
            return [replace(unknown, problem=problem)]
        found = fuel_offer(
            self.timelines[asked.unit_id],
            asked.fuel,
            asked.day,
            asked.day,
            books=self.books,
            mw=asked.outputs,
            shape=asked.shape,
            day_ahead=asked.stage in (Stage.DAY_AHEAD, Stage.REBID),
        )
        if found.offer is None or found.point is None:
            return [replace(unknown, problem=found.problem)]
        ahead, stale = found.offer.periods[0].fuel_price, ", which is stale" if found.offer.stale else ""
        return [
            Limit(
                period.from_he,
                period.to_he,
                f"The temporary offer, from {found.point.series}'s settle of {words.day(period.trade_date)}{stale}",
                period.no_load,
                tuple(period.prices),
                ZERO,
                per_mmbtu=period.fuel_price,
                fell_from=ahead if period.fuel_price < ahead else None,
            )
            for period in found.offer.periods
        ]

    def _with_allowances(self, asked: Question, stage: Stage, pollutants: frozenset[str]) -> Limit:
        """What the policy would yield if these idle allowances counted, at their last settle."""
        always = {"first_day": None, "last_day": None, "season_opens": "", "max_age_days": MAX_AGE_DAYS}
        cost = self.policy_cost(asked.unit_id, asked.day, asked.fuel)
        burn: Burn = {}
        for fuel, method in cost.burn.items():
            emissions = [
                row.model_copy(update=always) if row.pollutant in pollutants and not row.counts_on(asked.day) else row
                for row in method.emissions
            ]
            burn[fuel] = method.model_copy(update={"emissions": emissions})
        costed = cost_on(burn, asked.day, self.books, stage, cost.stages[stage].costed.adders)
        return _priced(Limit(1, 24, ""), costed, cost.stages[stage].specification, asked)


def _priced(limit: Limit, costed: Costed, specification: Specification, asked: Question) -> Limit:
    if not specification.has_curve:
        return replace(limit, problem="The seller has entered no heat input curve.")
    if costed.cost is None or _misfit(asked):
        return replace(limit, problem=costed.problem or _misfit(asked))
    per_mmbtu = costed.cost.fuel_and_allowances
    most = offer(offer_input(specification, per_mmbtu, costed.ten_percent, asked.outputs, asked.shape, costed.adders))
    return replace(
        limit,
        no_load=max(ZERO, most.no_load),
        prices=tuple(max(ZERO, price) for price in most.prices),
        start=None if most.start_cost is None else max(ZERO, most.start_cost),
        problem="The unit has no start data to price a start." if most.start_cost is None else "",
        per_mmbtu=costed.cost.tfrc,
    )


def _misfit(asked: Question) -> str:
    if asked.shape == Shape.BLOCK and len(asked.outputs) > 1:
        return "A block-loaded offer has one point. Give the shape if this offer is stepped or sloped."
    if asked.shape != Shape.SLOPED and asked.outputs[0] == 0:
        return "Only a sloped offer may begin at 0 MW. Give the shape if this offer is sloped."
    return ""
