"""Stand in for NetworkX's clique percolation."""

from collections.abc import Iterable, Iterator
from itertools import chain
from math import ceil
from typing import Any

import networkx as nx
import numpy as np

from .._convert.graphs.reading import convert
from .._convert.prepared.nodes import NodeIndex
from .._core.classic.cliques import covering_cliques
from .._core.classic.percolation import percolate
from .._core.labels import NodeSets, offsets_from
from .registry import keep_the_call_if_one_shot, stand_in


@stand_in("The same communities as NetworkX's, in another order.", setting="k_clique_min_edges")
def k_clique_communities(
    G: Any, k: int, cliques: Iterable[Any] | None = None
) -> Iterator[frozenset[Any]]:
    if k < 2:
        raise nx.NetworkXError(f"k={k}, k must be greater than 1.")
    index, sets = _find_cliques(G, k) if cliques is None else _read_cliques(cliques, k)
    if sets.n_sets:
        yield from map(frozenset, index.label_sets(percolate(sets, ceil(k) - 1)))


def _find_cliques(G: Any, k: int) -> tuple[NodeIndex, NodeSets]:
    graph = convert(G)
    if graph.directed:
        raise nx.NetworkXNotImplemented("not implemented for directed type")
    min_size = ceil(min(len(graph) + 2, k))
    return graph.index, covering_cliques(graph.network(None).links, min_size)


def _read_cliques(cliques: Iterable[Any], k: int) -> tuple[NodeIndex, NodeSets]:
    """Return the given cliques as arrays. As in NetworkX, they may be any sets of any nodes."""
    keep_the_call_if_one_shot(cliques)
    kept = dict.fromkeys(frozenset(clique) for clique in cliques if len(clique) >= k)
    members = list(chain.from_iterable(kept))
    index = NodeIndex(list(dict.fromkeys(members)))
    offsets = offsets_from([len(clique) for clique in kept])
    return index, NodeSets(offsets, index.find_all(members).astype(np.uint32))
