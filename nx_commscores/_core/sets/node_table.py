"""Number a few of a graph's nodes with a hash table, in place of an array over all of them."""

from typing import NamedTuple

import numpy as np

from ..graph import Indices
from ..runtime.jit import helper, int64, uint64


class NodeTable(NamedTuple):
    keys: Indices  # node + 1, or 0 where free
    numbers: Indices


def make_table(capacity: int) -> NodeTable:
    size = 4 * capacity + 8
    return NodeTable(np.empty(size, np.uint32), np.empty(size, np.uint32))


@helper
def cleared(table: NodeTable, capacity: int) -> NodeTable:
    """Return an empty table in the first part of the memory, so that a small set clears little."""
    size = 4 * capacity + 8
    for slot in range(size):
        table.keys[slot] = 0
    return NodeTable(table.keys[:size], table.numbers[:size])


@helper
def _slot(table: NodeTable, node: int) -> int:
    scrambled = uint64((int64(node) * 2654435761) & 0xFFFFFFFF)
    slot = scrambled * uint64(min(len(table.keys), 0xFFFFFFFF)) >> uint64(32)
    while table.keys[slot] != 0 and table.keys[slot] != node + 1:
        slot = slot + uint64(1) if int64(slot) + 1 < len(table.keys) else uint64(0)
    return slot


@helper
def number_of(table: NodeTable, node: int) -> int:
    """Return the node's number, or -1."""
    slot = _slot(table, node)
    return int64(table.numbers[slot]) if table.keys[slot] else -1


@helper
def number_or_add(table: NodeTable, node: int, new_number: int) -> int:
    slot = _slot(table, node)
    if table.keys[slot] == 0:
        table.keys[slot], table.numbers[slot] = node + 1, new_number
    return int64(table.numbers[slot])
