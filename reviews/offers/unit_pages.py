"""What the pages about a unit's days share: each owner sees its own time only (X5)."""

from datetime import date
from functools import cached_property

from reviews.offers.standing import Timeline, timelines
from units.registry.views import AboutUnit


class AboutTimeline(AboutUnit):
    @cached_property
    def timeline(self) -> Timeline:
        return timelines([self.unit])[0]

    @cached_property
    def seen_on(self) -> date:
        """The day that stands for today: for a former owner, the last of its time."""
        days = [min(owner.last_day, self.today) for owner in self.timeline.owners if owner.first_day <= self.today]
        return max((day for day in days if self.timeline.open_to(self.user, day)), default=self.today)

    def may_see(self, day: date) -> bool:
        """A buyer sees no figures before the unit is its own, since they come from the seller's curve."""
        begun = self.user.sees_market or self.timeline.owner(day).first_day <= self.today
        return begun and self.timeline.open_to(self.user, day)
