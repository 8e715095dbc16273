"""Run independent tasks on threads, or on the caller's executor."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, Executor, wait
from contextlib import nullcontext
from functools import partial
from typing import Any, TypeVar

from .._convert.libraries import is_instance
from .._convert.payload import Payload, free_worker_thread, send
from .._core.runtime.threads import ThreadPool
from .._core.scale.resources import Resources
from .options import count_threads
from .progress import Progress

_T = TypeVar("_T")
_TICK = 0.5  # seconds


class TaskRunner:
    """It runs a call's independent tasks as its `n_jobs`, `executor` and `progress` ask."""

    def __init__(
        self, n_jobs: int | None = None, executor: Executor | None = None, progress: bool = False
    ) -> None:
        count_threads(n_jobs, 0)
        if executor is not None and not isinstance(executor, Executor):
            raise TypeError(
                "executor must be a concurrent.futures.Executor, such as a Dask client's "
                f"get_executor(), not {type(executor).__name__}."
            )
        self.n_jobs, self.executor, self.progress = n_jobs, executor, Progress(progress)
        self._sent: tuple[Any, Any] = None, None  # the last shared data, and what stands for it

    def thread_pool(self, work: int) -> ThreadPool:
        """Return threads of this process, whose steps show in the progress bar."""
        return ThreadPool(count_threads(self.n_jobs, work), on_step=self.progress.step)

    def resources(self, seed: int, pool: ThreadPool) -> Resources:
        """Return what the default needs to share out its searches."""
        return Resources(seed, pool, partial(self.run, unit="search"))

    def run(
        self,
        function: Callable[[Any, Any, ThreadPool], _T],
        shared: Any,
        tasks: Sequence[Any],
        *,
        work: int,
        unit: str,
    ) -> list[_T]:
        """Return `function(shared, task, pool)` for each task. They read about `work` arcs."""
        with self.progress as progress:
            progress.expect(len(tasks), unit)
            if self.executor is not None:
                threads = count_threads(self.n_jobs, 0)  # the executor fills the cores itself
                if self._sent[0] is not shared:
                    self._sent = shared, _send_once(self.executor, shared)
                with free_worker_thread() if _is_dask(self.executor) else nullcontext():
                    return _run_on(self.executor, function, self._sent[1], tasks, threads, progress)
            with self.thread_pool(work) as pool:

                def run_one(_: int, task: Any) -> _T:
                    with pool.split(len(tasks)) as share:
                        result = function(shared, task, share)
                    progress.finish_task()
                    return result

                return pool.map(run_one, tasks)


def _run_on(
    executor: Executor,
    function: Callable[[Any, Any, ThreadPool], _T],
    shared: Any,
    tasks: Sequence[Any],
    threads: int,
    progress: Progress,
) -> list[_T]:
    futures = []
    try:
        for task in tasks:
            futures.append(executor.submit(_run_remotely, function, shared, task, threads))
        pending = set(futures)
        while pending:
            done, pending = wait(pending, _TICK, FIRST_EXCEPTION)
            for future in done:
                future.result()
                progress.finish_task()
            progress.wait()
        return [future.result() for future in futures]
    finally:
        for future in futures:
            future.cancel()


def _run_remotely(
    function: Callable[[Any, Any, ThreadPool], _T], shared: Any, task: Any, threads: int
) -> _T:
    with ThreadPool(threads) as pool:
        return function(shared.content if isinstance(shared, Payload) else shared, task, pool)


def _is_dask(executor: Executor) -> bool:
    return is_instance(executor, "distributed.cfexecutor", "ClientExecutor")


def _send_once(executor: Any, shared: Any) -> Any:
    """Return what stands for the shared data. On Dask, each worker then fetches one copy."""
    if not _is_dask(executor):
        return shared
    return send(executor._client, shared, **executor._kwargs)  # such as the workers it may use
