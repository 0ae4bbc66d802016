"""Where one installation keeps its files."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self


@dataclass(frozen=True)
class DataDir:
    root: Path

    @classmethod
    def from_env(cls) -> Self:
        return cls(Path(os.environ.get("FCP_DATA_DIR", "/var/tmp/fcp")))

    @property
    def uploads(self) -> Path:
        return self.root / "uploads"

    @property
    def mail(self) -> Path:
        return self.root / "mail"

    @property
    def demo_clock(self) -> Path:
        return self.root / "demo-clock"

    def secret_key(self) -> str:
        return "unset"

    def database(self) -> dict[str, Any]:
        return {"ENGINE": "django.db.backends.postgresql", "NAME": "fcp", "HOST": str(self.root)}
