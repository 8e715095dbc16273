"""Measure the length of a description of a graph: first a partition, then the edges given that.

In the model, each node sends a share mu of its edges anywhere and the rest into its community. It
is the ILFR of Prokhorenkova and Tikhonov. Lengths are in nats.
"""

import numpy as np

from ..graph import CSRGraph, Floats, Indices
from ..labels import count_labels
from ..runtime.threads import ThreadPool
from ..totals import community_totals, make_level

# Real communities are not the model's, whose fit goes on improving as they are cut up. This
# factor was chosen on labelled graphs.
_NAMING_WEIGHT = 1.25


def partition_description_length(graph: CSRGraph, labels: Indices, pool: ThreadPool) -> float:
    """Return the length of the description. Isolated nodes need none, and are left out."""
    strengths, unit = graph.strengths(), _edge_unit(graph)
    level = make_level(graph, size=strengths > 0, volume=strengths)
    totals = community_totals(level, labels, count_labels(labels), pool)
    totals = totals[totals["size"] > 0]
    if not len(totals):
        return 0.0
    edges = _edges_length(totals["inside"] / unit, totals["volume"] / unit)
    return edges + _NAMING_WEIGHT * _partition_length(totals["size"])


def _edge_unit(graph: CSRGraph) -> float:
    """Return the mean weight of a node's heaviest edge.

    In a smaller unit, a heavy edge would count as several and alone pay for naming a community.
    """
    if not graph.weights.size:
        return 1.0
    return float(np.maximum.reduceat(graph.weights, graph.indptr[:-1][graph.degrees() > 0]).mean())


def _edges_length(inside: Floats, volumes: Floats) -> float:
    """Return the length of the edges, given each community's inside weight and volume."""
    from scipy.special import xlogy

    whole = volumes.sum()
    between, shares = max(whole / 2 - inside.sum(), 0), np.maximum(volumes / whole, 1e-300)
    # The best mu is the share of the edges that it expects to have gone anywhere. Bisect for it.
    low, high = 0.0, 1.0
    for _ in range(40):
        mu = (low + high) / 2
        expected = between + (inside * (mu * shares) / (1 - mu + mu * shares)).sum()
        low, high = (mu, high) if expected > mu * whole / 2 else (low, mu)
    mu = high if between > 0 else low
    fit = xlogy(between, mu) + xlogy(inside, (1 - mu) / shares + mu).sum()
    return float(xlogy(whole / 2, whole) - fit)


def _partition_length(sizes: Floats) -> float:
    """Return the length of a partition into communities of these sizes."""
    from scipy.special import gammaln

    n, count = sizes.sum(), len(sizes)
    choose_sizes = gammaln(n) - gammaln(count) - gammaln(n - count + 1)
    # Communities have no order, which saves ln B!. Without a limit, singletons would be free.
    unordered = gammaln(min(count, max(n / 3, 1)) + 1)
    return float(gammaln(n + 1) - gammaln(sizes + 1).sum() + choose_sizes - unordered)
