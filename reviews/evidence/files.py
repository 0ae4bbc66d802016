"""Evidence comes in more forms than a policy does: §2.2.8 names screenshots, messages and recorded calls."""

from collections.abc import Sequence
from pathlib import PurePath

from django.core.files import File

from fcp.acts import Act
from fcp.documents import storing
from fcp.documents.models import Document
from fcp.refusal import Refusal

MAX_FILES = 20
_ANYTHING = (b"",)  # text and MP3 have no fixed opening
SIGNATURES = storing.SIGNATURES | {
    ".png": (b"\x89PNG",),
    **dict.fromkeys([".jpg", ".jpeg"], (b"\xff\xd8\xff",)),
    ".msg": (b"\xd0\xcf\x11\xe0",),
    ".wav": (b"RIFF",),
    ".m4a": (b"ftyp",),
    **dict.fromkeys([".eml", ".txt", ".csv", ".mp3"], _ANYTHING),
}


def keep_all(act: Act, uploads: Sequence[File]) -> list[Document]:
    if len(uploads) > MAX_FILES:
        raise Refusal(f"That is {len(uploads)} files, and up to {MAX_FILES} go at a time.", field="files")
    for upload in uploads:
        _check(upload)
    return [storing.store(act, upload) for upload in uploads]


def _check(upload: File) -> None:
    storing.check_size(upload, "files")
    suffix = PurePath(upload.name or "").suffix.lower()
    if suffix not in SIGNATURES:
        raise Refusal(f"{upload.name} is not a kind of file that is kept ({', '.join(SIGNATURES)}).", field="files")
    upload.seek(0)
    head = upload.read(1024)
    if not head or not any(signature in head for signature in SIGNATURES[suffix]):
        raise Refusal(f"{upload.name} is empty, damaged or not really a {suffix} file. Save it again.", field="files")
