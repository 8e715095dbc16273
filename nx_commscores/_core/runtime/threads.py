"""Share out work among threads, so that the result is the same for any number of them."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Executor, Future
from contextlib import suppress
from itertools import pairwise
from threading import Event
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

_T = TypeVar("_T")
Task = Callable[[Any, Any, "ThreadPool"], _T]

# Arcs per kernel call: enough to pay for waking a thread, few enough to share out evenly.
SPAN_WORK = 1 << 17


def spans(offsets: NDArray[Any], work: int = SPAN_WORK) -> list[slice]:
    """Cut items into runs of about `work`, given the running total of their costs from 0."""
    if offsets[-1] <= work:
        return [slice(0, len(offsets) - 1)] if len(offsets) > 1 else []
    marks = np.arange(work, int(offsets[-1]), work).astype(offsets.dtype)
    cuts = {0, *np.searchsorted(offsets, marks).tolist(), len(offsets) - 1}
    return [slice(start, stop) for start, stop in pairwise(sorted(cuts))]


def even_spans(count: int, size: int) -> list[slice]:
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


class ThreadPool:
    """Hold one call's threads, the caller's included. A global pool would hang after a fork."""

    def __init__(
        self,
        n_threads: int = 1,
        cancelled: Event | None = None,
        on_step: Callable[[], object] = lambda: None,
    ) -> None:
        self.n_threads = n_threads
        self._on_step = on_step
        self._cancelled = cancelled or Event()
        self._executor: Executor | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        if error_type is not None:
            self._cancelled.set()
        if self._executor is not None:
            self._executor.shutdown()

    def split(self, parts: int) -> "ThreadPool":
        """Return a pool for one of `parts` jobs that run side by side. It stops with this one."""
        return ThreadPool(max(self.n_threads // parts, 1), self._cancelled, self._on_step)

    def checkpoint(self) -> None:
        """Stop if the call was cancelled, and else report a step. Call it between kernels."""
        if self._cancelled.is_set():
            raise CancelledError
        self._on_step()

    def map(self, function: Callable[[int, Any], _T], items: Sequence[Any]) -> list[_T]:
        """Return `function(thread, item)` for each item, where `thread` is the thread's number."""
        if len(items) == 1:  # as for every step on a small graph
            self.checkpoint()
            return [function(0, items[0])]
        results: list[Any] = [None] * len(items)
        pending = iter(list(enumerate(items)))

        def work(thread: int) -> None:
            for position, item in pending:
                self.checkpoint()
                results[position] = function(thread, item)

        helpers = self._start_helpers(work, min(self.n_threads, len(items)) - 1)
        with suppress(CancelledError):  # the helper that cancelled us has the real error
            work(0)
        for future in helpers:
            with suppress(CancelledError):
                if not future.cancel():
                    future.result()
        self.checkpoint()
        return results

    def run_tasks(
        self, function: Task[_T], shared: Any, tasks: Sequence[Any], *, work: int, unit: str
    ) -> list[_T]:
        """Return `function(shared, task, pool)` for each task. Each gets a share of the threads.

        The pool of a public call may use an executor instead, so all three must pickle. It also
        reads `work`, the arcs of all the tasks, and `unit`, their name in a progress bar.
        """

        def run_one(_: int, task: Any) -> _T:
            with self.split(len(tasks)) as share:
                return function(shared, task, share)

        return self.map(run_one, tasks)

    def map_spans(
        self, kernel: Callable[..., Any], pieces: list[slice], *args: Any, scratch: Any = None
    ) -> None:
        """Call `kernel(*args, start, stop)` for each piece, side by side.

        If `scratch` is given, each thread calls it once, and passes its result before `start`.
        """
        own: Any = defaultdict(lambda: () if scratch is None else (scratch(),))
        self.map(lambda thread, span: kernel(*args, *own[thread], span.start, span.stop), pieces)

    def _start_helpers(self, work: Callable[[int], None], count: int) -> list[Future[None]]:
        """Start as many as can be had. Once the main thread has ended, Python allows none."""
        helpers: list[Future[None]] = []
        try:
            for thread in range(1, count + 1):
                if self._executor is None:
                    from concurrent.futures import ThreadPoolExecutor

                    self._executor = ThreadPoolExecutor(self.n_threads - 1)
                helpers.append(self._executor.submit(work, thread))
        except RuntimeError:
            if self._executor is not None:
                self._executor.shutdown()  # waits for a job that was queued before the error
        return helpers
