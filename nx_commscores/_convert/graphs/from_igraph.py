"""Read igraph graphs, without importing igraph."""

from array import array
from collections.abc import Hashable, Iterable
from dataclasses import replace
from functools import reduce
from math import isnan
from operator import iadd
from typing import Any

import numpy as np

from ..._core.arcs import check_size
from ..._core.runtime.garbage_collector import collector_paused
from ..prepared.input_graph import InputGraph, place_edges
from ..prepared.weights import Weights, read_weights


def read_igraph(
    graph: Any, weight: Hashable | None, values: Iterable[Any] | None = None
) -> InputGraph:
    """Convert an igraph graph. `values`, one per edge, stand in for the attribute `weight`."""
    n, n_edges, directed = graph.vcount(), graph.ecount(), graph.is_directed()
    check_size(n, 2 * n_edges)
    is_attribute = values is None
    if is_attribute and weight in graph.es.attributes():
        values = graph.es[weight]

    weights = Weights()
    if values is not None:
        values = values if isinstance(values, list) else list(values)
        if len(values) != n_edges:
            raise ValueError(f"There are {len(values)} weights for {n_edges} edges.")
        # In an attribute, None is igraph's way to say that an edge has no value.
        weights = read_weights(values, lambda edge: graph.es[edge].tuple, is_attribute)
    report = weights.report
    if report.fault and any(isinstance(value, float) and isnan(value) for value in values or ()):
        report = replace(report, fault=f"{report.fault} {_explain_nan(weight, is_attribute)}")
    with collector_paused():
        # This flattens the pairs in little more than half the time of np.fromiter.
        ends = np.asarray(array("I", reduce(iadd, graph.get_edgelist(), [])), np.uint32)
    arcs, integers = place_edges(n, ends.reshape(-1, 2), weights, directed)
    converted = InputGraph("igraph", arcs, range(n), arcs.has_repeats, weight, report)
    return replace(converted, integers=integers, igraph=graph, igraph_weights=weights.floats)


def _explain_nan(weight: Hashable | None, is_attribute: bool) -> str:
    weights = f"g.es[{weight!r}]" if is_attribute else "weights"
    return (
        "igraph marks the values that are missing from a file with NaN. Fill them with "
        f"{weights} = np.nan_to_num({weights}, nan=1).tolist()."
    )
