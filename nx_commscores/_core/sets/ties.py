"""Measure how nodes and communities are tied to other communities, against chance.

By chance, each edge would end in a community as often as that has of all the weight.
"""

from typing import NamedTuple

import numpy as np

from ..graph import Counts, CSRGraph, Floats, Indices, sparse_matrix
from ..labels import NO_LABEL, count_labels, rows_of, singletons
from ..runtime.threads import ThreadPool
from ..search.aggregation import community_graph


class CommunityLinks(NamedTuple):
    """Hold a row for each pair of linked communities, the heaviest first."""

    sources: Counts
    targets: Counts
    weights: Floats
    lifts: Floats  # the weights over those of chance


def chance_shares(graph: CSRGraph, labels: Indices) -> Floats:
    """Return each community's share of all the weight."""
    volumes = np.bincount(labels, graph.strengths()).astype(np.float64)
    return volumes / (volumes.sum() or 1)


def link_communities(graph: CSRGraph, labels: Indices, pool: ThreadPool) -> CommunityLinks:
    between = community_graph(graph, labels, pool).to_scipy().tocoo()
    kept = np.flatnonzero(between.row < between.col)
    kept = kept[np.argsort(-between.data[kept], kind="stable")]
    sources, targets, weights = between.row[kept], between.col[kept], between.data[kept]
    shares = chance_shares(graph, labels)
    by_chance = graph.strengths().sum() * shares.take(sources) * shares.take(targets)
    return CommunityLinks(sources, targets, weights, weights / by_chance)


def find_runners_up(graph: CSRGraph, labels: Indices) -> Indices:
    """Return the other adjacent community in which each node has the most weight beyond chance."""
    n = graph.n_nodes
    links = graph.to_scipy() @ sparse_matrix(1.0, singletons(n), labels, (n, count_labels(labels)))
    nodes = rows_of(links.indptr)
    is_other = links.indices != labels.take(nodes)
    nodes, others = nodes[is_other], links.indices[is_other]
    by_chance = graph.strengths().take(nodes) * chance_shares(graph, labels).take(others)
    surplus, best = links.data[is_other] - by_chance, np.full(n, -np.inf)
    np.maximum.at(best, nodes, surplus)
    runners_up, is_best = np.full(n, NO_LABEL), surplus == best.take(nodes)
    np.minimum.at(runners_up, nodes[is_best], others[is_best].astype(np.uint32))
    return runners_up
