"""A matrix of correlations goes through the default, and through all that describes its answer."""

from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from pytest import approx

import nx_commscores as cs

GROUPS = np.arange(8) // 4


def blocks(diagonal):
    matrix = np.where(GROUPS[:, None] == GROUPS, 0.8, -0.3)
    np.fill_diagonal(matrix, diagonal)
    return matrix


@pytest.mark.parametrize(
    ("form", "diagonal"),
    [
        *product([np.asarray], [0.8, 0, np.inf, -np.inf, np.nan]),
        *product([np.float32, pd.DataFrame, sp.csr_array, np.triu], [-np.inf, np.nan]),
    ],
)
def test_a_negative_entry_is_no_edge_and_the_diagonal_is_ignored(form, diagonal):
    matrix = form(blocks(diagonal))
    assert cs.to_labels(matrix, cs.find_communities(matrix, seed=0)).tolist() == GROUPS.tolist()
    for nodes in cs.community_report(matrix).nodes, cs.node_table(matrix, GROUPS, weight="weight"):
        assert nodes["permanence"].tolist() == [1] * 8
        assert nodes["degree"].tolist() == approx([2.4] * 8)
    assert cs.community_table(matrix, GROUPS, weight="weight")["conductance"].tolist() == [0, 0]


def test_every_detector_is_compared_on_the_positive_entries():
    table = cs.compare_methods(blocks(1), weight="weight", truth=GROUPS, seed=0)
    assert table["permanence"] == table["ari"] == [1] * 7


def test_nan_off_the_diagonal_is_named():
    matrix = blocks(np.nan)
    matrix[2, 5] = matrix[5, 2] = np.nan
    with pytest.raises(ValueError, match="NaN in row 2, column 5"):
        cs.find_communities(matrix)
    with pytest.raises(ValueError, match="NaN in row 0, column 0"):
        cs.prepare(blocks(np.nan), bipartite=True)


def test_an_ignored_negative_weight_is_pointed_out():
    with pytest.warns(cs.exceptions.IgnoredWeightsWarning, match="even a negative one counts"):
        cs.permanence(blocks(1), GROUPS)


def test_the_report_tells_a_node_of_only_negative_edges_from_one_without_any():
    G = nx.ring_of_cliques(4, 5)
    G.add_node(20)
    assert "1 has no edge." in str(cs.community_report(G, seed=0))
    G.add_edge(20, 0, weight=-1)
    for graph in G, nx.to_pandas_edgelist(G).fillna(1):
        assert "1 has no edge of positive weight." in str(cs.community_report(graph, seed=0))
