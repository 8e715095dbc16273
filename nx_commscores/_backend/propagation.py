"""Stand in for NetworkX's label propagation."""

from collections.abc import Hashable, Iterator, ValuesView
from typing import Any

import numpy as np

from .._calls.options import make_rng
from .._convert.answers import as_sets
from .._convert.graphs.reading import convert
from .._convert.prepared.input_graph import InputGraph
from .._core.classic.propagation import Ties, colour_order, make_voting_graph, propagate
from .._core.graph import Indices
from .._core.labels import renumber
from .._core.search.sweeps import MAX_SWEEPS
from .registry import BAD_WEIGHTS, OTHER_STREAM, SAME, hand_back_or_warn, stand_in

_IN_RANDOM_ORDER = (
    f"{OTHER_STREAM} It stops after {MAX_SWEEPS:,} sweeps at the latest. {BAD_WEIGHTS}"
)


def _communities(graph: InputGraph, labels: Indices) -> list[set[Any]]:
    return as_sets(graph, renumber(labels, largest_first=False))


def _in_random_order(
    G: Any, weight: Hashable | None, seed: Any, *, is_fast: bool
) -> Iterator[set[Any]]:
    graph = convert(G, weight)
    network = graph.network(weight, "count" if is_fast else "binary", loops=True)
    weights = graph.arcs_with(weight).weights
    unweighted = None if weights is None or weights.all() else graph.network(None, loops=True)
    ties = Ties.RANDOM if is_fast else Ties.KEEP_OR_RANDOM
    voting = make_voting_graph(network, unweighted, both_ways=is_fast)
    labels, has_settled = propagate(voting, None, ties, make_rng(seed))
    if not has_settled:
        hand_back_or_warn(f"Label propagation was stopped after {MAX_SWEEPS:,} sweeps, unsettled.")
    return (community for community in _communities(graph, labels))


@stand_in(SAME, setting="label_propagation_min_edges", asks_direction=True)
def label_propagation_communities(G: Any) -> ValuesView[set[Any]]:
    graph = convert(G)
    network, arcs = graph.network(None, loops=True), graph.arcs
    degrees = np.diff(arcs.indptr).astype(np.int64)
    if arcs.n_loops:  # a loop adds 2 to NetworkX's degree
        degrees += np.bincount(arcs.indices[arcs.indices == arcs.sources()], minlength=len(graph))
    voting = make_voting_graph(network, None, both_ways=False)
    order = colour_order(network.links, degrees)
    labels, _ = propagate(voting, order, Ties.KEEP_OR_HIGHEST, np.random.default_rng(0))
    return dict(enumerate(_communities(graph, labels))).values()


@stand_in(_IN_RANDOM_ORDER, setting="label_propagation_min_edges")
def asyn_lpa_communities(
    G: Any, weight: Hashable | None = None, seed: Any = None
) -> Iterator[set[Any]]:
    return _in_random_order(G, weight, seed, is_fast=False)


@stand_in(_IN_RANDOM_ORDER, setting="label_propagation_min_edges")
def fast_label_propagation_communities(
    G: Any, *, weight: Hashable | None = None, seed: Any = None
) -> Iterator[set[Any]]:
    return _in_random_order(G, weight, seed, is_fast=True)
