"""Hold a partition under search: its labels, each community's totals, and unused labels."""

from typing import NamedTuple

import numpy as np

from ..graph import Indices, Record, Records
from ..labels import singletons
from ..runtime.jit import helper, kernel
from ..totals import Level, LinkWeights, add_part, add_up_totals, empty_totals, singleton_totals


class Partition(NamedTuple):
    labels: Indices
    totals: Records  # by label; there are as many labels as nodes
    vacant: Indices  # a stack of labels, with its height in the last cell


def lone_partition(level: Level) -> Partition:
    n = level.graph.n_nodes
    return Partition(singletons(n), singleton_totals(level), np.zeros(n + 1, np.uint32))


def make_partition(level: Level, labels: Indices, links: LinkWeights) -> Partition:
    """Start from a copy of the labels."""
    n = level.graph.n_nodes
    partition = Partition(labels.copy(), empty_totals(n), np.zeros(n + 1, np.uint32))
    add_up_totals(level.nodes, labels, links.inside, partition.totals)
    _stack_vacant_labels(partition)
    return partition


@kernel
def _stack_vacant_labels(partition: Partition) -> None:
    height = 0
    for label in range(len(partition.labels) - 1, -1, -1):
        partition.vacant[height] = label
        height += partition.totals[label]["members"] == 0
    partition.vacant[-1] = height


@helper
def take_vacant_label(partition: Partition) -> int:
    partition.vacant[-1] -= 1
    return partition.vacant[partition.vacant[-1]]


@helper
def relabel(
    partition: Partition, node: int, part: Record, target: int, to_own: float, to_target: float
) -> None:
    """Move a node, given its totals and the weight of its edges into the two communities."""
    own = partition.labels[node]
    partition.labels[node] = target
    add_part(partition.totals[target], part, to_target, 1)
    left = partition.totals[own]
    add_part(left, part, to_own, -1)
    if left["members"] == 0:
        left["size"] = left["inside"] = left["volume"] = 0.0  # drop the rounding errors
        partition.vacant[partition.vacant[-1]] = own
        partition.vacant[-1] += 1
