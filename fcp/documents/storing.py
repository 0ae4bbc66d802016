"""Checking, keeping and handing back uploads."""

import hashlib
import logging
import math
import os
import uuid
from contextlib import suppress
from pathlib import Path, PurePath

from django.core.files import File
from django.core.files.storage import FileSystemStorage, default_storage
from django.http import FileResponse

from fcp.acts import Act
from fcp.documents.models import Document
from fcp.outages import Unavailable
from fcp.refusal import Refusal
from fcp.words import one_line

logger = logging.getLogger(__name__)
MAX_MEGABYTES = 25
MAX_BYTES = MAX_MEGABYTES * 2**20

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# A password-protected .docx or .xlsx is a compound file, and Word saves RTF as .doc.
SIGNATURES = {
    ".pdf": (b"%PDF-",),
    ".doc": (_COMPOUND, _ZIP, b"{\\rtf"),
    ".docx": (_ZIP, _COMPOUND),
    ".xls": (_COMPOUND, _ZIP),
    ".xlsx": (_ZIP, _COMPOUND),
    ".xlsm": (_ZIP, _COMPOUND),
}


def check_size(upload: File, field: str) -> None:
    if upload.size > MAX_BYTES:
        size = f"{math.ceil(upload.size * 10 / 2**20) / 10} MB"  # rounded up, so that it never reads as the limit
        raise Refusal(f"{upload.name} is {size}, over the limit of {MAX_MEGABYTES} MB for a file.", field=field)


def check_attachment(upload: File, field: str = "files") -> None:
    check_size(upload, field)
    suffix = PurePath(upload.name or "").suffix.lower()
    if suffix not in SIGNATURES:
        raise Refusal(f"{upload.name} is not a PDF, Word or Excel file ({', '.join(SIGNATURES)}).", field=field)
    upload.seek(0)
    head = upload.read(1024)
    if not any(signature in head for signature in SIGNATURES[suffix]):
        raise Refusal(f"{upload.name} is empty, damaged or not really a {suffix} file. Save it again.", field=field)


def attach_all(act: Act, uploads: list[File]) -> list[Document]:
    for upload in uploads:
        check_attachment(upload)
    return [store(act, upload) for upload in uploads]


def store(act: Act, upload: File) -> Document:
    assert act.actor
    checksum = hashlib.sha256()
    for chunk in upload.chunks():
        checksum.update(chunk)
    key = uuid.uuid4().hex
    path = f"{key[:2]}/{key}"
    try:
        path = default_storage.save(path, upload)
        _flush(path)
    except Exception as error:  # each storage has errors of its own
        logger.exception("An upload could not be stored")
        with suppress(Exception):
            default_storage.delete(path)  # a full disk leaves part of it
        raise Refusal(f"{upload.name} could not be stored on the server. Tell its operator, and try again.") from error
    name = PurePath(one_line(upload.name or "file"))
    return Document.objects.create(
        name=name.stem[:180] + name.suffix[:20],
        file=path,
        size=upload.size,
        sha256=checksum.hexdigest(),
        uploaded_by=act.actor,
        uploaded_for=act.actor.organisation,
        uploaded_at=act.at,
    )


def download(document: Document) -> FileResponse:
    try:
        file = document.file.open("rb")
    except Exception as error:
        raise Unavailable(f"The server cannot read its copy of {document.name} just now.") from error
    return FileResponse(file, as_attachment=True, filename=document.name, content_type="application/octet-stream")


def _flush(path: str) -> None:
    """Django leaves a file in the system's cache, where a power failure would take it and leave its record."""
    if isinstance(default_storage, FileSystemStorage):
        file = Path(default_storage.path(path))
        for part in (file, *file.parents[:2]):  # its folder may be new too
            descriptor = os.open(part, os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)
