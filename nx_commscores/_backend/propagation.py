"""Stand-ins for NetworkX's label propagation."""

from collections.abc import Hashable, Iterator, ValuesView
from typing import Any

import numpy as np

from .._api.options import make_rng
from .._convert.answers import as_sets
from .._convert.prepared import PreparedGraph, convert
from .._core.graph import Indices
from .._core.labels import renumber
from .._core.propagation import Ballot, Ties, colour_order, propagate
from .registry import stand_in


def _communities(graph: PreparedGraph, labels: Indices) -> list[set[Any]]:
    return as_sets(graph, renumber(labels, largest_first=False))


def _in_random_order(
    graph: PreparedGraph, ballot: Ballot, ties: Ties, seed: Any
) -> Iterator[set[Any]]:
    rng = make_rng(seed)
    labels = propagate(ballot, None, ties, rng)
    return (community for community in _communities(graph, labels))


@stand_in
def label_propagation_communities(G: Any) -> ValuesView[set[Any]]:
    graph = convert(G)
    network, arcs = graph._network(None, loops=True), graph._snapshot.arcs
    degrees = np.diff(arcs.indptr).astype(np.int64)
    if arcs.oddities[0]:  # a loop adds 2 to NetworkX's degree
        degrees += np.bincount(arcs.indices[arcs.indices == arcs.sources()], minlength=len(graph))
    ballot = Ballot(network.links, network.links, network.loop_weights())
    order = colour_order(network.links, degrees)
    labels = propagate(ballot, order, Ties.KEEP_OR_HIGHEST, np.random.default_rng(0))
    return dict(enumerate(_communities(graph, labels))).values()


@stand_in
def asyn_lpa_communities(
    G: Any, weight: Hashable | None = None, seed: Any = None
) -> Iterator[set[Any]]:
    graph = convert(G, weight)
    network = graph._network(weight, loops=True)
    ballot = Ballot(network.arcs, network.links, network.loop_weights())
    return _in_random_order(graph, ballot, Ties.KEEP_OR_RANDOM, seed)


@stand_in
def fast_label_propagation_communities(
    G: Any, *, weight: Hashable | None = None, seed: Any = None
) -> Iterator[set[Any]]:
    graph = convert(G, weight)
    network = graph._network(weight, "count", loops=True)
    ballot = Ballot(network.links, network.links, network.loop_weights() * (1 + network.directed))
    return _in_random_order(graph, ballot, Ties.RANDOM, seed)
