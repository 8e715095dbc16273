"""Draw in kernels the very numbers that Python's `random.Random` would."""

from collections.abc import Callable
from random import Random
from typing import Any, NamedTuple, Self

import numpy as np

from ..graph import Counts, Indices
from .jit import helper, int64, kernel

_MAX_VALUES = 1 << 14  # Leaving draws the used ones again, so keep a refill short.
RAN_OUT = -1


class RandomBits(NamedTuple):
    """Hold a stretch of the generator's output, 32 bits at a time."""

    values: Indices
    n_used: Counts  # a single cell


class PythonRandomStream:
    """Feed kernels random bits, and leave the generator as if that had made the draws."""

    def __init__(self, generator: Random, usual_draws: int) -> None:
        self._generator = generator
        length = min(2 * usual_draws + 8, _MAX_VALUES)
        self._bits = RandomBits(np.empty(length, np.uint32), np.zeros(1, np.int64))

    def __enter__(self) -> Self:
        self._refill()
        return self

    def __exit__(self, *_: object) -> None:
        self._generator.setstate(self._state)
        self._generator.getrandbits(32 * int(self._bits.n_used[0]))

    def run(self, steps: Callable[..., int], count: int, *arguments: Any) -> None:
        """Call steps(*arguments, bits, done), which says how many are then done, until all are."""
        done = 0
        while done < count:
            if self._bits.n_used[0] == len(self._bits.values):
                self._refill()
            done = steps(*arguments, self._bits, done)

    def shuffled(self, count: int) -> Indices:
        order = np.arange(count, dtype=np.uint32)
        self.run(_shuffle_some, count - 1, order)
        return order

    def _refill(self) -> None:
        values, n_used = self._bits
        self._state, n_used[0] = self._generator.getstate(), 0
        bits = self._generator.getrandbits(8 * values.nbytes)
        values[:] = np.frombuffer(bits.to_bytes(values.nbytes, "little"), "<u4")


@helper
def draw_below(random_bits: RandomBits, bound: int) -> int:
    """Draw as `randrange` does. After RAN_OUT, the same draw goes on with new bits."""
    spare_bits = 32
    while bound >> (32 - spare_bits):
        spare_bits -= 1
    while random_bits.n_used[0] < len(random_bits.values):
        number = int64(random_bits.values[random_bits.n_used[0]]) >> spare_bits
        random_bits.n_used[0] += 1
        if number < bound:
            return number
    return RAN_OUT


@kernel
def _shuffle_some(order: Indices, random_bits: RandomBits, done: int) -> int:
    for last in range(len(order) - 1 - done, 0, -1):
        other = draw_below(random_bits, last + 1)
        if other == RAN_OUT:
            break
        order[last], order[other] = order[other], order[last]
        done += 1
    return done
