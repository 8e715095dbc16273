"""Graphs, partitions and tables of functions that several test files use."""

import random
import subprocess
import sys
from functools import cache, partial
from os import environ
from typing import get_args

import networkx as nx
import numpy as np
import pytest

import nx_commscores as cs
from benchmarks import families, graphs

from . import naive

GRAPH_CLASSES = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]

# By objective: the detector, the quality function and the naive formula.
OBJECTIVES = {
    "ceil": (cs.ceil_communities, cs.ceil_score, naive.ceil),
    "weighted_modularity": (
        cs.weighted_modularity_communities,
        cs.weighted_modularity,
        naive.weighted_modularity,
    ),
    "inclusion": (cs.inclusion_communities, cs.inclusion, naive.inclusion),
    "permanence": (cs.max_perm, cs.permanence, naive.permanence),
}
SCALE_FREE = ["ceil", "weighted_modularity", "inclusion"]
DIRECTED = ["ceil"]
# A detector's annotations tell which methods it has, and whether it takes weights.
_ANNOTATIONS = {name: detect.__annotations__ for name, (detect, _, _) in OBJECTIVES.items()}
WEIGHTED = [name for name, hints in _ANNOTATIONS.items() if hints["weight"] is not None]
METHODS = [(name, one) for name, hints in _ANNOTATIONS.items() for one in get_args(hints["method"])]
PUBLISHED = [name for name, method in METHODS if method == "paper"]

each_objective = pytest.mark.parametrize("name", OBJECTIVES)
each_method = pytest.mark.parametrize(("name", "method"), METHODS)


def backend(name):
    """One of NetworkX's functions, on our backend. The test is skipped if NetworkX lacks it."""
    function = getattr(nx.community, name, None) or getattr(nx, name, None)
    if function is None:
        pytest.skip(f"this NetworkX has no {name}")
    return partial(function, backend="commscores")


def leiden(G, **options):
    return backend("leiden_communities")(G, **{"metric": "modularity", **options})


def random_graph(seed, kind=nx.Graph, *, weighted=False, messy=False, most_nodes=25):
    """With `messy`, it has loops, and some weights are 0 or missing."""
    rng = random.Random(seed)
    n = rng.randint(4, most_nodes)
    G = nx.empty_graph(n, kind)
    for _ in range(rng.randint(n, 4 * n)):
        u = rng.randrange(n)
        v = (u + rng.choice([1, 1, 2, 3, rng.randrange(1, n)])) % n
        if messy and rng.random() < 0.1:
            v = u
        data = {"weight": rng.uniform(0.1, 5)} if weighted else {}
        if weighted and messy and G.size():
            data = rng.choice([data] * 8 + [{}, {"weight": 0}])
        G.add_edge(u, v, **data)
    return G


def scrambled(G, seed):
    """With names for nodes, and nodes and edges in a random order, on which ties depend."""
    rng, H = random.Random(seed), G.__class__()
    H.add_nodes_from(rng.sample([f"n{v}" for v in G], len(G)))
    edges = [(f"n{u}", f"n{v}", data) for u, v, data in G.edges(data=True)]
    H.add_edges_from(rng.sample(edges, len(edges)))
    return H


def random_partition(G, seed):
    rng = random.Random(seed)
    count = rng.randint(1, len(G))
    return naive.sets_of({v: rng.randrange(count) for v in G})


def two_triangles():
    return nx.barbell_graph(3, 0)


TRIANGLES = [{0, 1, 2}, {3, 4, 5}]


def unordered(partition):
    if isinstance(partition, np.ndarray):
        partition = naive.sets_of(dict(enumerate(partition.tolist())))
    return set(map(frozenset, partition))


def pieces(G, partition):
    """The connected parts of the communities, whichever way the edges point."""
    G = nx.Graph(G.edges) if G.is_directed() else G
    G.add_nodes_from(v for S in partition for v in S)
    return {frozenset(part) for S in partition for part in nx.connected_components(G.subgraph(S))}


def three_ways(G):
    """A graph with the nodes 0..n-1, for NetworkX, igraph and SciPy."""
    import igraph

    return G, igraph.Graph.from_networkx(G), nx.to_scipy_sparse_array(G, dtype=float)


@cache
def real_graph(name):
    try:
        return cs.prepare(graphs.load(name))
    except graphs.MissingDataError as error:
        pytest.skip(str(error))


@cache
def real_table(name):
    try:
        return families.table(name)
    except graphs.MissingDataError as error:
        pytest.skip(str(error))


def true_labels(name):
    n = len(real_graph(name))
    label = naive.labels_of(graphs.ground_truth(name))
    return np.array([label[v] for v in range(n)])


@cache
def planted_graph(n=30_000, size=30, seed=0):
    """Large enough for threads and batches: groups of `size`, in shuffled order."""
    rng = np.random.default_rng(seed)
    u = rng.integers(n, size=8 * n)
    v = np.where(
        rng.random(8 * n) < 0.75, u // size * size + rng.integers(size, size=8 * n), u[::-1]
    )
    ends = rng.permutation(n)[np.column_stack([u, v])[u != v]]
    return cs.prepare((graphs.from_edges(ends, n) > 0).astype(float))


def run_python(code, **variables):
    command = [sys.executable, "-c", code]
    result = subprocess.run(
        command, env=environ | variables, capture_output=True, text=True, timeout=300
    )
    assert result.returncode == 0, result.stderr
    return result.stdout.strip()
