"""Stand in for NetworkX's greedy modularity."""

from collections.abc import Hashable
from contextlib import suppress
from typing import Any

import networkx as nx
import numpy as np

from .._calls.options import check_number, make_thread_pool
from .._convert.answers import as_sets
from .._convert.graphs.reading import convert
from .._convert.prepared.input_graph import InputGraph
from .._core.classic.greedy import merge_by_modularity, weighted_degrees
from .._core.graph import Floats, Indices
from .._core.labels import places_in, singletons
from .registry import BAD_WEIGHTS, SAME, stand_in


@stand_in(
    f"{SAME} Labels need not be sortable. {BAD_WEIGHTS}",
    setting="greedy_modularity_min_edges",
    ties_by_labels=True,
    ties_by_sums=True,
)
def greedy_modularity_communities(
    G: Any,
    weight: Hashable | None = None,
    resolution: float = 1,
    cutoff: int = 1,
    best_n: int | None = None,
) -> list[Any]:
    graph, resolution = convert(G, weight), check_number("resolution", resolution)
    arcs, n = graph.arcs_with(weight), len(graph)
    if not graph.n_edges:
        return [{node} for node in graph]
    for name, value in (("cutoff", cutoff), ("best_n", best_n)):
        if value is not None and not 1 <= value <= n:
            raise ValueError(f"{name} must be between 1 and {n}. Got {value}.")
    if best_n is not None and best_n < cutoff:
        raise ValueError(f"Must have best_n >= cutoff. Got {best_n} < {cutoff}")
    if best_n == 1:
        return [set(graph)]
    most = n if best_n is None else int(best_n)

    by_rank = _in_label_order(graph)  # NetworkX breaks ties by comparing labels
    ranks = places_in(by_rank)
    degrees = weighted_degrees(arcs)
    if isinstance(G, nx.Graph) and arcs.weights is not None:
        degrees = _as_networkx_adds_up(G, weight, *degrees)
    with make_thread_pool(len(arcs.indices)) as pool:
        merges = merge_by_modularity(
            arcs, degrees, ranks, resolution, range(n - most, n - int(cutoff)), pool
        )
    sets = as_sets(graph, merges.labels_after(len(merges.gains), n).take(ranks))
    survivors = np.delete(by_rank, merges.absorbed)
    found = sorted((frozenset(sets[at]) for at in np.argsort(survivors)), key=len, reverse=True)
    if (excess := len(found) - most) > 0:  # there are more components than best_n
        found[: excess + 1] = [frozenset().union(*found[: excess + 1])]
    return found


def _in_label_order(graph: InputGraph) -> Indices:
    labels: Any = graph.index.labels
    with suppress(TypeError):
        return np.array(sorted(range(len(labels)), key=labels.__getitem__), np.uint32)
    return singletons(len(labels))


def _as_networkx_adds_up(
    G: Any, weight: Hashable, outgoing: Floats, incoming: Floats, total: float
) -> tuple[Floats, Floats, float]:
    """Return the same sums, added in the order in which the graph stores its edges."""
    views = (G.out_degree, G.in_degree) if G.is_directed() else (G.degree, G.degree)
    # Weights of other types may not add up, or do so in fewer bits.
    with suppress(TypeError, ArithmeticError), np.errstate(over="raise"):
        out, into = (np.array([d for _, d in view(weight=weight)], float) for view in views)
        if np.allclose([out, into], [outgoing, incoming], rtol=1e-11, atol=0):
            return out, into, float(G.size(weight))
    return outgoing, incoming, total
