"""Reading igraph graphs, without importing igraph."""

import sys
from collections.abc import Hashable, Iterable
from itertools import chain
from typing import Any

import numpy as np

from .._core.arcs import arcs_from_edges, check_size
from .collector import collector_paused
from .snapshot import Snapshot
from .weights import WeightReport, read_weights


def is_igraph(value: object, class_name: str = "Graph") -> bool:
    return isinstance(value, getattr(sys.modules.get("igraph"), class_name, ()))


def read_igraph(
    graph: Any, weight: Hashable | None, values: Iterable[Any] | None = None
) -> Snapshot:
    """`values`, one per edge, stand in for the attribute `weight`."""
    n, n_edges, directed = graph.vcount(), graph.ecount(), graph.is_directed()
    check_size(n, 2 * n_edges)
    is_attribute = values is None
    if is_attribute and weight in graph.es.attributes():
        values = graph.es[weight]

    weights, report = None, WeightReport()
    if values is not None:
        values = values if isinstance(values, list) else list(values)
        if len(values) != n_edges:
            raise ValueError(f"There are {len(values)} weights for {n_edges} edges.")
        # In an attribute, None is igraph's way to say that an edge has no value.
        weights, report = read_weights(values, lambda edge: graph.es[edge].tuple, is_attribute)
    with collector_paused():
        ends = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.uint32, 2 * n_edges)
    arcs = arcs_from_edges(n, ends.reshape(-1, 2), weights, directed)
    return Snapshot("igraph", arcs, range(n), arcs.oddities[1] > 0, weight, report, graph, weights)
