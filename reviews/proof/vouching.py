"""Compares revisions, and all else that holds attachments, with what the log recorded of them."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from fcp.audit.chain import digest
from fcp.audit.models import Entry
from fcp.audit.verifying import Fault, check
from reviews.discussion.models import Comment
from reviews.evidence.models import Answer, Evidence
from reviews.expiry.models import Rebuttal
from reviews.letters.models import Letter
from reviews.policies.filing import fingerprint
from reviews.policies.models import Policy, Revision

CHUNK = 200
Logged = dict[str, tuple[int, object]]  # a record's name → the entry that vouches for it, and what that recorded


def checksums(holder: Any) -> list[list[str]]:
    return [[document.name, document.sha256] for document in holder.documents.all()]


def subject_id(subjects: list[str], kind: str) -> int:
    """Zero if there is none."""
    return next((int(subject.partition(":")[2]) for subject in subjects if subject.startswith(f"{kind}:")), 0)


@check
def revisions() -> Iterator[Fault]:
    logged: Logged = {}
    for entry in _entries(details__has_key="revision_sha256"):
        recorded = (entry.details["revision_sha256"], entry.actor_id, entry.at)
        logged.setdefault(f"Revision {entry.revision} of {_policy_of(entry)}", (entry.number, recorded))
    stored = (
        (f"Revision {row.number} of {Policy(pk=row.policy_id).number}", (fingerprint(row), row.by_id, row.at))
        for row in _with_files(Revision)
    )
    return _compare(logged, stored)


@check
def rebuttals() -> Iterator[Fault]:
    filed = ((row.policy_id, checksums(row)) for row in _with_files(Rebuttal) if row.filed_at or checksums(row))
    return _compare_in_order("Rebuttal", _entries(action="rebuttal.filed"), "files", filed)


@check
def letters() -> Iterator[Fault]:
    issued = ((letter.policy_id, letter.sha256) for letter in Letter.objects.iterator(CHUNK))
    return _compare_in_order("Letter", _entries(details__has_key="letter_sha256"), "letter_sha256", issued)


@check
def comments() -> Iterator[Fault]:
    policies = set(Policy.with_filings.values_list("pk", flat=True))  # a discarded draft takes its comments with it
    logged: Logged = {
        f"Comment {entry.details['comment']}": (entry.number, entry.details["sha256"])
        for entry in _entries(details__has_keys=["comment", "sha256"])
        if subject_id(entry.subjects, "policy") in policies
    }
    return _compare(logged, ((f"Comment {row.pk}", digest([row.text, checksums(row)])) for row in _with_files(Comment)))


@check
def evidence() -> Iterator[Fault]:
    logged: Logged = {}
    for entry in _entries(action__in=["evidence.kept", "evidence.removed"]):
        name = f"Evidence record {subject_id(entry.subjects, 'evidence')}"
        logged[name] = (entry.number, entry.details.get("files"))
        if entry.action == "evidence.removed":
            del logged[name]
    return _compare(logged, ((f"Evidence record {row.pk}", checksums(row)) for row in _with_files(Evidence)))


@check
def answers() -> Iterator[Fault]:
    name = "The answer to evidence request {}".format
    logged: Logged = {
        name(subject_id(entry.subjects, "evidencerequest")): (entry.number, entry.details.get("files"))
        for entry in _entries(action="evidence.disclosed")
    }
    return _compare(logged, ((name(row.request_id), checksums(row)) for row in _with_files(Answer)))


def _compare(logged: Logged, stored: Iterable[tuple[str, object]]) -> Iterator[Fault]:
    for name, found in stored:
        if name not in logged:
            yield Fault(f"{name} was planted: no entry records it.")
            continue
        number, recorded = logged.pop(name)
        if found != recorded:
            yield Fault(f"{name}, or a file of it, was changed after entry {number} recorded it.", number)
    for name, (number, _) in logged.items():
        yield Fault(f"{name} is missing, though entry {number} records it.", number)


def _compare_in_order(
    noun: str, entries: Iterable[Entry], detail: str, stored: Iterable[tuple[int, object]]
) -> Iterator[Fault]:
    """For records that the log knows only as a policy's first, second and so on."""

    def name(policy: str, seen: Counter[str]) -> str:
        seen[policy] += 1
        return f"{noun} {seen[policy]} of {policy}"

    in_log, in_table = Counter[str](), Counter[str]()
    logged: Logged = {name(_policy_of(entry), in_log): (entry.number, entry.details.get(detail)) for entry in entries}
    return _compare(logged, ((name(Policy(pk=pk).number, in_table), found) for pk, found in stored))


def _entries(**wanted: object) -> Iterator[Entry]:
    return Entry.objects.filter(**wanted).order_by("number").iterator(CHUNK)


def _with_files(model: Any) -> Iterable[Any]:
    rows: Iterable[Any] = model.objects.order_by("pk").prefetch_related("documents").iterator(CHUNK)
    return rows


def _policy_of(entry: Entry) -> str:
    return Policy(pk=subject_id(entry.subjects, "policy")).number
