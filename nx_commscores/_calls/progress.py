"""Show the progress bar of a call."""

from threading import Lock
from typing import Any, Self


class Progress:
    """It counts finished tasks. No search knows its length, so a lone task counts its steps.

    It may be entered several times over, and then all the work shares one bar.
    """

    def __init__(self, is_shown: bool) -> None:
        self._is_shown = is_shown
        self._bar: Any = None
        self._depth = self._steps = 0
        self._lock = Lock()

    def __enter__(self) -> Self:
        self._depth += 1
        return self

    def __exit__(self, *_: object) -> None:
        self._depth -= 1
        if self._bar is not None and not self._depth:
            self._bar.close()
            self._bar, self._steps = None, 0

    def expect(self, tasks: int, unit: str) -> None:
        if not self._is_shown:
            return
        from tqdm.auto import tqdm

        if self._bar is None:
            is_lone = tasks == 1 and self._depth == 1
            self._bar = tqdm(unit=" steps") if is_lone else tqdm(total=tasks, unit=unit)
            self._bar.miniters, self._bar.dynamic_miniters = 0, False
        else:
            self._bar.total += tasks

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
