"""What every act on a request or notice shares: its log entry, its message and its deadline."""

from fcp.accounts.models import Party
from fcp.acts import Act
from fcp.audit.log import log
from fcp.clock import DAY
from fcp.deadlines.settling import wake
from fcp.notices.outbox import Item, notify
from reviews import periods
from reviews.requests.models import UpdateRequest

FILING_AWAITED = "filing.awaited"


def watch(act: Act, request: UpdateRequest) -> None:
    days = [request.due_on - periods.UPDATE_REMINDER_DAYS * DAY, request.due_on + DAY]
    wake(act, request.seller_id, {FILING_AWAITED: days})


def item_about(request: UpdateRequest, headline: str, text: str) -> Item:
    return Item(f"{headline}. {request}", f"{request.seller}\n{text}", request.get_absolute_url())


def announce(act: Act, request: UpdateRequest, action: str, headline: str, text: str, *, tell: bool = True) -> None:
    if tell:
        notify(act, [request.seller_id, Party.MMU, Party.PJM], item_about(request, headline, text))
    about = filter(None, [request, request.policy, *(part.unit for part in request.awaited.select_related("unit"))])
    log(act, f"request.{action}", f"{request}. {headline}. {text}", seller=request.seller_id, about=about)
