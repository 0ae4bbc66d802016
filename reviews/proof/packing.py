"""Writes an evidence pack: a ZIP in a temporary file, one member at a time."""

import hashlib
import json
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from datetime import date, datetime
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from django.template.loader import render_to_string

from fcp import clock
from fcp.accounts.models import User
from fcp.audit.models import Entry, Verification
from fcp.documents.models import Document
from fcp.refusal import Refusal
from reviews.letters.models import Letter
from reviews.policies import comparison
from reviews.policies.models import Policy, Revision
from reviews.proof import layout
from reviews.proof.contents import Contents, Record, records_of, revisions_of

ROWS_A_PAGE = 1000


def pack(user: User, now: datetime, contents: Contents) -> IO[bytes]:
    """The caller closes the file, which deletes it."""
    with ExitStack() as on_failure:
        file = on_failure.enter_context(tempfile.TemporaryFile())
        with ZipFile(file, "w") as archive:
            Packer(archive, user, now).write(contents)
        on_failure.pop_all()
    file.seek(0)
    return file


class Packer:
    def __init__(self, archive: ZipFile, user: User, now: datetime) -> None:
        self.archive, self.user, self.now = archive, user, now
        self.hashes: dict[str, str] = {}
        self.size = 0

    def write(self, contents: Contents) -> None:
        policies = [self.policy(policy) for policy in contents.policies]
        unit_records = self.records("unit-records.json", contents.unit_records)
        self.add(layout.LOG, map(_line, contents.entries.values(*layout.ENTRY_FIELDS).iterator(500)))
        self.add("notices.jsonl", map(_line, contents.notices.values("at", "subject", "body").iterator(500)))
        about = {"title": contents.title, "made_by": f"{self.user} ({self.user.organisation})", "made_at": self.now}
        lists = {"Log entries": self.pages("log", contents.entries), "Notices": self.pages("notices", contents.notices)}
        self.page(layout.INDEX, "index", **about, policies=policies, unit_records=unit_records, lists=lists)
        sealed = Entry.objects.filter(number__in=Verification.objects.values("entries"))
        manifest = {
            "format": layout.FORMAT,
            **about,
            "policies": [policy.pk for policy in contents.policies],
            "sealed_hashes": dict(sealed.values_list("number", "hash")),
            "files": self.hashes,
        }
        self.add(layout.MANIFEST, [_json(manifest)])

    def policy(self, policy: Policy) -> dict[str, Any]:
        revisions = [self.revision(policy, revision) for revision in revisions_of(self.user, policy)]
        records = self.records(f"{policy.number}/records.json", records_of(self.user, policy))
        return {"policy": policy, "revisions": revisions, "records": records}

    def revision(self, policy: Policy, revision: Revision) -> dict[str, Any]:
        path, files = f"{policy.number}/revision-{revision.number}", self.files(revision.documents.all())
        frozen = {"stored": revision.stored, "note": revision.note, "examples": revision.examples, "files": files}
        self.add(f"{path}.json", [_json({"policy": policy.pk, "number": revision.number, **frozen})])
        title = f"{policy.number}, revision {revision.number}"
        self.page(f"{path}.html", "revision", title=title, revision=revision, groups=comparison.layout(revision))
        return {"path": path, "revision": revision, "files": files}

    def records(self, path: str, records: Iterable[Record]) -> list[dict[str, Any]]:
        listed = [
            {"title": row.title, "facts": row.facts, "files": [*self.files(row.documents), *self.letter(row.letter)]}
            for row in records
        ]
        if listed:
            self.add(path, [_json(listed)])
        return listed

    def files(self, documents: Iterable[Document]) -> list[dict[str, str]]:
        listed = []
        for document in documents:
            path = layout.file_path(document.pk, document.name)
            if path not in self.hashes:
                self.add(path, _chunks(document), ZIP_STORED)  # such files are compressed already
            if self.hashes[path] != document.sha256:
                raise Refusal(f"{document.name} has changed on the server since it was stored. Tell its operator.")
            listed.append({"name": document.name, "sha256": document.sha256, "path": path})
        return listed

    def letter(self, letter: Letter | None) -> Iterator[dict[str, str]]:
        """The log vouches for its words, so they go in beside the PDF."""
        if letter is None:
            return
        for suffix, content in (("pdf", letter.as_pdf()), ("json", letter.frozen.encode())):
            name = f"{letter.file_stem}.{suffix}"
            self.add(path := f"letters/{letter.pk}-{name}", [content])
            yield {"name": name, "sha256": self.hashes[path], "path": path}

    def pages(self, kind: str, rows: Any) -> list[tuple[str, int, int]]:
        """A long list is split, so that neither this process nor a browser has to hold all of it."""
        written = []
        for start in range(0, rows.count(), ROWS_A_PAGE):
            path, shown = f"{kind}-{start // ROWS_A_PAGE + 1}.html", list(rows[start : start + ROWS_A_PAGE])
            self.page(path, kind, title=kind.capitalize(), rows=shown)
            written.append((path, start + 1, start + len(shown)))
        return written

    def page(self, path: str, template: str, **context: Any) -> None:
        self.add(path, [render_to_string(f"proof/{template}.html", context).encode()])

    def add(self, path: str, chunks: Iterable[bytes], method: int = ZIP_DEFLATED) -> None:
        member, checksum = ZipInfo(path, self.now.astimezone(clock.EASTERN).timetuple()[:6]), hashlib.sha256()
        member.compress_type, member.external_attr = method, 0o644 << 16
        with self.archive.open(member, "w") as target:
            for chunk in chunks:
                self.size += len(chunk)
                if self.size > layout.MOST_BYTES or len(self.hashes) >= layout.MOST_FILES:
                    raise Refusal(f"{layout.TOO_BIG} Choose a shorter period, or one policy.")
                checksum.update(chunk)
                target.write(chunk)
        self.hashes[path] = checksum.hexdigest()


def _chunks(document: Document) -> Iterator[bytes]:
    try:
        file = document.file.open("rb")
    except Exception as error:  # each storage has errors of its own
        raise Refusal(f"{document.name} cannot be read on the server. Tell its operator.") from error
    with file:
        yield from file.chunks()


def _json(value: object, indent: int | None = 1) -> bytes:
    return json.dumps(value, indent=indent, default=_plain).encode() + b"\n"


def _line(value: object) -> bytes:
    return _json(value, None)


def _plain(value: object) -> str:
    # Django's encoder would drop the microseconds, which are hashed.
    return value.isoformat() if isinstance(value, date) else str(value)
