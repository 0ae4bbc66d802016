"""`fcp audit verify --pack`: checks an evidence pack with no database and no Django."""

import hashlib
import json
import sys
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from types import SimpleNamespace
from typing import Any
from zipfile import BadZipFile, ZipFile

from fcp.audit.chain import FIRST_HASH, digest, hash_of
from fcp.audit.seals import Seal, Unproved, read_seals
from fcp.words import count
from reviews.proof import layout
from reviews.proof.archive import opened

MOST_JSON = 32 * 2**20
MALFORMED = (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError)


@dataclass
class Log:
    numbers: set[int] = field(default_factory=set)
    hashes: dict[int, str] = field(default_factory=lambda: {0: FIRST_HASH})  # also of each entry's predecessor
    revisions: dict[tuple[str, int], tuple[int, str]] = field(default_factory=dict)
    files: list[tuple[int, str]] = field(default_factory=list)


def run(path: str, seal_paths: Sequence[str]) -> int:
    try:
        seals = [seal for seal_path in seal_paths for seal in read_seals(seal_path)]
        print(*check_pack(path, seals), sep="\n")
    except Unproved as error:
        print(f"The pack is not verified. {error}", file=sys.stderr)
        return 1
    return 0


def check_pack(path: str, seals: Sequence[Seal] = ()) -> list[str]:
    """Returns what was shown, in sentences, or raises `Unproved` at the first fault."""
    try:
        with opened(path) as archive:
            manifest = _manifest(archive)
            log = _log(archive, {f"policy:{pk}" for pk in manifest["policies"]})
            revisions = _revisions(archive, manifest["files"], log)
            held = set(manifest["files"].values())
            for number, sha256 in log.files:
                if sha256 not in held:
                    raise Unproved(f"A file that entry {number} records is missing or was changed.")
            checked = f"{count(len(manifest['files']), 'file')}, {count(len(log.numbers), 'entry', 'entries')}"
            return [
                f"The pack is sound: {checked} and {count(revisions, 'revision')} checked.",
                *(_against(seal, log, manifest["sealed_hashes"]) for seal in seals),
            ]
    except (BadZipFile, zlib.error, EOFError, NotImplementedError, OSError) as error:
        if getattr(error, "filename", None):
            raise
        raise Unproved(f"{path} is not a ZIP file, or is damaged.") from error
    except MALFORMED as error:
        raise Unproved("Its manifest, its log or a revision is not laid out as in an evidence pack.") from error


def _manifest(archive: ZipFile) -> Any:
    present = {member.filename for member in archive.infolist() if member.file_size or not member.is_dir()}
    if layout.MANIFEST not in present:
        raise Unproved(f"It has no {layout.MANIFEST}.")
    manifest = _json(archive, layout.MANIFEST)
    if manifest["format"] != layout.FORMAT:
        raise Unproved(f"Its format is not {layout.FORMAT}.")
    if missing := {*manifest["files"], layout.LOG, layout.INDEX} - present:
        raise Unproved(f"{min(missing)[:200]!r} is missing.")
    if extra := present - {*manifest["files"], layout.MANIFEST}:
        raise Unproved(f"{min(extra)} is not in the manifest.")
    for name, sha256 in manifest["files"].items():
        checksum = hashlib.sha256()
        with archive.open(name) as file:
            while chunk := file.read(2**20):
                checksum.update(chunk)
        if checksum.hexdigest() != sha256:
            raise Unproved(f"{name} does not match the manifest.")
    return manifest


def _log(archive: ZipFile, policies: set[str]) -> Log:
    log, last = Log(), 0
    for entry in _entries(archive):
        number = int(entry.number)
        if entry.hash != hash_of(entry):
            raise Unproved(f"Entry {number} was changed after it was written.")
        if number <= last or log.hashes.setdefault(number - 1, entry.previous_hash) != entry.previous_hash:
            raise Unproved(f"Entry {number} does not follow from the entry before it.")
        last, log.hashes[number] = number, entry.hash
        log.numbers.add(number)
        for policy in policies.intersection(entry.subjects):
            if "revision_sha256" in entry.details:
                log.revisions.setdefault((policy, entry.revision), (number, entry.details["revision_sha256"]))
            if "letter_sha256" in entry.details:
                log.files.append((number, entry.details["letter_sha256"]))
            if entry.action == "rebuttal.filed":
                log.files += [(number, sha256) for _, sha256 in entry.details["files"]]
    return log


def _entries(archive: ZipFile) -> Iterator[Any]:
    with archive.open(layout.LOG) as file:
        while line := file.readline(MOST_JSON):
            fields = json.loads(line)
            times = {name: datetime.fromisoformat(fields[name]) for name in ("at", "recorded_at")}
            yield SimpleNamespace(**fields | times)


def _revisions(archive: ZipFile, hashes: dict[str, str], log: Log) -> int:
    paths, unmet = list(filter(layout.REVISION_PATH.fullmatch, hashes)), dict(log.revisions)
    for path in paths:
        revision = _json(archive, path)
        if (key := (f"policy:{revision['policy']}", revision["number"])) not in unmet:
            raise Unproved(f"{path} was planted: no entry records it.")
        number, recorded = unmet.pop(key)
        files = [[file["name"], hashes.get(file["path"])] for file in revision["files"]]
        if digest([revision["stored"], revision["note"], revision["examples"], files]) != recorded:
            raise Unproved(f"{path}, or a file of it, was changed after entry {number} recorded it.")
    if unmet:
        raise Unproved(f"The revision that entry {min(unmet.values())[0]} records is missing.")
    return len(paths)


def _against(seal: Seal, log: Log, sealed_hashes: dict[str, str]) -> str:
    claims = {log.hashes.get(seal.entries), sealed_hashes.get(str(seal.entries))} - {None}
    if not claims:
        raise Unproved(f"It has no trace of the seal of {seal.day}. Either that is newer, or the log was rewritten.")
    if claims != {seal.last_hash}:
        raise Unproved(f"It does not match the seal of {seal.day}: it comes from another log, or a rewritten one.")
    # A hash covers the whole of the entry before, so proof stops at the first entry that the pack leaves out.
    tied = 0
    while seal.entries - tied in log.numbers:
        tied += 1
    proved = f"The seal itself proves {tied} of its {count(len(log.numbers), 'entry', 'entries')}"
    rest = "" if tied == len(log.numbers) else "; for the rest, compare their hashes with the verified log"
    return f"It agrees with the seal of {seal.day}. {proved}{rest}."


def _json(archive: ZipFile, name: str) -> Any:
    if archive.getinfo(name).file_size > MOST_JSON:
        raise Unproved(f"{name} is over the limit of {MOST_JSON // 2**20} MB.")
    with archive.open(name) as file:
        return json.loads(b"".join(iter(lambda: file.read(2**20), b"")))
