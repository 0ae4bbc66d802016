from datetime import datetime
from typing import Any

from ninja import Router, Schema

from fcp.api.gate import Call
from fcp.api.schemas import Day, Line, Offset, chosen, paged
from fcp.audit.models import Entry

router = Router()


class EntryOut(Schema):
    number: int
    at: datetime
    recorded_at: datetime
    actor_name: str
    actor_organisation: str
    action: str
    summary: str
    revision: int | None
    previous_hash: str
    hash: str


@router.get("/log", response=list[EntryOut])
@paged
def list_log(
    request: Call, after: Offset = 0, action: Line | None = None, since: Day | None = None, until: Day | None = None
) -> Any:
    """Oldest first. To follow the log, give the last number that you have as `after`."""
    filters = chosen(number__gt=after, action=action, at__date__gte=since, at__date__lte=until)
    return Entry.objects.visible_to(request.user).filter(**filters).order_by("number")
