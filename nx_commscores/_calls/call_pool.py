"""Run a call's work as its `n_jobs`, `executor` and `progress` ask."""

from collections.abc import Sequence
from concurrent.futures import FIRST_EXCEPTION, Executor, wait
from contextlib import nullcontext
from typing import Any, TypeVar

from .._convert.libraries import is_instance
from .._convert.payload import Payload, free_worker_thread, send
from .._core.runtime.threads import Task, ThreadPool
from .options import count_threads
from .progress import Progress

_T = TypeVar("_T")
_TICK = 0.5  # seconds


class CallPool(ThreadPool):
    """Hold the threads of a public call, and show their progress. Tasks may go to an executor."""

    def __init__(
        self,
        n_jobs: int | None = None,
        executor: Executor | None = None,
        progress: bool = False,
        *,
        work: int = 0,
    ) -> None:
        """Start enough threads for steps outside of tasks that read about `work` arcs."""
        if executor is not None and not isinstance(executor, Executor):
            raise TypeError(
                "executor must be a concurrent.futures.Executor, such as a Dask client's "
                f"get_executor(), not {type(executor).__name__}."
            )
        self.progress = Progress(progress)
        super().__init__(count_threads(n_jobs, work), on_step=self.progress.step)
        self._n_jobs, self._remote = n_jobs, executor
        self._sent: tuple[Any, Any] = None, None  # the last shared data, and what stands for it

    def __exit__(self, *error: object) -> None:
        super().__exit__(*error)
        self.progress.close()

    def run_tasks(
        self, function: Task[_T], shared: Any, tasks: Sequence[Any], *, work: int, unit: str
    ) -> list[_T]:
        self.progress.expect(len(tasks), unit)
        if self._remote is not None:
            if self._sent[0] is not shared:
                self._sent = shared, _send_once(self._remote, shared)
            with free_worker_thread() if _is_dask(self._remote) else nullcontext():
                return self._run_on(self._remote, function, self._sent[1], tasks)

        def run_and_count(shared: Any, task: Any, pool: ThreadPool) -> _T:
            result = function(shared, task, pool)
            self.progress.finish_task()
            return result

        # Many tasks may gain from threads where one would not.
        with ThreadPool(count_threads(self._n_jobs, work), on_step=self.progress.step) as pool:
            return pool.run_tasks(run_and_count, shared, tasks, work=work, unit=unit)

    def _run_on(
        self, executor: Executor, function: Task[_T], shared: Any, tasks: Sequence[Any]
    ) -> list[_T]:
        futures, threads = [], count_threads(self._n_jobs, 0)  # the executor fills the cores itself
        try:
            for task in tasks:
                futures.append(executor.submit(_run_remotely, function, shared, task, threads))
            pending = set(futures)
            while pending:
                done, pending = wait(pending, _TICK, FIRST_EXCEPTION)
                for future in done:
                    future.result()
                    self.progress.finish_task()
                self.progress.wait()
            return [future.result() for future in futures]
        finally:
            for future in futures:
                future.cancel()


def _run_remotely(function: Task[_T], shared: Any, task: Any, threads: int) -> _T:
    with ThreadPool(threads) as pool:
        return function(shared.content if isinstance(shared, Payload) else shared, task, pool)


def _is_dask(executor: Executor) -> bool:
    return is_instance(executor, "distributed.cfexecutor", "ClientExecutor")


def _send_once(executor: Any, shared: Any) -> Any:
    """Return what stands for the shared data. On Dask, each worker then fetches one copy."""
    if not _is_dask(executor):
        return shared
    return send(executor._client, shared, **executor._kwargs)  # such as the workers it may use
