"""Absorb the communities of a bipartite graph that have one node on a side, and are no real group.

A user keeps the films that nobody else saw, and modularity leaves them a community of their own.
A club with its members is such a star too, but most of its edges stay inside or reach other stars.
"""

import numpy as np

from ..dispatch import dispatch_on_graph
from ..graph import CSRGraph, Indices, make_graph
from ..labels import compact, count_labels, singletons
from ..runtime.threads import ThreadPool
from ..sets.sides import find_sides
from ..totals import inside_links


@dispatch_on_graph
def absorb_stars(graph: CSRGraph, labels: Indices, pool: ThreadPool) -> Indices:
    """Merge each star that has more weight to other communities than inside, stars aside."""
    from scipy.sparse import csr_array

    degrees = inside_links(make_graph(graph.indptr, graph.indices), labels, pool)
    is_centre = 2 * degrees == np.bincount(labels, degrees).take(labels)
    is_star = np.bincount(labels, is_centre) > 0
    if is_star.all() or not is_star.any() or find_sides(graph) is None:
        return labels
    nodes, arcs = graph.leaving(np.flatnonzero(is_star.take(labels)))
    near, far, weights = labels[nodes], labels[graph.indices[arcs]], graph.weights_at(arcs)
    count = count_labels(labels)
    inside = np.bincount(near, weights * (near == far), count) / 2
    links = csr_array((weights * ~is_star[far], (near, far)), (count, count))
    stars, targets = np.flatnonzero(links.sum(axis=1) > inside), singletons(count)
    if len(stars):
        targets[stars] = np.ravel(links[stars].argmax(axis=1))
    return compact(targets.take(labels))
