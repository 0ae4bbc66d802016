"""The backup file: a zip of one member for each table and upload, and a manifest that vouches for them all."""

import hashlib
import json
import os
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from pydantic import BaseModel

from fcp.embedded.errors import CannotRun

FORMAT = 1  # raise it when an earlier release could not read the file, and go on reading every earlier format
MANIFEST = "manifest.json"
TABLES, UPLOADS = "tables/", "uploads/"
MOST_MANIFEST_BYTES = 2**29
CHUNK = 2**20
DAMAGE = (BadZipFile, zlib.error, EOFError, KeyError, ValueError, TypeError, RuntimeError, OSError, OverflowError)


class Manifest(BaseModel):
    format: int = FORMAT
    release: str
    made_at: datetime
    demo_offset: int | None  # seconds; None for a real market
    key_digests: dict[str, str]  # by setting; each tells whether a key is the same one, and no more
    migrations: list[tuple[str, str]]
    columns: dict[str, list[str]]  # by table, in the order of its member, which is PostgreSQL's COPY text
    sequences: dict[str, int]
    sha256: dict[str, str]  # by member


@dataclass
class Writer:
    zip: ZipFile
    sha256: dict[str, str] = field(default_factory=dict)

    def add(self, member: str, chunks: Iterable[bytes | memoryview]) -> str:
        checksum, waiting = hashlib.sha256(), bytearray()
        with self.zip.open(member, "w", force_zip64=True) as target:
            for chunk in chunks:
                waiting += chunk  # COPY gives a row at a time
                if len(waiting) >= CHUNK:
                    checksum.update(waiting)
                    target.write(waiting)
                    waiting.clear()
            checksum.update(waiting)
            target.write(waiting)
        self.sha256[member] = checksum.hexdigest()
        return self.sha256[member]

    def finish(self, manifest: Manifest) -> None:
        self.zip.writestr(MANIFEST, manifest.model_dump_json(indent=1))


@dataclass(frozen=True)
class Backup:
    zip: ZipFile
    manifest: Manifest

    def uploads(self) -> dict[str, str]:
        """The checksum of each, by its name in the storage."""
        members = self.manifest.sha256.items()
        return {name.removeprefix(UPLOADS): checksum for name, checksum in members if name.startswith(UPLOADS)}

    def open(self, member: str) -> IO[bytes]:
        return self.zip.open(member)


@contextmanager
def writing(path: Path) -> Iterator[Writer]:
    """The file appears whole, readable by its owner alone, or not at all."""
    handle, name = tempfile.mkstemp(dir=path.parent, prefix=f"{path.name[:100]}.", suffix=".partial")
    try:
        with os.fdopen(handle, "wb") as file:
            with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as archive:
                yield Writer(archive)
            file.flush()
            os.fsync(file.fileno())
        Path(name).replace(path)
    except OSError as error:
        raise CannotRun(f"{path} could not be written: {error.strerror or error}.") from error
    finally:
        Path(name).unlink(missing_ok=True)


@contextmanager
def reading(path: Path) -> Iterator[Backup]:
    """Every byte is checked before the caller gets any."""
    with path.open("rb") as file:
        try:
            archive = ZipFile(file)
            manifest = _manifest(archive, path)
            for member in {*manifest.sha256, *(TABLES + table for table in manifest.columns)}:
                with archive.open(member) as content:
                    if digest(content) != manifest.sha256[member]:
                        raise BadZipFile
        except DAMAGE as error:
            raise CannotRun(
                f"{path} is damaged, cut short or not made by `fcp backup`. Nothing was changed."
            ) from error
        yield Backup(archive, manifest)


def chunks_of(file: IO[bytes]) -> Iterator[bytes]:
    while chunk := file.read(CHUNK):
        yield chunk


def digest(file: IO[bytes]) -> str:
    checksum = hashlib.sha256()
    for chunk in chunks_of(file):
        checksum.update(chunk)
    return checksum.hexdigest()


def _manifest(archive: ZipFile, path: Path) -> Manifest:
    if archive.getinfo(MANIFEST).file_size > MOST_MANIFEST_BYTES:
        raise BadZipFile
    facts = json.loads(archive.read(MANIFEST))
    if facts["format"] > FORMAT:
        raise CannotRun(f"{path} comes from a later release, in backup format {facts['format']}. Upgrade fcp.")
    return Manifest.model_validate(facts)
