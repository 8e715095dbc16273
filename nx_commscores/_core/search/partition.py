"""A partition under search: labels, each community's totals, and the labels not in use."""

from typing import NamedTuple

import numpy as np

from ..graph import Indices, Record, Records
from ..labels import singletons
from ..runtime.jit import helper
from ..runtime.threads import Team
from ..totals import Level, add_part, community_totals, singleton_totals


class Partition(NamedTuple):
    labels: Indices
    totals: Records  # by label; there are as many labels as nodes
    vacant: Indices  # a stack of labels, with its height in the last cell


def make_partition(level: Level, labels: Indices | None, team: Team) -> Partition:
    """Start from a copy of the labels, or from singletons."""
    n = level.graph.n_nodes
    vacant = np.zeros(n + 1, np.uint32)
    if labels is None:
        return Partition(singletons(n), singleton_totals(level), vacant)
    totals = community_totals(level, labels, n, team)
    unused = np.flatnonzero(totals["members"] == 0)
    vacant[: len(unused)] = unused[::-1]
    vacant[-1] = len(unused)
    return Partition(labels.copy(), totals, vacant)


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
