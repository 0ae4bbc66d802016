"""granian's workers outlive a main process that is killed, and would keep its port from the next `fcp web`."""

import multiprocessing
import os
from threading import Thread


def end_with_parent() -> None:
    if parent := multiprocessing.parent_process():

        def watch() -> None:
            parent.join()
            os._exit(1)

        Thread(target=watch, daemon=True).start()
