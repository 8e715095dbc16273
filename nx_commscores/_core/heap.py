"""Keep a binary heap in which equal keys leave in the order in which they came.

An item gets a new key by being pushed again. Whoever pops skips the entries that are out of date.
"""

from typing import NamedTuple

import numpy as np

from .graph import Counts, Floats
from .runtime.jit import helper, int64, uint64

_SIZE, _PUSHES = 0, 1


class Heap(NamedTuple):
    keys: Floats
    tags: Counts  # the number of the push, and in the lower half the item
    counters: Counts


def make_heap(most_pushes: int) -> Heap:
    return Heap(np.empty(most_pushes), np.empty(most_pushes, np.int64), np.zeros(2, np.int64))


@helper
def clear(heap: Heap) -> None:
    heap.counters[_SIZE] = heap.counters[_PUSHES] = 0


@helper
def is_empty(heap: Heap) -> bool:
    return heap.counters[_SIZE] == 0


@helper
def push(heap: Heap, key: float, item: int) -> None:
    _rise(heap, heap.counters[_SIZE], key, (heap.counters[_PUSHES] << 32) + int64(item))
    heap.counters[_SIZE] += 1
    heap.counters[_PUSHES] += 1


@helper
def pop(heap: Heap) -> tuple[float, int]:
    """Remove the entry with the lowest key, and return that key and its item."""
    keys, tags = heap.keys, heap.tags
    lowest, item = keys[0], tags[0] & 0xFFFFFFFF
    heap.counters[_SIZE] -= 1
    last, hole = heap.counters[_SIZE], 0
    while 2 * hole + 2 <= last:  # the hole sinks to the bottom, where the last entry mostly belongs
        left, right = uint64(2 * hole + 1), uint64(2 * hole + 2)
        child = 2 * hole + 1 + _precedes(keys[right], tags[right], keys[left], tags[left])
        keys[uint64(hole)], tags[uint64(hole)] = keys[uint64(child)], tags[uint64(child)]
        hole = child
    if hole < last:
        _rise(heap, hole, keys[last], tags[last])
    return lowest, item


@helper
def _precedes(key: float, tag: int, other_key: float, other_tag: int) -> bool:
    return (key < other_key) | ((key == other_key) & (tag < other_tag))


@helper
def _rise(heap: Heap, hole: int, key: float, tag: int) -> None:
    while hole > 0:
        parent = (hole - 1) >> 1
        if not _precedes(key, tag, heap.keys[parent], heap.tags[parent]):
            break
        heap.keys[hole], heap.tags[hole] = heap.keys[parent], heap.tags[parent]
        hole = parent
    heap.keys[hole], heap.tags[hole] = key, tag
