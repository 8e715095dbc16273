"""Calls whose result types test_types.py has a type checker verify. It is never run."""

from typing import Any, assert_type

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import scipy.sparse as sp
from numpy.typing import NDArray

import nx_commscores as cs

Labels = NDArray[np.int64]


def networkx_graphs(G: "nx.Graph[str]", D: "nx.MultiDiGraph[int]") -> None:
    assert_type(cs.find_communities(G), list[set[str]])
    assert_type(cs.leiden_communities(D, resolution=2), list[set[int]])
    assert_type(cs.louvain_communities(G=G), list[set[str]])
    assert_type(cs.ceil_communities(cs.prepare(G)), list[set[str]])
    assert_type(cs.weighted_modularity_communities(G), list[set[str]])
    assert_type(cs.inclusion_communities(G), list[set[str]])
    assert_type(cs.max_perm(G), list[set[str]])
    assert_type(cs.custom_communities(G, max), list[set[str]])
    assert_type(cs.community_hierarchy(G, max_size=5), list[list[set[str]]])
    assert_type(cs.node_permanence(G, []), dict[str, float])
    assert_type(cs.node_table(G, []), pd.DataFrame)
    cs.max_perm(G, resolution=2)  # type: ignore[call-overload]


def igraph_graphs(g: igraph.Graph) -> None:
    assert_type(cs.find_communities(g), igraph.VertexClustering)
    assert_type(cs.max_perm(g), igraph.VertexClustering)
    assert_type(cs.igraph.leiden_communities(g), igraph.VertexClustering)
    assert_type(cs.node_inclusion(g, []), list[float])


def matrices(A: "sp.csr_array[np.float64]", M: "sp.coo_matrix[np.int8]", X: NDArray[Any]) -> None:
    assert_type(cs.find_communities(A), Labels)
    assert_type(cs.leiden_communities(M), Labels)
    assert_type(cs.max_perm(cs.prepare(X)), Labels)
    assert_type(cs.node_farness(A, []), NDArray[np.float64])


def frames(edges: pd.DataFrame, others: pl.DataFrame, unknown: cs.PreparedGraph) -> None:
    assert_type(cs.find_communities(edges), "pd.Series[int]")
    assert_type(cs.max_perm(cs.prepare(edges, source="from")), "pd.Series[int]")
    assert_type(cs.find_communities(others), pl.DataFrame)
    assert_type(cs.find_communities(unknown), Any)
