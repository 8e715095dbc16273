"""Stand-ins for NetworkX's checks and scores of partitions and covers."""

from collections.abc import Hashable, Iterable
from typing import Any

import networkx as nx
import numpy as np

from .._api.options import check_number, make_team
from .._convert.communities import NotAPartition, flatten, label_nodes
from .._convert.prepared import convert
from .._core.labels import rows_of
from .._core.objectives.modularity import modularity_problem
from .registry import stand_in

_Communities = Iterable[Iterable[Any]]


@stand_in
def is_partition(G: Any, communities: _Communities) -> bool:
    try:
        label_nodes(convert(G)._index, *flatten(communities))
    except NotAPartition:
        return False
    return True


@stand_in
def is_cover(G: Any, communities: _Communities) -> bool:
    graph = convert(G)
    positions = graph._index.find_all(flatten(communities)[0])
    return bool(np.bincount(positions[positions >= 0], minlength=len(graph)).all())


@stand_in
def modularity(
    G: Any, communities: _Communities, weight: Hashable | None = "weight", resolution: float = 1
) -> float:
    graph = convert(G, weight)
    labels = label_nodes(graph._index, *flatten(communities))
    network = graph._network(weight, "count", loops=True)
    with make_team(network.links.n_arcs) as team:
        return modularity_problem(network, check_number("resolution", resolution)).score(
            labels, team
        )


@stand_in
def partition_quality(G: Any, partition: _Communities) -> tuple[float, float]:
    graph = convert(G)
    labels = label_nodes(graph._index, *flatten(partition))
    arcs, n = graph._snapshot.arcs, len(graph)
    ways = 1 if arcs.directed else 2
    between = int(np.count_nonzero(labels[arcs.sources()] != labels[arcs.indices])) // ways
    inside = arcs.n_edges - between
    coverage = inside / arcs.n_edges
    if graph.is_multigraph():
        return coverage, -1.0
    pairs_between = (n * n - int((np.bincount(labels) ** 2).sum())) // ways
    return coverage, (inside + pairs_between - between) / (n * (n - 1) // ways)


@stand_in
def overlapping_modularity(
    G: Any, communities: _Communities, *, weight: Hashable | None = "weight", resolution: float = 1
) -> float:
    from scipy.sparse import csr_array

    graph = convert(G, weight)
    members, offsets = flatten(communities)
    if not is_cover(graph, [members]):
        raise nx.NetworkXError("`communities` is not a valid cover of the nodes of G")
    nodes = graph._index.require_all(members)
    network = graph._network(weight, "count", loops=True)
    loops = network.loop_weights()
    degrees = network.links.strengths() + 2 * loops
    if not (total := degrees.sum()):
        return 0.0
    # shares[v, c] is 1 / (the number of communities that v is in), for each of them.
    labels = rows_of(offsets)
    shares = csr_array((np.ones(len(nodes)), (nodes, labels)))
    shares.data = np.repeat(1 / np.bincount(nodes), np.diff(shares.indptr))
    inside = ((network.links.to_scipy() @ shares) * shares).sum() + 2 * (loops @ shares**2).sum()
    expected = ((degrees @ shares / total) ** 2).sum()
    return float(inside / total - check_number("resolution", resolution) * expected)
