"""Read the communities that a picture shows."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._convert.communities.arrays import read_named_sets
from .._convert.graphs.networks import read_graph
from .._convert.prepared.input_graph import InputGraph
from .._convert.rules import Rules
from .._core.graph import Counts, Floats, Indices, SimpleNetwork, from_scipy
from .._core.labels import NO_LABEL, NodeSets, places_in
from .._core.runtime.threads import ThreadPool
from .._core.search.aggregation import community_graph
from .._core.totals import inside_links


class Scene(NamedTuple):
    """Hold what a picture shows. Communities are numbered from the largest down."""

    graph: InputGraph
    network: SimpleNetwork
    nodes: Counts  # those that are in a community
    labels: Indices  # for each of those
    names: list[Any]  # the caller's label for each community
    full_sizes: Counts  # by community, with the members that are shown in another community
    matrix: Any  # of the edges between the nodes
    second_labels: Indices  # for each node, its largest other community or NO_LABEL

    @property
    def sizes(self) -> Counts:
        return np.bincount(self.labels)

    def inside_weights(self) -> Floats:
        """Return the weight of each node's edges into its own community."""
        return inside_links(from_scipy(self.matrix), self.labels, ThreadPool())

    def links(self) -> Any:
        """Return a sparse matrix of the weight between each two communities."""
        return community_graph(from_scipy(self.matrix), self.labels, ThreadPool()).to_scipy()


def read_scene(G: Any, communities: Any, weight: Hashable | None, rules: Rules) -> Scene:
    """Return the scene. A node that is in several communities is shown in the smallest."""
    graph, network, _ = read_graph(G, weight, rules)
    sets, names = read_named_sets(graph.index, communities, is_partition=True)
    return make_scene(graph, network, sets, names)


def make_scene(
    graph: InputGraph, network: SimpleNetwork, sets: NodeSets, names: Sequence[Any]
) -> Scene:
    by_size = np.argsort(sets.sizes(), kind="stable")
    ranks, entry_ranks = np.full(len(graph), NO_LABEL), places_in(by_size)[sets.owners()]
    np.minimum.at(ranks, sets.members, entry_ranks)
    nodes = np.flatnonzero(ranks != NO_LABEL)
    owners = by_size[ranks[nodes]]
    sizes = np.bincount(owners, minlength=sets.n_sets)
    order = np.argsort(-sizes, kind="stable")
    labels = places_in(order)
    shown = [names[owner] for owner in order[: np.count_nonzero(sizes)].tolist()]
    full_sizes, matrix = sets.sizes()[order[: len(shown)]], network.links.to_scipy()
    if len(nodes) < len(graph):
        matrix = matrix[nodes][:, nodes]
    largest = np.full(len(graph), NO_LABEL)
    is_other = (ranks[sets.members] != entry_ranks) & (sizes[sets.owners()] > 0)
    np.minimum.at(largest, sets.members[is_other], labels[sets.owners()[is_other]])
    return Scene(graph, network, nodes, labels[owners], shown, full_sizes, matrix, largest[nodes])
