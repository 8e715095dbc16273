"""Find a partition's totals and connected parts by passes over the shards."""

from typing import cast

import numpy as np

from .._core.arcs import arcs_from_edges
from .._core.graph import Indices, Records, make_graph
from .._core.labels import NO_LABEL, count_labels, find_components, singletons
from .._core.totals import Level, add_up_totals, empty_totals
from . import shard
from .graph import ShardedGraph


def community_totals(level: Level, labels: Indices) -> Records:
    links = cast(ShardedGraph, level.graph).by_node(shard.inside_links, 0.0, labels)
    totals = empty_totals(count_labels(labels))
    add_up_totals(level.nodes, labels, links, totals)
    return totals


def connected_parts(graph: ShardedGraph, labels: Indices) -> Indices:
    """Split communities into their connected parts, which at least double with each pass."""
    parts = singletons(graph.n_nodes)
    while count_labels(parts) > count_labels(labels):
        bridges = graph.by_node(shard.find_bridges, NO_LABEL, labels, parts)
        ends = np.column_stack([parts, bridges])[bridges != NO_LABEL]
        if not len(ends):
            break
        joins = arcs_from_edges(count_labels(parts), ends, None, directed=False)
        parts = find_components(make_graph(joins.indptr, joins.indices)).take(parts)
    return parts
