"""A request reads the clock before it waits for its lock, so the next day may be settled ahead of it."""

from collections.abc import Collection
from datetime import datetime, timedelta

from fcp import clock, words
from fcp.audit.models import Entry
from fcp.refusal import Refusal

LONGEST_WAIT = timedelta(hours=1)  # a `now` older than this was chosen by its caller


def refuse_if_overtaken(now: datetime, sellers: Collection[int] | None) -> None:
    """Otherwise a review found late could then be recorded as on time. None stands for every seller."""
    present = clock.now()
    if not now < present < now + LONGEST_WAIT or (today := clock.day_of(present)) == clock.day_of(now):
        return
    later = Entry.objects.filter(at__gte=clock.start_of(today), private=False)
    if (later if sellers is None else later.filter(seller__in=sellers)).exists():
        raise Refusal(
            f"Midnight passed while this waited its turn, so it would now count on {words.day(today)}. "
            "Nothing was saved. Check it, and send it again."
        )
