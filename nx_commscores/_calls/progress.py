"""Show the progress bar of a call."""

from threading import Lock
from typing import Any


class Progress:
    """Count finished tasks. No search knows its length, so a lone task counts its steps.

    Successive tasks of one kind share a bar.
    """

    def __init__(self, is_shown: bool) -> None:
        self._is_shown = is_shown
        self._bar: Any = None
        self._unit, self._steps = "", 0
        self._lock = Lock()

    def expect(self, tasks: int, unit: str) -> None:
        if not self._is_shown:
            return
        from tqdm.auto import tqdm

        if unit != self._unit:
            self.close()
            self._bar = tqdm(unit=" steps") if tasks == 1 else tqdm(total=tasks, unit=unit)
            self._bar.miniters, self._bar.dynamic_miniters = 0, False
            self._unit, self._steps = unit, 0
        elif self._bar.total is not None:
            self._bar.total += tasks

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def step(self) -> None:
        if self._bar is None:
            return
        with self._lock:
            self._steps += 1
            if self._bar.total is not None:
                self._bar.set_postfix_str(f"{self._steps:,} steps", refresh=False)
            self._bar.update(self._bar.total is None)

    def wait(self) -> None:
        """Keep the clock running while the work is done in another process."""
        if self._bar is not None:
            self._bar.refresh()

    def finish_task(self) -> None:
        if self._bar is not None:
            with self._lock:
                self._bar.update()
