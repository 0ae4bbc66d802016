"""How an entry is hashed, and how the chain is checked. Stored logs depend on `hash_of`: it must never change."""

from __future__ import annotations

import hashlib
import json
from dataclasses import dataclass
from datetime import UTC
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fcp.audit.models import Entry

FIRST_HASH = "0" * 64


def digest(value: object) -> str:
    """SHA-256 of a JSON value, whatever the order of its keys."""
    return hashlib.sha256(json.dumps(value, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def hash_of(entry: Entry) -> str:
    return digest(
        [
            entry.previous_hash,
            entry.number,
            entry.at.astimezone(UTC).isoformat(timespec="microseconds"),
            entry.recorded_at.astimezone(UTC).isoformat(timespec="microseconds"),
            entry.actor_id,
            entry.actor_name,
            entry.actor_organisation,
            entry.action,
            entry.summary,
            entry.seller_id,
            entry.private,
            entry.subjects,
            entry.revision,
            entry.details,
        ]
    )


@dataclass(frozen=True)
class Verdict:
    sound_entries: int
    fault: str = ""


def verify() -> Verdict:
    from fcp.audit.models import Entry  # here, so that a pack's entries can be hashed without Django

    sound, previous = 0, FIRST_HASH
    for entry in Entry.objects.order_by("number").iterator(2000):
        if entry.number > sound + 1:
            return Verdict(sound, f"Entry {sound + 1} is missing.")
        if entry.hash != hash_of(entry):
            return Verdict(sound, f"Entry {entry.number} was changed after it was written.")
        if entry.previous_hash != previous or entry.number != sound + 1:
            return Verdict(sound, f"Entry {entry.number} does not follow from the entry before it.")
        sound, previous = entry.number, entry.hash
    return Verdict(sound)
