"""Stand in for NetworkX's checks and scores of partitions and covers."""

from collections.abc import Hashable, Iterable
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

from .._calls import sharded
from .._calls.options import check_number, make_thread_pool
from .._convert.communities.arrays import label_nodes, locate, require_members
from .._convert.communities.parsed import ParsedCommunities
from .._convert.communities.recognise import parse_communities
from .._convert.graphs.reading import convert, node_index
from .._convert.libraries import is_igraph, is_on_cluster, vertex_names
from .._convert.prepared.nodes import NodeIndex
from .._convert.rules import RULES
from .._convert.values import is_collection
from .._core.graph import Floats, sparse_matrix
from .._core.methods.modularity import Louvain, modularity_problem
from ..exceptions import NotAPartition
from .registry import BAD_WEIGHTS, SAME, stand_in

_Communities = Iterable[Iterable[Any]]


def _read(index: NodeIndex, communities: Any, literal: bool = False) -> ParsedCommunities:
    """Parse any of our forms, but NetworkX's first: to it a string or a dict is a collection."""
    if isinstance(communities, dict):
        if all(is_collection(type(key)) and key not in index for key in communities):
            communities = list(communities)
    elif isinstance(communities, list | tuple | set) and str in set(map(type, communities)):
        spelt = [list(item) if isinstance(item, str) else item for item in communities]
        letters = "".join(item for item in communities if isinstance(item, str))
        if all(letter in index for letter in letters):
            communities = spelt
    return parse_communities(communities, index, is_partition=True, literal=literal)


def _covers(index: NodeIndex, parsed: ParsedCommunities) -> bool:
    positions = locate(index, parsed)
    return bool(np.bincount(positions[positions >= 0], minlength=len(index)).all())


@stand_in(SAME)
def is_partition(G: Any, communities: _Communities) -> bool:
    index = node_index(G)
    try:
        label_nodes(index, _read(index, communities, literal=True))
    except NotAPartition:
        return False
    return True


@stand_in(SAME)
def is_cover(G: Any, communities: _Communities) -> bool:
    index = node_index(G)
    try:
        return _covers(index, _read(index, communities, literal=True))
    except NotAPartition:  # labels, but not one for each node
        return False


@stand_in(f"A graph without weight scores 0, as from NetworkX 3.7 on. {BAD_WEIGHTS}")
def modularity(
    G: Any, communities: _Communities, weight: Hashable | None = "weight", resolution: float = 1
) -> float:
    if is_on_cluster(G):
        method = Louvain(resolution=check_number("resolution", resolution))
        return sharded.evaluate(G, weight, RULES["modularity"], method, communities)
    graph = convert(G, weight)
    labels = label_nodes(graph.index, _read(graph.index, communities))
    network = graph.network(weight, "count", loops=True)
    problem = modularity_problem(network, check_number("resolution", resolution))
    with make_thread_pool(network.links.n_arcs) as pool:
        return problem.score(labels, pool)


@stand_in(SAME, asks_direction=True)
def partition_quality(G: Any, partition: _Communities) -> tuple[float, float]:
    graph = convert(G)
    labels = label_nodes(graph.index, _read(graph.index, partition))
    arcs, n = graph.arcs, len(graph)
    ways = 1 if arcs.directed else 2
    between = int(np.count_nonzero(labels[arcs.sources()] != labels[arcs.indices])) // ways
    inside = arcs.n_edges - between
    coverage = inside / arcs.n_edges
    if graph.multigraph:
        return coverage, -1.0
    pairs_between = (n * n - int((np.bincount(labels) ** 2).sum())) // ways
    return coverage, (inside + pairs_between - between) / (n * (n - 1) // ways)


@stand_in(f"An unknown node raises NodeNotFound, not KeyError. {BAD_WEIGHTS}", asks_direction=True)
def overlapping_modularity(
    G: Any, communities: _Communities, *, weight: Hashable | None = "weight", resolution: float = 1
) -> float:
    graph = convert(G, weight)
    parsed = _read(graph.index, communities, literal=True)
    if not _covers(graph.index, parsed):
        raise nx.NetworkXError("`communities` is not a valid cover of the nodes of G")
    nodes = require_members(graph.index, parsed)
    network = graph.network(weight, "count", loops=True)
    loops = network.loop_weights()
    degrees = network.links.strengths() + 2 * loops
    if not (total := degrees.sum()):
        return 0.0
    # shares[v, c] is 1 / (the number of communities that v is in), for each of them.
    shares = sparse_matrix(1.0, nodes, parsed.owners)
    shares.data = np.repeat(1 / np.bincount(nodes), np.diff(shares.indptr))
    inside = ((network.links.to_scipy() @ shares) * shares).sum() + 2 * (loops @ shares**2).sum()
    expected = ((degrees @ shares / total) ** 2).sum()
    return float(inside / total - check_number("resolution", resolution) * expected)


@stand_in(f"An unknown node raises NodeNotFound, not KeyError. {BAD_WEIGHTS}")
def constant_potts_model(
    G: Any,
    communities: _Communities,
    weight: Hashable | None = "weight",
    node_weight: Hashable | None = "node_weight",
    resolution: float = 1,
) -> float:
    """As in NetworkX, communities may overlap or leave nodes out, and a node pairs with itself."""
    graph, resolution = convert(G, weight), check_number("resolution", resolution)
    parsed = _read(graph.index, communities, literal=True)
    nodes = require_members(graph.index, parsed)
    network = graph.network(weight, "count", loops=True)
    members = sparse_matrix(1.0, nodes, parsed.owners, (len(graph), parsed.n_communities))
    sizes = _read_node_weights(G, node_weight, len(graph)) @ members
    members.data[:] = 1  # a node that is listed twice adds to the size twice, but not to the edges
    links = ((network.links.to_scipy() @ members) * members).sum() / 2
    inside = (links + (network.loop_weights() @ members).sum()) * network.unit
    return float(inside - resolution * (sizes @ sizes) / (1 if graph.directed else 2))


def _read_node_weights(G: Any, name: Hashable | None, n_nodes: int) -> Floats:
    if isinstance(G, nx.Graph):
        values = [data.get(name, 1) for data in G.nodes.values()]
    elif is_igraph(G):
        values = [1 if value is None else value for value in vertex_names(G, name) or [1] * n_nodes]
    elif name in (None, "node_weight"):
        values = [1] * n_nodes
    else:
        raise ValueError(f"A prepared graph, a matrix or a frame has no node attribute {name!r}.")
    if not all(isinstance(value, Real) for value in values):
        raise TypeError(f"The node attribute {name!r} must hold numbers.")
    return np.array(values, np.float64)
