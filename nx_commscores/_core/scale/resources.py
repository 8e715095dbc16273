"""The seed and the threads that all the searches of one call use."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol, TypeVar

from ..runtime.threads import ThreadPool

_T = TypeVar("_T")


class RunTasks(Protocol):
    """It returns `function(shared, task, pool)` for each task, from threads or an executor."""

    def __call__(
        self,
        function: Callable[[Any, Any, ThreadPool], _T],
        shared: Any,
        tasks: Sequence[Any],
        *,
        work: int,
    ) -> list[_T]: ...


class Resources(NamedTuple):
    seed: int
    pool: ThreadPool
    run_tasks: RunTasks


def resources_in_turn(seed: int, pool: ThreadPool) -> Resources:
    """Return resources that run one task after another, each on all the threads."""

    def run_tasks(
        function: Callable[[Any, Any, ThreadPool], _T],
        shared: Any,
        tasks: Sequence[Any],
        *,
        work: int,
    ) -> list[_T]:
        return [function(shared, task, pool) for task in tasks]

    return Resources(seed, pool, run_tasks)
