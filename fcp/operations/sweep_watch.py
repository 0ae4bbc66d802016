"""Whether the sweep has stalled, for the health route and for PJM's banner."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from django.utils import timezone

from fcp.deadlines.models import Sweep
from fcp.embedded.environment import sweep_seconds

LOOK_AGAIN = timedelta(seconds=10)
LONG_AGO = datetime(2000, 1, 1, tzinfo=UTC)


def stalled_after() -> timedelta:
    return max(timedelta(minutes=5), timedelta(seconds=3 * sweep_seconds()))


def last_sweep() -> datetime | None:
    return Sweep.objects.values_list("finished_at", flat=True).first()


@dataclass
class Watch:
    """A sweep that was on time cannot be late for some minutes, so until then this process need not ask again."""

    last: datetime | None = None
    late: bool = False
    next_look: datetime = LONG_AGO

    def stalled(self) -> bool:
        if (now := timezone.now()) >= self.next_look:
            self.last = last = last_sweep()
            late_at = last + stalled_after() if last else now
            self.late = late_at <= now
            self.next_look = now + LOOK_AGAIN if self.late else late_at
        return self.late


watch = Watch()
