"""Peak memory, as the operating system counts it. Linux only."""

import ctypes
import gc
import re
import time
from pathlib import Path


def _status(field):
    return 1024 * int(re.search(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[1])


def peak_memory():
    return _status("VmHWM")


def reset_peak_memory():
    gc.collect()
    ctypes.CDLL(None).malloc_trim(0)  # or freed memory would be used again without being counted
    Path("/proc/self/clear_refs").write_text("5")  # resets the high-water mark


def time_and_memory(job):
    """The seconds, the most resident bytes above those at the start, and the result."""
    reset_peak_memory()
    before, start = _status("VmRSS"), time.perf_counter()
    result = job()
    return time.perf_counter() - start, _status("VmHWM") - before, result
