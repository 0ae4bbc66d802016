"""The whole verification: the chain, then the seals, then the records and files that the log vouches for."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from django.core.exceptions import SuspiciousFileOperation
from django.db import connection, transaction

from fcp.audit import chain
from fcp.audit.chain import Verdict
from fcp.audit.models import Entry, Verification
from fcp.audit.seals import Seal
from fcp.documents.models import Document


@dataclass(frozen=True)
class Fault:
    """Its text names records by number alone, since whoever reads it may not be allowed to see them."""

    text: str
    entry: int | None = None  # the one that vouches for the record, if any does


Check = Callable[[], Iterable[Fault]]
CHECKS: list[Check] = []


def check(function: Check) -> Check:
    """Register a feature's comparison of its records with the log. It runs only on a sound chain."""
    CHECKS.append(function)
    return function


@contextmanager
def snapshot() -> Iterator[None]:
    """Read one moment's database. Otherwise a record filed meanwhile would look planted."""
    outermost = not connection.in_atomic_block
    with transaction.atomic():
        if outermost:
            with connection.cursor() as cursor:
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        yield


def verify_all(seals: Iterable[Seal] = ()) -> Verdict:
    with snapshot():
        verdict = chain.verify()
        if verdict.fault:
            return verdict
        stored = [verification.seal for verification in Verification.objects.filter(fault="")]
        fault = _first_broken_seal([*seals, *stored], verdict.sound_entries) or _first_record() or _first_file()
        return Verdict(verdict.sound_entries, fault)


def _first_broken_seal(seals: list[Seal], entries: int) -> str:
    hashes = dict(Entry.objects.filter(number__in={seal.entries for seal in seals}).values_list("number", "hash"))
    hashes[0], held = chain.FIRST_HASH, 0
    for seal in sorted(seals, key=lambda seal: seal.entries):
        if seal.entries > entries:
            return (
                f"Entry {entries + 1} is missing: the seal of {seal.day} counts {seal.entries}, so the end was cut off."
            )
        if hashes[seal.entries] != seal.last_hash:
            return (
                f"Entry {seal.entries} does not match the seal of {seal.day}: "
                f"the log was rewritten from an entry between {held + 1} and {seal.entries}."
            )
        held = seal.entries
    return ""


def _first_record() -> str:
    faults = (fault for function in CHECKS for fault in function())
    first = min(faults, key=lambda fault: (fault.entry is None, fault.entry), default=None)
    return first.text if first else ""


def _first_file() -> str:
    for document in Document.objects.order_by("pk").iterator(2000):
        named = f"File {document.pk} (stored as {document.file.name!r})"
        try:
            with document.file.open("rb") as file:
                checksum = hashlib.sha256()
                for chunk in file.chunks():  # not every storage's file has the readinto that file_digest needs
                    checksum.update(chunk)
                intact = file.size == document.size and checksum.hexdigest() == document.sha256
        except (OSError, ValueError, SuspiciousFileOperation):
            return f"{named} is missing or cannot be read."
        if not intact:
            return f"{named} was changed after it was stored."
    return ""
