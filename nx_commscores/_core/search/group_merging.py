"""Merging many communities at once, where every merge of two would lose."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..graph import Indices
from ..labels import compact, singletons
from ..totals import Level, Objective, values_of
from .multilevel import Optimiser


def merge_groups(objective: Objective, guide: Optimiser, level: Level) -> Indices:
    """Return the objective's best cut through the hierarchy that the guiding search builds."""
    n = level.graph.n_nodes
    labels = node_map = singletons(n)
    below: NDArray[Any] = values_of(objective, level.nodes)  # the best cut under each node
    for coarse, grouping, _ in guide.levels(level, None):
        values = values_of(objective, coarse.nodes)
        if (is_better := values > below).any():
            labels = compact(np.where(is_better.take(node_map), node_map + np.uint32(n), labels))
        node_map, below = grouping.take(node_map), np.bincount(grouping, np.maximum(values, below))
    return labels
