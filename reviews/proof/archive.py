"""Opens a ZIP that anyone may have made. Nothing is unpacked, and its limits are checked before any member is read."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from fcp.audit.seals import Unproved
from reviews.proof import layout

MOST_READ = 8 * 2**20
MOST_EXPANSION, EXPANSION_ALLOWED = 200, 32 * 2**20
ENCRYPTED = 0x1


class Bounded(io.FileIO):
    """ZipFile reads the whole directory in one call, before its entries can be counted."""

    def read(self, size: int | None = -1, /) -> bytes:
        if size is not None and size > MOST_READ:
            raise Unproved(f"Its directory is too large. {layout.TOO_BIG}")
        return super().read(MOST_READ if size is None or size < 0 else size)


@contextmanager
def opened(path: str) -> Iterator[ZipFile]:
    with Bounded(path) as file, ZipFile(file) as archive:
        members, seen = archive.infolist(), set()
        size = sum(member.file_size for member in members)
        packed = max(file.seek(0, io.SEEK_END), sum(member.compress_size for member in members))
        if len(members) > layout.MOST_FILES or size > layout.MOST_BYTES or packed > 2 * layout.MOST_BYTES:
            raise Unproved(f"It is too large. {layout.TOO_BIG}")
        if size > EXPANSION_ALLOWED + MOST_EXPANSION * file.tell():
            raise Unproved(f"It would unpack to over {MOST_EXPANSION} times its size, which no pack does.")
        for member in members:
            name = member.orig_filename
            if not layout.SAFE_PATH.fullmatch(name.removesuffix("/")):
                raise Unproved(f"It holds a file with the unsafe name {name[:100]!r}.")
            if name.lower() in seen:
                raise Unproved(f"It holds {name} twice.")
            if member.flag_bits & ENCRYPTED or member.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
                raise Unproved(f"{name} is encrypted, or compressed in a way that packs are not.")
            seen.add(name.lower())
        yield archive
