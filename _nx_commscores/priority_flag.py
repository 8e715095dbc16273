"""Telling the backend that a call came through the priority, and not because it was asked for.

NetworkX does not say so. But it consults `should_run` only in that case, and then makes the call at
once, on the same thread.
"""

import threading

_call = threading.local()


def mark_unasked(value: bool) -> None:
    """Note whether the priority brings the next call on this thread."""
    _call.is_unasked = value


def is_unasked() -> bool:
    """Return whether the priority brought the call that is starting, and forget it."""
    return vars(_call).pop("is_unasked", False)
