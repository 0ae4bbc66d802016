"""A seal's text, written and read back. It needs no Django, so that a pack can be checked anywhere."""

import codecs
import email
import re
from dataclasses import dataclass
from pathlib import Path

MOST_BYTES = 2**20
# A mail program may re-wrap the lines, or quote them.
PATTERN = re.compile(
    r"Sealed day: (\d{4}-\d\d-\d\d) Entries: (\d{1,18}) Last hash: ([0-9a-f]{64})\b".replace(" ", r"[\s>]+")
)


class Unproved(Exception):
    """A seal or a pack cannot be read, or does not hold. The message says why."""


@dataclass(frozen=True)
class Seal:
    day: str
    entries: int
    last_hash: str

    @property
    def text(self) -> str:
        return f"Sealed day: {self.day}\nEntries: {self.entries}\nLast hash: {self.last_hash}\n"


def read_seals(path: str) -> list[Seal]:
    """Every seal in a download, in text pasted from e-mails, or in a saved message."""
    with Path(path).open("rb") as file:
        raw = file.read(MOST_BYTES + 1)
    if len(raw) > MOST_BYTES:
        raise Unproved(f"{path} is over 1 MB, so it is not a seal.")
    text = raw.decode("utf-16" if raw[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8", "replace")
    for candidate in (text, _mail_text(raw)):
        if (found := PATTERN.findall(candidate)) and len(found) == candidate.count("Last hash:"):
            return list(dict.fromkeys(Seal(day, int(entries), last_hash) for day, entries, last_hash in found))
    raise Unproved(
        f"{path} holds no seal, or a damaged one. A seal is three lines: “Sealed day”, “Entries” and “Last hash”."
    )


def _mail_text(raw: bytes) -> str:
    try:
        parts = [part for part in email.message_from_bytes(raw).walk() if part.get_content_type() == "text/plain"]
    except RecursionError:
        return ""
    bodies = (part.get_payload(decode=True) for part in parts)
    return "\n".join(body.decode(errors="replace") for body in bodies if isinstance(body, bytes))
