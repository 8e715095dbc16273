"""Our stand-ins beside python-louvain, igraph, leidenalg and scanpy: conversion included."""

import random
import warnings
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from statistics import mean

import community
import igraph
import leidenalg

import nx_commscores as cs
import nx_commscores.igraph as csi
from nx_commscores import compat

from . import graphs
from .timing import Table, race

GRAPHS = ["ca-hepph", "musae-facebook", "email-enron", "umap-letter"]
SLOW_FROM = 500_000  # From so many edges on, python-louvain runs once and greedy merging never.
CPM_RESOLUTION = 0.05


def louvain_case(matrix):
    G = graphs.as_networkx(matrix)

    def call(module, seed):
        return module.best_partition(G, random_state=seed)

    yield "`best_partition`", call, community, compat.community_louvain, partial(cs.modularity, G)


def igraph_cases(matrix):
    g = graphs.as_igraph(matrix)
    weights = "weight" if g.is_weighted() else None

    def method(name, **options):
        def call(owner, seed):
            random.seed(seed)
            return getattr(owner, name)(g, weights=weights, **options)

        return call, igraph.Graph, csi

    def partition(kind, **options):
        def call(module, seed):
            search = {"weights": weights, "seed": seed, **options}
            return module.find_partition(g, getattr(module, kind), **search)

        return call, leidenalg, compat.leidenalg, lambda found: found.quality()

    def modularity(found):
        return (found.as_clustering() if hasattr(found, "merges") else found).modularity

    leiden = partial(method, "community_leiden")
    yield "`community_leiden`", *leiden(objective_function="modularity"), modularity
    yield "`community_leiden`, CPM", *leiden(resolution=CPM_RESOLUTION), lambda found: found.quality
    for name in "multilevel", "label_propagation", "fastgreedy":
        if name != "fastgreedy" or g.ecount() < SLOW_FROM:
            yield f"`community_{name}`", *method(f"community_{name}"), modularity
    yield "`find_partition`", *partition("ModularityVertexPartition")
    cpm = partition("CPMVertexPartition", resolution_parameter=CPM_RESOLUTION)
    yield "`find_partition`, CPM", *cpm


def scanpy_case(matrix):
    if not find_spec("scanpy"):
        return
    scanpy = import_module("scanpy")
    adata = scanpy.AnnData(obsp={"graph": matrix}, shape=(matrix.shape[0], 0))

    def call(module, seed):
        module.leiden(adata, obsp="graph", flavor="igraph", n_iterations=2, random_state=seed)
        return adata.obs["leiden"]

    yield "`scanpy.leiden`", call, scanpy.tl, compat.scanpy, partial(cs.modularity, matrix)


def main(names):
    warnings.simplefilter("ignore")
    columns = "Their seconds", "Our seconds", "Times as fast", "Their score", "Our score"
    table = Table("Code for other libraries", "Call", "Graph", *columns)
    for name in graphs.available(names or GRAPHS):
        matrix = graphs.load(name)
        for cases in louvain_case, igraph_cases, scanpy_case:
            for title, call, theirs, ours, score in cases(matrix):
                call(ours, 0)
                rivals = {"theirs": partial(call, theirs), "ours": partial(call, ours)}
                repeats = 5 if matrix.nnz < 2 * SLOW_FROM else 1 if theirs is community else 3
                peer, own = race(rivals, repeats, warm=False).values()
                scores = (f"{mean(map(score, one.results)):.5g}" for one in (peer, own))
                speed = f"{peer.seconds / own.seconds:.1f}x"
                table.row(title, name, peer.seconds, own.seconds, speed, *scores)
