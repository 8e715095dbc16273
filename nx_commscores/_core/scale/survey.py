"""Apply the default's rule to a whole graph, and keep all that it saw."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..graph import Counts, CSRGraph, Indices, from_scipy
from ..labels import compact, count_labels, find_components, keep_arcs, rows_of
from ..runtime.threads import ThreadPool
from .choice import Division, divide
from .stars import absorb_stars
from .subgraphs import induce_subgraphs, replace_labels

TIER_RATIO = 10  # A component is weighed with those that are up to this many times as large.
_FAINT = 1e-6  # beside ranked weights, of which each node has one near 1


class Part(NamedTuple):
    """Hold the division of some of the graph's components."""

    nodes: Indices
    division: Division


@dataclass(frozen=True)
class Survey:
    """Hold the default's answer where nothing is demanded, and how that came about."""

    graph: CSRGraph
    labels: Indices
    parts: list[Part]  # the largest components, and then any others that have edges

    def searched_graph(self) -> CSRGraph:
        """Return the graph with the weights as they were read, and with its own components.

        Ranks may drop all edges between two groups. Those come back, with faint weights.
        """
        from scipy.sparse import csr_array

        graph, matrix = self.graph, csr_array((self.graph.n_nodes,) * 2)
        for nodes, division in self.parts:
            arcs = division.choice.searched.graph.to_scipy().tocoo()
            matrix += csr_array((arcs.data, (nodes[arcs.row], nodes[arcs.col])), matrix.shape)
        pieces = find_components(from_scipy(matrix))
        if count_labels(pieces) > count_labels(find_components(graph)):
            is_between = pieces.take(rows_of(graph.indptr)) != pieces.take(graph.indices)
            faint = _FAINT * np.maximum(graph.weights / graph.weights.max(), _FAINT)
            matrix += keep_arcs(graph.indptr, graph.indices, is_between, faint).to_scipy()
        return from_scipy(matrix)


def make_survey(
    graph: CSRGraph, seed: int, pool: ThreadPool, start: Indices | None = None
) -> Survey:
    """Find connected communities, in which no node that has an edge is alone."""
    labels = components = find_components(graph)
    sizes, parts = np.bincount(components), []
    tiers = _sort_into_tiers(sizes)
    has_edges, is_first = np.bincount(tiers, sizes > 1) > 0, np.arange(count_labels(tiers)) == 0
    # The first tier is searched by itself, so that the others cannot change its random numbers.
    for is_chosen in has_edges & is_first, has_edges & ~is_first:
        if is_chosen.any():
            nodes, subgraphs = induce_subgraphs(graph, tiers.take(components), is_chosen)
            begin = None if start is None else start[nodes]
            parts.append(Part(nodes, division := divide(subgraphs, seed, pool, start=begin)))
            labels = replace_labels(labels, nodes, division.labels)
    return Survey(graph, absorb_stars(graph, labels, pool), parts)


def _sort_into_tiers(sizes: Counts) -> Indices:
    """Return each component's tier. A tier holds components of like size, the largest first.

    Well separated clusters must be weighed together, or each would be cut up. But many tiny
    components would pull the choice for a large one towards no split. Isolated nodes come last.
    """
    tiers, is_left = np.zeros(len(sizes), np.uint32), sizes > 1
    tiers[~is_left] = len(sizes)
    while is_left.any():
        is_left &= sizes * TIER_RATIO < sizes[is_left].max()
        tiers += is_left
    return compact(tiers)
