"""Python's garbage collector, set for a process that keeps most of what it loads."""

import atexit
import gc


def relax() -> None:
    """By default it walks every class and function again and again as Django loads, which doubles the time to start."""
    gc.set_threshold(50_000, 10, 10)
    atexit.register(gc.freeze)  # and once more on the way out
