"""The graphs on which our stand-ins are compared with the libraries that they stand in for."""

import random
from functools import cache
from inspect import signature

import igraph
import networkx as nx
import numpy as np
import pytest

from ..support import random_graph

SEEDS = range(40)  # Means of ten differ by 0.2% through luck alone.
KINDS = "plain", "weighted", "directed", "disconnected"
UNDIRECTED = [kind for kind in KINDS if kind != "directed"]


def each_kind(kinds=KINDS):
    return pytest.mark.parametrize("kind", kinds)


@cache
def planted(kind):
    """Blurred groups, whose best partition a search does not always find."""
    G = nx.planted_partition_graph(8, 20, 0.3, 0.03, seed=1, directed=kind == "directed")
    if kind == "disconnected":
        G = nx.disjoint_union_all(
            [G, nx.ring_of_cliques(6, 4), nx.path_graph(7), nx.empty_graph(3)]
        )
    rng = random.Random(1)
    for *_, data in G.edges(data=True):
        data["weight"] = rng.lognormvariate(0, 0.5) if kind != "plain" else 1.0
    return G


def as_igraph(G):
    weights = [weight for *_, weight in G.edges(data="weight", default=1)]
    edges = [edge[:2] for edge in G.edges]
    return igraph.Graph(len(G), edges, G.is_directed(), edge_attrs={"weight": weights})


def messy_cases(directed, count=12):
    """Small igraph graphs with loops, parallel edges and weights of any scale, with partitions."""
    for seed in range(count):
        kind = nx.MultiDiGraph if directed else nx.MultiGraph
        g, rng = (
            as_igraph(random_graph(seed, kind, weighted=True, messy=seed % 3)),
            random.Random(seed),
        )
        scale = rng.choice([1, 1e-30, 1e30])
        g.es["weight"] = [scale * (weight if seed % 4 else 2.5) for weight in g.es["weight"]]
        g.vs["size"] = [rng.choice([0.5, 1, 2, 3]) for _ in g.vs]
        yield g, [rng.randrange(3) for _ in g.vs], scale


def assert_as_good(ours, theirs):
    """Over the seeds, our mean score is at most 0.2% below theirs."""

    def mean_of(score):
        return np.mean([random.seed(seed) or score(seed) for seed in SEEDS])

    expected = mean_of(theirs)
    assert mean_of(ours) >= expected - 0.002 * abs(expected)


def parameters_of(function):

    return [(one.name, one.kind, one.default) for one in signature(function).parameters.values()]
