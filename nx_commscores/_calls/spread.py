"""Running independent tasks on threads, or on the caller's executor."""

import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, as_completed
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from typing import Any, TypeVar

from .._core.runtime.threads import Team
from .options import count_threads

_T = TypeVar("_T")


@dataclass(frozen=True)
class Spread:
    n_jobs: int | None = None
    executor: Executor | None = None
    progress: bool = False

    def __post_init__(self) -> None:
        count_threads(self.n_jobs, 0)
        if self.executor is not None and not isinstance(self.executor, Executor):
            raise TypeError(
                "executor must be a concurrent.futures.Executor, such as a Dask client's "
                f"get_executor(), not {type(self.executor).__name__}."
            )

    def run(
        self,
        function: Callable[[Any, Any, Team], _T],
        shared: Any,
        tasks: Sequence[Any],
        *,
        work: int,
        unit: str,
    ) -> list[_T]:
        """[function(shared, task, team) for task in tasks], which reads about `work` arcs."""
        with _progress_bar(self.progress, len(tasks), unit) as (on_task, on_sweep):
            if self.executor is not None:
                threads = count_threads(self.n_jobs, 0)  # the executor fills the cores itself
                return _run_on(self.executor, function, shared, tasks, threads, on_task)
            with Team(count_threads(self.n_jobs, work), on_sweep=on_sweep) as team:

                def run_one(_: int, task: Any) -> _T:
                    with team.split(len(tasks)) as share:
                        result = function(shared, task, share)
                    on_task()
                    return result

                return team.map(run_one, tasks)


def _run_on(
    executor: Executor,
    function: Callable[[Any, Any, Team], _T],
    shared: Any,
    tasks: Sequence[Any],
    threads: int,
    on_task: Callable[[], object],
) -> list[_T]:
    shared = _send_once(executor, shared)
    futures = []
    try:
        for task in tasks:
            futures.append(executor.submit(_run_remotely, function, shared, task, threads))
        for future in as_completed(futures):
            future.result()
            on_task()
        return [future.result() for future in futures]
    finally:
        for future in futures:
            future.cancel()


def _run_remotely(
    function: Callable[[Any, Any, Team], _T], shared: Any, task: Any, threads: int
) -> _T:
    with Team(threads) as team:
        return function(shared, task, team)


def _send_once(executor: Any, shared: Any) -> Any:
    """On Dask, make the data a task's result, which each worker fetches once and then keeps.

    Scattered data would be lost with the last worker that holds it; a task is run again.
    """
    dask = sys.modules.get("distributed.cfexecutor")
    if dask is None or not isinstance(executor, dask.ClientExecutor):
        return shared
    options = {**executor._kwargs, "pure": False}  # such as the workers that it may use
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        return executor._client.submit(_Parcel.open, _Parcel(shared), **options)


class _Parcel:
    """Keeps Dask from searching the data for tasks, and rebuilding its tuples as it does."""

    def __init__(self, content: Any) -> None:
        self._content = content

    def open(self) -> Any:
        return self._content


@contextmanager
def _progress_bar(
    show: bool, total: int, unit: str
) -> Iterator[tuple[Callable[[], object], Callable[[], object]]]:
    if not show:
        yield (lambda: None), (lambda: None)
        return
    from tqdm.auto import tqdm

    sweeps = count(1)
    with tqdm(total=total, unit=unit, miniters=0) as bar:

        def on_sweep() -> None:
            bar.set_postfix(sweeps=next(sweeps), refresh=False)
            bar.update(0)

        yield bar.update, on_sweep
