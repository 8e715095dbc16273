"""Count the cores that this process may use."""

import os
from contextlib import suppress
from math import ceil
from pathlib import Path

_CGROUP = Path("/sys/fs/cgroup")
# The files that hold a CPU quota and its period, in version 2 and version 1 of Linux's cgroups.
_QUOTA_FILES = ["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]


def available_cores() -> int:
    """Return the cores that the process may run on, or a container's quota if that is less."""
    cores = os.cpu_count() or 1
    if hasattr(os, "sched_getaffinity"):
        cores = len(os.sched_getaffinity(0))
    return min(cores, _quota() or cores)


def _quota() -> int | None:
    for names in _QUOTA_FILES:
        with suppress(OSError, ValueError):  # There is no such file, or the quota is "max".
            words = [word for name in names for word in (_CGROUP / name).read_bytes().split()]
            quota, period = map(int, words)
            if quota > 0 and period > 0:
                return ceil(quota / period)
    return None
