"""What the maker and the checker of an evidence pack agree on. It needs no Django."""

import re
import unicodedata
from pathlib import PurePosixPath

FORMAT = "fcp-evidence-pack-1"
MANIFEST, INDEX, LOG = "manifest.json", "index.html", "log.jsonl"
MOST_FILES = 20_000
MOST_BYTES = 2**30
TOO_BIG = f"A pack holds up to {MOST_FILES:,} files and 1 GB."
SAFE_PATH = re.compile(r"[A-Za-z0-9][\w.-]*(/[A-Za-z0-9][\w.-]*)*", re.ASCII)
REVISION_PATH = re.compile(r"[^/]+/revision-\d+\.json")
ENTRY_FIELDS = (
    *("number", "at", "recorded_at", "actor_id", "actor_name", "actor_organisation", "action", "summary"),
    *("seller_id", "private", "subjects", "revision", "details", "previous_hash", "hash"),
)


def file_path(number: int, name: str) -> str:
    """Safe to unpack on any system. The number keeps apart files of one name, and defuses those such as CON."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    path = PurePosixPath(re.sub(r"[^\w.-]+", "-", plain))
    stem, suffix = path.stem.replace(".", "-").strip("-")[:80], path.suffix[:10]
    return f"files/{number}-{stem or 'file'}{suffix}"
