"""What the policy in effect yields for one unit and fuel on an Operating Day, hour by hour."""

from dataclasses import dataclass
from datetime import date, time
from functools import cached_property

from fcp.calendar.business_days import Calendar
from reviews.methods.costing import Burn, Costed, burn_of, cost_on, offer_from
from reviews.methods.method import Stage
from reviews.offers.standing import DayStanding, FuelStanding
from reviews.policies.models import Policy
from units.costs.offer import Offer
from units.prices.books import Books
from units.registry.models import Specification


@dataclass(frozen=True)
class StageCost:
    stage: Stage
    costed: Costed
    specification: Specification

    @cached_property
    def offer(self) -> Offer | None:
        return offer_from(self.costed, self.specification)


@dataclass(frozen=True)
class PolicyCost:
    fuel: str
    policy: Policy
    burn: Burn  # empty when the method is documented only
    stages: dict[Stage, StageCost]  # day-ahead, then those that the policy opts in to
    intraday_from: int | None  # the first hour ending in which the intraday cost must be followed, if any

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
        stage: StageCost(stage, cost_on(burn, standing.day, books, stage), specification)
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
