"""Deadlines are rows, settled oldest first by the sweep or by the seller's next action, whichever comes first (T5).

A row only wakes a handler, which finds what is due from the records themselves. So a date that moves needs no
cancelling, a repeat does nothing, and all of a seller's units that fall due together share one message.
"""

import logging
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from django.db import connection, transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from fcp import clock, locks
from fcp.accounts.models import Organisation, User
from fcp.acts import Act
from fcp.deadlines.midnight import refuse_if_overtaken
from fcp.deadlines.models import Deadline, Sweep
from fcp.outages import is_passing
from fcp.sql.prepared import prepared
from fcp.sql.running import run
from fcp.sql.writing import as_json, records

logger = logging.getLogger(__name__)
RETRY_AFTER = timedelta(minutes=5)
WAKE = f"""
    INSERT INTO fcp_deadline (kind, rank, seller_id, due_at)
    SELECT kind, rank, seller_id, due_at FROM {records(Deadline)} ON CONFLICT DO NOTHING
"""
LOCK_MARKET = """
    WITH wanted AS MATERIALIZED (
        SELECT %(whole)s OR (
            SELECT id FROM fcp_deadline WHERE kind = ANY(%(kinds)s::varchar[]) AND due_at <= %(now)s
            AND (retry_at IS NULL OR retry_at <= %(now)s) ORDER BY kind, due_at LIMIT 1  -- by the index
        ) IS NOT NULL AS whole
    )
    SELECT whole, CASE WHEN whole THEN pg_advisory_xact_lock(%(key)s::bigint)
                       ELSE pg_advisory_xact_lock_shared(%(key)s::bigint) END
    FROM wanted
"""
LOCK_ORGANISATIONS = "SELECT id FROM fcp_organisation WHERE id = ANY(%s::bigint[]) ORDER BY id FOR NO KEY UPDATE"

Handler = Callable[[Act, Organisation], None]


@dataclass(frozen=True)
class Kind:
    rank: int
    handler: Handler
    whole_market: bool = False


KINDS: dict[str, Kind] = {}


def deadline(kind: str, *, rank: int, whole_market: bool = False) -> Callable[[Handler], Handler]:
    """Register the handler for a kind of deadline. The name is stored with its rows, so it must not change.

    One that concerns two sellers takes `whole_market`: while it is due, the market is settled in strict order.
    """

    def register(handler: Handler) -> Handler:
        KINDS[kind] = Kind(rank, handler, whole_market)
        return handler

    return register


def wake(act: Act, seller_id: int, days: Mapping[str, Iterable[date]]) -> None:
    """Run each kind's handler as each of its days begins, or straight after this act if that has passed."""
    moments = {(kind, max(clock.start_of(day), act.at)) for kind in days for day in days[kind]}
    rows = [{"kind": kind, "rank": KINDS[kind].rank, "seller_id": seller_id, "due_at": at} for kind, at in moments]
    if rows:
        run(WAKE, [as_json(rows)])


@contextmanager
def acting(actor: User | None, now: datetime, *organisations: int, whole_market: bool = False) -> Iterator[Act]:
    """The frame of every action: one transaction, the organisations locked, and their passed deadlines settled.

    A seller's policies replace one another and share its units, so the lock is on the seller, not on one policy.
    Rows that were read before entering must be read again inside.
    """
    with transaction.atomic():
        whole_market = _lock_market(now, whole_market)
        run(LOCK_ORGANISATIONS, [list(organisations)])
        sellers = None if whole_market else list(organisations)
        refuse_if_overtaken(now, sellers)
        _settle_all(sellers, now)
        yield Act(actor, now, now)
        _settle_all(sellers, now)


def sweep(now: datetime) -> int:
    """Settle all that is due, each in its own transaction. A seller that someone else holds is theirs to settle."""
    settled = 0
    while _next_due(now, None):
        with transaction.atomic():
            _lock_market(now)
            if not (claimed := _claim(now)):
                break
            # Read again under the lock: whoever held the seller may have settled the row that was claimed.
            for row in _next_due(now, [claimed[0].seller_id]):
                settled += _settle(row, now)
    Sweep.objects.bulk_create(
        [Sweep(pk=1, finished_at=timezone.now())],
        update_conflicts=True,
        unique_fields=["pk"],
        update_fields=["finished_at"],
    )
    return settled


def _lock_market(now: datetime, whole: bool = False) -> bool:
    wide = [name for name, kind in KINDS.items() if kind.whole_market]
    return bool(run(LOCK_MARKET, {"whole": whole, "kinds": wide, "now": now, "key": locks.MARKET})[0][0])


def _due(now: datetime) -> QuerySet[Deadline]:
    return Deadline.objects.filter(Q(retry_at=None) | Q(retry_at__lte=now), due_at__lte=now).select_related("seller")


@prepared
def _next_due(now: datetime, sellers: list[int] | None) -> QuerySet[Deadline]:
    return (_due(now) if sellers is None else _due(now).filter(seller__in=sellers))[:1]


@prepared
def _claim(now: datetime) -> QuerySet[Deadline]:
    return _due(now).select_for_update(of=("seller",), skip_locked=True, no_key=True)[:1]


def _settle_all(sellers: list[int] | None, now: datetime) -> None:
    while rows := _next_due(now, sellers):
        _settle(rows[0], now)


def _settle(row: Deadline, now: datetime) -> bool:
    try:
        with transaction.atomic():
            run("DELETE FROM fcp_deadline WHERE id = %s::bigint", [row.pk])
            KINDS[row.kind].handler(Act(None, row.due_at, now), row.seller)
            connection.check_constraints()  # left to the commit, a failure would stop every sweep at this row
    except Exception as error:
        if is_passing(error):
            raise  # the deadline is not at fault, and nothing later may pass it
        logger.exception("Deadline %s (%s) failed, and will be tried again", row.pk, row.kind)
        Deadline.objects.filter(pk=row.pk).update(retry_at=now + RETRY_AFTER)
        return False
    return True
