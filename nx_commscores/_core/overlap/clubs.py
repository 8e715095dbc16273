"""Find the further communities of people in a bipartite graph, from its edges alone.

An edge to a club stands for ties to all its members. So a person whose home rests on one such edge
belongs as much wherever its other edges lead.
"""

import numpy as np

from ..graph import Counts, CSRGraph, Indices, make_graph
from ..labels import find_components, rows_of


def find_club_ties(graph: CSRGraph, homes: Indices, threshold: float) -> tuple[Indices, Indices]:
    """Return people and the communities that they join, with repeats. Other graphs have none."""
    if not graph.n_arcs or (ranks := rank_as_clubs(graph)) is None:
        return homes[:0], homes[:0]
    nodes, labels = rows_of(graph.indptr), homes.take(graph.indices)
    is_home = labels == homes.take(nodes)
    is_tie = ~is_home & (ranks.take(graph.indices) > ranks.take(nodes))
    is_tie &= np.bincount(nodes, is_home).take(nodes) < 2
    if graph.weights.size:
        heaviest = np.zeros(graph.n_nodes)
        np.maximum.at(heaviest, nodes, graph.weights)
        is_tie &= graph.weights >= threshold * heaviest.take(nodes)
    return nodes[is_tie], labels[is_tie]


def rank_as_clubs(graph: CSRGraph) -> Counts | None:
    """Return a number for each node that is higher at an edge's club, if the graph is bipartite.

    The clubs are the smaller side of each component. Between equal sides, the degree decides.
    """
    n, (indptr, indices, _) = graph.n_nodes, graph
    # Each arc leads from one copy of the nodes to the other. Only an odd cycle links a node's two.
    twice = make_graph(np.append(indptr, indptr[1:] + indptr[-1]), np.append(indices + n, indices))
    own_sides, far_sides = np.split(find_components(twice), 2)
    if (own_sides == far_sides).any():
        return None
    sizes = np.bincount(own_sides, minlength=2 * n).astype(np.int64)
    return sizes.take(far_sides) * n + graph.degrees()
