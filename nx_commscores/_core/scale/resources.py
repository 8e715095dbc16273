"""Pass the seed and the threads of one call to all its searches."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ..runtime.threads import ThreadPool


class Resources(NamedTuple):
    seed: int
    pool: ThreadPool
    runner: Callable[..., list[Any]] | None = None  # the `run` method of the call's `TaskRunner`

    def run_tasks(
        self, function: Callable[..., Any], shared: Any, tasks: Sequence[Any], work: int
    ) -> list[Any]:
        """Return `function(shared, task, pool)` for each task. Without a runner they go in turn."""
        if self.runner is None:
            return [function(shared, task, self.pool) for task in tasks]
        return self.runner(function, shared, tasks, work=work)
