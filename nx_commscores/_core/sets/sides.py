"""Find the two sides of a bipartite graph from its edges alone."""

import numpy as np

from ..graph import CSRGraph, Indices, make_graph
from ..labels import find_components


def find_sides(graph: CSRGraph) -> tuple[Indices, Indices] | None:
    """Return each node's side and the opposite one, if there is no odd cycle.

    Each component has its own two numbers, which are below twice the number of nodes.
    """
    n, (indptr, indices, _) = graph.n_nodes, graph
    # Each arc leads from one copy of the nodes to the other. Only an odd cycle links a node's two.
    twice = make_graph(np.append(indptr, indptr[1:] + indptr[-1]), np.append(indices + n, indices))
    own, opposite = np.split(find_components(twice), 2)
    return None if (own == opposite).any() else (own, opposite)
