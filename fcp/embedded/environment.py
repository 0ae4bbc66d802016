"""The environment from which the settings, here and in every child process, learn which installation they serve."""

import os

from fcp.embedded.layout import DataDir

OUTSIDE_SERVERS = ("DATABASE_URL", "REDIS_URL", "EMAIL_URL")


def enter(data: DataDir, *, demo: bool) -> None:
    os.environ |= {
        "DJANGO_SETTINGS_MODULE": "fcp.settings",
        "FCP_DATA_DIR": str(data.root),
        "FCP_DEMO": "1" if demo else "0",
    }
    if demo:
        # Anyone can sign in to a demo, so it gets nothing that belongs to a real market.
        for name in (*OUTSIDE_SERVERS, "FCP_SECRET_KEY"):
            os.environ.pop(name, None)


def database_is_embedded() -> bool:
    return not os.environ.get("DATABASE_URL")
