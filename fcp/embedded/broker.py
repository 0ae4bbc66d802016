"""Kombu's filesystem broker, made safe for a reader that polls while others write.

Kombu's own creates a message under its final name and then fills it, so the worker can take an empty file and crash;
its routing tables have the same gap. It also moves each message that it reads to the system's temporary folder.
"""

import time
import uuid
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import filesystem, virtual
from kombu.utils.json import dumps, loads


class Channel(filesystem.Channel):
    # Without broadcasts each process can keep its routing table in memory.
    supports_fanout = False
    get_table = virtual.Channel.get_table

    def _put(self, queue: str, message: Any, **options: Any) -> None:  # type: ignore[override]
        name = f"{time.time_ns()}_{uuid.uuid4()}"
        draft = Path(self.data_folder_out, f"{name}.draft")
        draft.write_text(dumps(message))
        draft.rename(draft.with_name(f"{name}.{queue}.msg"))

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        for file in sorted(Path(self.data_folder_in).glob(f"*.{queue}.msg")):
            try:
                text = file.read_text()
                file.unlink()  # of two readers, only one can
                return loads(text)
            except (FileNotFoundError, ValueError):  # taken by another reader, or cut short by a power failure
                continue
        raise Empty


class Transport(filesystem.Transport):
    Channel = Channel
    polling_interval = 0.2

    def drain_events(self, connection: Any, timeout: float | None = None, **options: Any) -> None:
        # The worker acknowledges messages and heeds Ctrl-C only between these waits, which it asks to last two seconds.
        super().drain_events(connection, timeout and min(timeout, self.polling_interval))
