"""Send data to a Dask cluster, and wait for it, without importing Dask."""

import sys
import warnings
from contextlib import AbstractContextManager, nullcontext, suppress
from importlib import import_module
from pickle import PickleBuffer
from typing import Any


class Payload:
    """A Payload keeps Dask from searching its content for tasks, and tells it the size.

    Dask goes by that size when it places tasks, and when it spills to disk.
    """

    def __init__(self, content: Any) -> None:
        self.content = content
        arrays: list[PickleBuffer] = []  # which are not copied
        rest = import_module("cloudpickle").dumps(content, 5, buffer_callback=arrays.append)
        self._size = len(rest) + sum(array.raw().nbytes for array in arrays)

    def __sizeof__(self) -> int:
        return self._size

    def arrive(self) -> "Payload":
        return self


def send(client: Any, content: Any, **options: Any) -> Any:
    """Return the future of a payload, which each worker fetches once and then keeps.

    Scattered data would be lost with the last worker that holds it; a task is run again.
    """
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        return client.submit(Payload.arrive, Payload(content), **options | {"pure": False})


def free_worker_thread() -> AbstractContextManager[Any]:
    """Within a Dask task, let its worker run other tasks. They may be those that it waits for."""
    if (distributed := sys.modules.get("distributed")) is not None:
        with suppress(ValueError):  # this is no task
            distributed.get_worker()
            return distributed.worker_client()
    return nullcontext()
