"""Keep the garbage collector out of bulk work."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause the collector, which many new containers would send through the user's whole graph."""
    was_enabled = gc.isenabled()
    try:
        # Else another thread's pause could end just before this line, and leave it off for good.
        if was_enabled:
            gc.disable()
        yield
    finally:
        if was_enabled:
            gc.enable()
