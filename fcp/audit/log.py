"""Appending to the log, inside the transaction of the act that it records."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import TypedDict, Unpack

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models import QuerySet

from fcp import locks
from fcp.accounts.models import Organisation
from fcp.acts import Act
from fcp.audit.chain import FIRST_HASH, hash_of
from fcp.audit.models import Entry, subject_of
from fcp.sql.prepared import prepared
from fcp.sql.writing import insert

BATCH = 2000


class Particulars(TypedDict, total=False):
    seller: int | None
    private_to: Organisation | None
    about: Iterable[models.Model | str]
    revision: int | None
    details: Mapping[str, object] | None


def log(act: Act, action: str, summary: str, **particulars: Unpack[Particulars]) -> Entry:
    entry = entry_for(act, action, summary, **particulars)
    log_many([entry])
    return entry


def log_many(entries: Sequence[Entry]) -> None:
    """Chain entries made by `entry_for` onto the log, in order."""
    locks.hold(locks.LOG)
    number, previous = (_head() or [(0, FIRST_HASH)])[0]
    for entry in entries:
        number += 1
        entry.number, entry.previous_hash = number, previous
        entry.hash = previous = hash_of(entry)
    for start in range(0, len(entries), BATCH):
        insert(entries[start : start + BATCH])


@prepared
def _head() -> QuerySet[Entry, tuple[int, str]]:
    return Entry.objects.values_list("number", "hash")[:1]


def entry_for(
    act: Act,
    action: str,
    summary: str,
    *,
    seller: int | None = None,
    private_to: Organisation | None = None,
    about: Iterable[models.Model | str] = (),
    revision: int | None = None,
    details: Mapping[str, object] | None = None,
) -> Entry:
    actor = act.actor
    return Entry(
        at=act.at,
        recorded_at=act.now,
        actor=actor,
        actor_name=f"{actor.name} <{actor.email}>" if actor else "The calendar",
        actor_organisation=actor.organisation.name if actor else "",
        action=action,
        summary=summary,
        seller_id=private_to.pk if private_to else seller,
        private=private_to is not None,
        subjects=sorted({record if isinstance(record, str) else subject_of(record) for record in about}),
        revision=revision,
        # Hash what the database will hand back: dates and amounts become text first.
        details=json.loads(json.dumps(details or {}, cls=DjangoJSONEncoder)),
    )
