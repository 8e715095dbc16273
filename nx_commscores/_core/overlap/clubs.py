"""Find the further communities of people in a bipartite graph.

An edge to a club stands for ties to all its members. So a person whose home rests on one such edge
belongs as much wherever its other edges lead.
"""

import numpy as np

from ..graph import CSRGraph, Indices
from ..labels import rows_of
from ..sets.sides import find_sides


def find_club_ties(graph: CSRGraph, homes: Indices, threshold: float) -> tuple[Indices, Indices]:
    """Return people and the communities that they join, with repeats. Other graphs have none."""
    if not graph.n_arcs or (sides := find_sides(graph)) is None:
        return homes[:0], homes[:0]
    # The clubs are the smaller side of each component. Between equal sides, the degree decides.
    sizes = np.bincount(sides[0], minlength=2 * graph.n_nodes).astype(np.int64)
    ranks = sizes.take(sides[1]) * graph.n_nodes + graph.degrees()
    nodes, labels = rows_of(graph.indptr), homes.take(graph.indices)
    is_home = labels == homes.take(nodes)
    is_tie = ~is_home & (ranks.take(graph.indices) > ranks.take(nodes))
    is_tie &= np.bincount(nodes, is_home).take(nodes) < 2
    if graph.weights.size:
        heaviest = np.zeros(graph.n_nodes)
        np.maximum.at(heaviest, nodes, graph.weights)
        is_tie &= graph.weights >= threshold * heaviest.take(nodes)
    return nodes[is_tie], labels[is_tie]
