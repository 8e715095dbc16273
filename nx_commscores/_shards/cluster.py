"""Run one call's tasks on a Dask cluster.

All data goes there as tasks, never by `scatter`, so that Dask can make again whatever is lost with
a worker.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import count
from traceback import clear_frames
from types import TracebackType
from typing import Any, Self
from uuid import uuid4
from weakref import WeakSet

import dask
from distributed import get_client

from .._convert.payload import free_worker_thread, send


def find_client() -> Any:
    try:
        return get_client()
    except ValueError:
        raise ValueError(
            "A Dask frame is read on a cluster, but no client is running. Start one with "
            "distributed.Client(...), or, if the graph fits this machine, pass frame.compute()."
        ) from None


class Cluster:
    """Submit a call's tasks, and drop them if the call fails or is interrupted."""

    def __init__(self, client: Any) -> None:
        self.client = client
        self._mark, self._numbers = uuid4().hex, count()
        self._futures: WeakSet[Any] = WeakSet()

    def __enter__(self) -> Self:
        self._waiting = free_worker_thread()
        self._waiting.__enter__()
        return self

    def __exit__(self, _: object, __: object, traceback: TracebackType | None) -> None:
        """Release the futures that a traceback keeps alive.

        `Client.cancel` would not do: given a task that others depend on, it can break the
        connection.
        """
        if traceback is not None:
            for future in list(self._futures):
                future.release()
            clear_frames(traceback)  # for one whose `submit` never returned
        self._waiting.__exit__(None, None, None)

    def defer(self, function: Callable[..., Any], *args: Any) -> Any:
        """Return a step of a computation, whose result is dropped once it has been used."""
        return dask.delayed(function)(*args, dask_key_name=self._key(function.__name__))

    def start(self, deferred: Iterable[Any]) -> list[Any]:
        return list(map(self._watch, self.client.compute(list(deferred), optimize_graph=False)))

    def compute(self, deferred: Iterable[Any]) -> list[Any]:
        return self.client.gather(self.start(deferred))

    def send(self, content: Any, beside: Sequence[str] = ()) -> Any:
        """Return the future of a payload."""
        return self._watch(send(self.client, content, key=self._key("send"), **_placed(beside)))

    def holders(self, futures: list[Any]) -> list[tuple[str, ...]]:
        held = self.client.who_has(futures)
        return [tuple(held.get(future.key, ())) for future in futures]

    def map(
        self, function: Callable[..., Any], rows: list[Any], name: str = "", **options: Any
    ) -> list[Any]:
        """Start `function(*row)` for each row."""
        keys = [self._key(name or function.__name__) for _ in rows]
        started = self.client.map(function, *zip(*rows, strict=True), key=keys, **options)
        return list(map(self._watch, started))

    def map_beside(self, function: Callable[..., Any], rows: list[Any], name: str) -> list[Any]:
        """Start `function(*row)` for each row, where its first item is.

        Dask would rather move each shard to the labels, which are larger, than the labels once to
        all the shards.
        """
        numbers_by_holders, futures = defaultdict(list), dict[int, Any]()
        for number, workers in enumerate(self.holders([row[0] for row in rows])):
            numbers_by_holders[workers].append(number)
        for workers, numbers in numbers_by_holders.items():
            started = self.map(function, [rows[at] for at in numbers], name, **_placed(workers))
            futures.update(zip(numbers, started, strict=True))
        return [futures[number] for number in range(len(rows))]

    def _watch(self, future: Any) -> Any:
        self._futures.add(future)
        return future

    def _key(self, name: str) -> tuple[str, int]:
        return f"{name.lstrip('_')}-{self._mark}", next(self._numbers)


def _placed(workers: Sequence[str]) -> dict[str, Any]:
    return {"workers": list(workers), "allow_other_workers": True} if workers else {}
