"""Labelled graphs by kind, edge lists without labels, and graphs that are built from points."""

import networkx as nx
import numpy as np
import scipy.sparse as sp

from . import graphs

_POINTS = "cells-5lines cells-rnamix digits iris letter mnist pbmc68k satimage"
_SCHOOLS = "high-school-2012 high-school-2013 primary-school"


def _named(prefix, names):
    return [prefix + name for name in names.split()]


FAMILIES = {
    "plain": [
        *_named("", "football polbooks dolphins railway email-eu-core polblogs lastfm-asia"),
        *_named("", "musae-facebook cora-full as-caida"),
        *_named("college-", "caltech haverford reed"),
    ],
    "citations": _named("cite-", "citeseer cora databases encryption networking programming"),
    "news": _named("news-", "2cl1 2cl2 3cl2 5cl2"),
    "kNN": _named("knn-", _POINTS),
    "UMAP": _named("umap-", _POINTS),
    "weighted": _named("weighted-", f"{_SCHOOLS} workplace-2013 news-2cl1 news-3cl2 openflights"),
    "dense": [
        *_named("cosine-", "digits iris pbmc68k"),
        *_named("signed-", "stocks-2002 stocks-2019 eu-parliament"),
    ],
    "text": _named("text-", "agnews-lsa banking77 tweets"),
    "shapes": _named("shapes-", "aggregation chainlink compound"),
    "proteins": _named("proteins-", "krogan-core yeast-dip"),
    "records": _named("records-", "chicago-childcare cora-citations"),
    "flows": _named("flows-", "us-county-migration world-trade"),
}
TABLES = ["asoiaf", "flights", "knowledge-graph"]


def labelled(name):
    """Return a graph without negative edges or isolated nodes, and its labels; -1 is none."""
    matrix = graphs.load(name)
    return _positive_part(matrix, graphs.known_labels(name, matrix.shape[0]))


def large_components(matrix, labels):
    """Leave out the components below a tenth of the largest, which would use up a count."""
    components = sp.csgraph.connected_components(matrix)[1]
    sizes = np.bincount(components)
    kept = np.flatnonzero(10 * sizes[components] >= sizes.max())
    return matrix[kept][:, kept], labels[kept]


def table(name):
    """Return an edge list with a header as a NetworkX graph. Repeated rows add up."""
    import pandas as pd

    G = nx.Graph()
    for u, v, weight in pd.read_csv(graphs.data_file("tables", f"{name}.csv")).to_numpy():
        G.add_edge(u, v, weight=weight + G.get_edge_data(u, v, {"weight": 0})["weight"])
    return G


def further_families():
    """Return graphs of nearest neighbours and of cosines, from points that no family uses."""
    from sklearn.neighbors import kneighbors_graph
    from sklearn.preprocessing import normalize

    further = {"kNN": {}, "dense": {}}
    for name, points, labels in _further_points():
        neighbours = sp.csr_array(kneighbors_graph(points, 10))
        further["kNN"][f"knn-{name}"] = neighbours.maximum(neighbours.T), labels
        some = np.random.default_rng(0).permutation(len(labels))[:600]
        cosines = np.triu(normalize(points[some]) @ normalize(points[some]).T, 1)
        further["dense"][f"cosine-{name}"] = _positive_part(cosines + cosines.T, labels[some])
    return further


def _further_points():
    from . import points

    yield from (one for one in points.measurements() if one.name in ("wine", "cancer"))
    yield from ((name, points.embed(words), labels) for name, words, labels in points.documents())


def _positive_part(matrix, labels):
    matrix = sp.csr_array(matrix).maximum(0)
    matrix.eliminate_zeros()
    linked = np.flatnonzero(np.diff(matrix.indptr))
    return matrix[linked][:, linked], labels[linked]
