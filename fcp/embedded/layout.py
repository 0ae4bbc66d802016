"""Where one installation keeps its files. Nothing here writes, so loading the settings leaves no trace."""

import os
import secrets
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, Self

Kind = Literal["market", "demo"]
DATABASE_USER = "fcp"
DATABASE_NAME = "postgres"  # initdb makes it, so a cluster is never without it
DATABASE_PORT = 5432  # only names the socket file; given so that PGPORT cannot change it


@dataclass(frozen=True)
class DataDir:
    root: Path

    @classmethod
    def default(cls, kind: Kind) -> Self:
        if os.geteuid() == 0:
            return cls(Path("/var/lib/fcp") / kind)
        return cls.at(Path(os.environ.get("XDG_DATA_HOME") or "~/.local/share") / "fcp" / kind)

    @classmethod
    def at(cls, path: str | Path) -> Self:
        return cls(Path(path).expanduser().resolve())

    @classmethod
    def from_env(cls) -> Self:
        given = os.environ.get("FCP_DATA_DIR")
        return cls.at(given) if given else cls.default("market")

    @property
    def uploads(self) -> Path:
        return self.root / "uploads"

    @property
    def mail(self) -> Path:
        return self.root / "mail"

    @property
    def demo_clock(self) -> Path:
        return self.root / "demo-clock"

    @property
    def broker(self) -> Path:
        return self.root / "broker"

    @property
    def cluster(self) -> Path:
        return self.root / "postgres"

    @property
    def postgres_log(self) -> Path:
        return self.root / "postgres.log"

    @property
    def run_link(self) -> Path:
        """Points at the temporary folder of the running PostgreSQL: a socket's path holds only about 100 bytes."""
        return self.root / "postgres-run"

    @property
    def socket_dir(self) -> Path:
        return self.run_link.resolve() / "socket"

    @property
    def kind_file(self) -> Path:
        return self.root / "kind"

    @property
    def secret_file(self) -> Path:
        return self.root / "secret-key"

    def kind(self) -> str | None:
        """Whether this folder holds a market or a demo; None before its first start."""
        try:
            return self.kind_file.read_text().strip()
        except (FileNotFoundError, NotADirectoryError):
            return None

    def secret_key(self) -> str:
        """The key made at the first start. Tools that load the settings without a folder get a passing one."""
        try:
            return self.secret_file.read_text().strip()
        except FileNotFoundError:
            return secrets.token_urlsafe(50)

    def database(self) -> dict[str, Any]:
        return {
            "ENGINE": "django.db.backends.postgresql",
            "NAME": DATABASE_NAME,
            "USER": DATABASE_USER,
            "HOST": str(self.socket_dir),
            "PORT": DATABASE_PORT,
        }
