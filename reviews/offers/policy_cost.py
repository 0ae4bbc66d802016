"""What the policy in effect yields for one unit and fuel on an Operating Day, hour by hour."""

from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from functools import cached_property

from django.db.models import QuerySet

from fcp import words
from fcp.calendar.business_days import Calendar
from reviews.methods.costing import Burn, Costed, burn_of, cost_on, offer_from
from reviews.methods.method import Stage
from reviews.offers.standing import DayStanding, FuelStanding, Standing, timelines
from reviews.policies.models import Policy
from units.costs.offer import Offer
from units.costs.working import Step
from units.prices.books import Books
from units.registry.models import Fuel, Specification, Unit


@dataclass(frozen=True)
class StageCost:
    stage: Stage
    costed: Costed
    specification: Specification

    @cached_property
    def offer(self) -> Offer | None:
        return offer_from(self.costed, self.specification)

    @property
    def working(self) -> list[Step]:
        return [step for result in (self.costed.cost, self.offer) if result for step in result.working]


@dataclass(frozen=True)
class PolicyCost:
    fuel: str
    policy: Policy
    burn: Burn  # empty when the method is documented only
    stages: dict[Stage, StageCost]  # day-ahead, then those that the policy opts in to
    intraday_from: int | None  # the first hour ending in which the intraday cost must be followed, if any

    @property
    def label(self) -> str:
        return words.listed(Fuel(fuel).label for fuel in self.burn or [self.fuel])

    @property
    def corrections(self) -> list[datetime]:
        return sorted({at for cost in self.stages.values() for at in cost.costed.corrections})

    def in_force(self) -> list[tuple[int, int, StageCost]]:
        """Runs of hours ending, each with the cost that caps an offer then (§2.2.2).

        From the daily validation on it is the intraday cost: an offer may rise to it, and must fall to it.
        """
        ahead = self.stages[Stage.DAY_AHEAD]
        if self.intraday_from is None:
            return [(1, 24, ahead)]
        runs = [(1, self.intraday_from - 1, ahead), (self.intraday_from, 24, self.stages[Stage.INTRADAY])]
        return [run for run in runs if run[0] <= run[1]]


def policy_cost(standing: DayStanding, fuel: FuelStanding, books: Books, calendar: Calendar) -> PolicyCost:
    """For a fuel that is covered on that day."""
    assert fuel.cover
    policy, specification = fuel.cover.policy, standing.specification
    content = policy.revision.content
    burn, answers = burn_of(content, specification.fuels, fuel.fuel), content.answered(fuel.fuel)
    stages = {
        stage: StageCost(stage, cost_on(burn, standing.day, books, stage, standing.adders), specification)
        for stage in Stage
        if burn and (stage == Stage.DAY_AHEAD or answers.get(stage) == "yes")
    }
    validates = Stage.INTRADAY in stages and _validates(answers.get("validation_days"), standing.day, calendar)
    first_hour = _first_hour_after(str(answers["validation_time"])) if validates else None
    return PolicyCost(fuel.fuel, policy, burn, stages, first_hour)


def _validates(days: object, day: date, calendar: Calendar) -> bool:
    return days != "business" or calendar.is_business_day(day)


def _first_hour_after(clock_time: str) -> int:
    """The hour ending of the first hour that begins at or after that time: 11 for 10:00."""
    validated = time.fromisoformat(clock_time)
    return validated.hour + (2 if validated.minute else 1)


def costs_under_policy(
    standing: DayStanding, calendar: Calendar, known_at: datetime | None = None, *, books: Books | None = None
) -> list[PolicyCost]:
    """One for each fuel, or for each mix of co-fired fuels. None unless the unit is under policy that day."""
    books, costs = books or Books(standing.day, standing.day, known_at), list[PolicyCost]()
    for fuel in standing.fuels if standing.standing == Standing.POLICY else []:
        if not any(fuel.fuel in cost.burn and fuel.cover and cost.policy == fuel.cover.policy for cost in costs):
            costs.append(policy_cost(standing, fuel, books, calendar))
    return costs


def delivered_costs(units: QuerySet[Unit], day: date) -> dict[tuple[int, str], Decimal | str]:
    """Each covered fuel's own day-ahead cost in $/MMBtu, before allowances, or why there is none."""
    books, costs = Books(day, day), dict[tuple[int, str], Decimal | str]()
    for timeline in timelines(units):
        for fuel in timeline.on(day).fuels:
            key = timeline.unit.pk, fuel.fuel
            if fuel.cover is None:
                costs[key] = "No policy covers it today."
            elif method := fuel.cover.policy.revision.content.method(fuel.fuel):
                costed = cost_on({fuel.fuel: method.model_copy(update={"emissions": []})}, day, books)
                costs[key] = costed.cost.fuel_cost if costed.cost else costed.problem
            else:
                costs[key] = "Its method is documented only."
    return costs
