"""The table of docs/inputs.md: which weights a call reads, and when it warns."""

import pickle
import warnings
from inspect import signature
from itertools import product

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from pytest import approx

import nx_commscores as cs
import nx_commscores.igraph as csi
from nx_commscores import plot

from ..support import backend

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

G = nx.karate_club_graph()
EDGES = nx.to_pandas_edgelist(G)
COUNTS = EDGES.rename(columns={"weight": "count"})
FOUND = nx.community.greedy_modularity_communities(G)
WEIGHTED = {
    "networkx": G,
    "igraph": igraph.Graph.from_networkx(G),
    "sparse": nx.to_scipy_sparse_array(G),
    "dense": nx.to_numpy_array(G),
    "adjacency frame": nx.to_pandas_adjacency(G),
    "pandas": EDGES,
    "gephi": EDGES.rename(columns=str.title),
    "polars": pl.from_pandas(EDGES),
    "lazy": pl.from_pandas(EDGES).lazy(),
    "prepared": cs.prepare(G),
    "prepared counts": cs.prepare(COUNTS, weight="count"),
}
each_kind = pytest.mark.parametrize("graph", WEIGHTED.values(), ids=WEIGHTED)
ARGUMENTS = {
    "communities": FOUND,
    "membership": FOUND,
    "value": lambda size, inside, volume: inside - size * size,
    "previous": FOUND,
    "node": 0,
    "nodes": [0],
    "score": "tpr",
    "goodness": "separability",
}


def functions_with(keyword, *modules):
    found = (getattr(module, name) for module in modules for name in module.__all__)
    found = [function for function in found if not isinstance(function, type)]
    return [function for function in found if keyword in signature(function).parameters]


def call(function, graph, **options):
    _, *others = signature(function).parameters.values()
    needed = [
        one.name for one in others if one.default is one.empty and one.kind != one.VAR_KEYWORD
    ]
    graph = [graph] if function is cs.track_communities else graph
    return function(graph, **{name: ARGUMENTS.get(name, 30) for name in needed}, **options)


def messages(function, *args, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        function(*args, **options)
    assert all(one.filename == __file__ for one in caught)
    return [str(one.message) for one in caught]


@pytest.mark.parametrize("function", functions_with("weight", cs, plot), ids=lambda f: f.__name__)
def test_every_function_uses_held_weights_or_warns_once(function):
    prepared, parameter = WEIGHTED["prepared counts"], signature(function).parameters["weight"]
    assert messages(call, function, prepared, weight=None) == []
    if parameter.default == "weight" or function is cs.community_report:
        assert messages(call, function, prepared) == []
        return
    (message,) = messages(call, function, prepared)
    assert "weight=None" in message
    # Permanence takes no weights, and constant_communities runs max_perm.
    if parameter.annotation is not None and function is not cs.constant_communities:
        assert "weight='count'" in message
        assert messages(call, function, prepared, weight="weight") == []


# The stand-ins for igraph's methods are as silent as those. tests/compat has tracking's warning.
RESPELLED = [one for one in functions_with("weights", csi) if "._compat" not in one.__module__]


@pytest.mark.parametrize("function", RESPELLED, ids=lambda f: f.__name__)
def test_igraphs_spelling_warns_in_its_own_words(function):
    (message,) = messages(call, function, WEIGHTED["igraph"])
    assert "weights=None" in message
    assert messages(call, function, WEIGHTED["igraph"], weights=None) == []


@each_kind
def test_left_out_gives_the_unweighted_result_with_a_warning(graph):
    with pytest.warns(UserWarning, match="Pass weight='(weight|count)' to use them"):
        found = cs.find_communities(graph, seed=1)
    unweighted = cs.find_communities(graph, weight=None, seed=1)
    assert cs.to_sets(graph, found) == cs.to_sets(graph, unweighted)


@each_kind
def test_the_name_weight_means_the_graphs_own(graph):
    expected = approx(nx.community.modularity(G, FOUND))
    assert cs.modularity(graph, FOUND) == cs.modularity(graph, FOUND, weight="weight") == expected
    assert backend("modularity")(graph, FOUND) == expected


def test_a_prepared_graph_gives_its_weights_to_every_default():
    prepared = WEIGHTED["prepared counts"]
    assert cs.leiden_communities(prepared, seed=1).equals(cs.leiden_communities(EDGES, seed=1))
    louvain = nx.community.louvain_communities
    assert louvain(prepared, seed=1) == louvain(cs.prepare(EDGES), seed=1)
    with nx.config(fallback_to_nx=True):
        length = nx.dijkstra_path_length(prepared, 0, 33)
    assert length == nx.dijkstra_path_length(G, 0, 33)


def test_a_graph_that_was_prepared_without_weights():
    bare = cs.prepare(G, weight=None)
    assert cs.leiden_communities(bare, seed=1) == cs.leiden_communities(G, weight=None, seed=1)
    assert cs.find_communities(bare, seed=1) == cs.find_communities(G, weight=None, seed=1)
    with pytest.raises(ValueError, match="prepared with weight=None"):
        cs.find_communities(bare, weight="weight")


def test_one_zero_does_not_hide_the_weights_of_a_matrix():
    y = np.arange(30) // 10
    matrix = np.where(y[:, None] == y, 0.8, 0.55)
    matrix[0, 29] = matrix[29, 0] = 0
    assert len(messages(cs.ceil_communities, matrix)) == 1
    assert cs.find_communities(matrix, seed=0).tolist() == y.tolist()
    assert "nearly every pair" in messages(cs.node_farness, matrix, y)[0]


def test_equal_weights_give_no_warning():
    binary = nx.to_numpy_array(G, weight=None)
    for graph in (
        nx.from_numpy_array(2 * binary),
        binary + 5 * np.eye(len(G)),
        EDGES.assign(weight=1.0),
        EDGES.drop(columns="weight").assign(year=2020),
    ):
        assert messages(cs.ceil_communities, graph) == []


def test_repeated_rows_of_weight_one_are_unequal_weights():
    repeated = pd.concat([EDGES, EDGES[:5]]).assign(weight=1)
    assert len(messages(cs.ceil_communities, repeated)) == 1


@pytest.mark.parametrize(
    ("function", "name"),
    [
        *product([cs.leiden_communities, cs.prepare], ["count", "Value", "weights"]),
        (cs.find_communities, "count"),
    ],
)
def test_weights_under_a_likely_name_are_pointed_out(function, name):
    frame = EDGES.rename(columns={"weight": name})
    graph = nx.from_pandas_edgelist(frame, edge_attr=True)
    for given in frame, pl.from_pandas(frame), graph, igraph.Graph.from_networkx(graph):
        (message,) = messages(function, given)
        assert f"weight={name!r}" in message
        assert (
            messages(function, given, weight=name) == messages(function, given, weight=None) == []
        )


def test_a_bad_column_of_weights_does_not_stop_a_call_that_leaves_them_out():
    total = pd.DataFrame({"weight": [EDGES.weight.sum()]})
    for frame in pd.concat([EDGES, total]), EDGES.assign(weight="heavy"):
        with pytest.warns(UserWarning, match="ignores them"):
            found = cs.ceil_communities(frame, seed=1)
        assert found.equals(cs.ceil_communities(EDGES, weight=None, seed=1))


def test_the_default_can_be_read_from_a_signature_and_passed_on():
    default = pickle.loads(pickle.dumps(signature(cs.ceil_score).parameters["weight"].default))
    assert len(messages(cs.ceil_score, G, FOUND, weight=default)) == 1
    assert len(messages(nx.community.ceil_score, G, FOUND, backend="commscores")) == 1


def test_igraph_takes_a_weight_for_each_edge_everywhere():
    graph = WEIGHTED["igraph"].copy()
    values = graph.es["weight"]
    for weights in values, np.array(values), pd.Series(values), tuple(values):
        assert cs.node_table(graph, FOUND, weight=weights).equals(
            cs.node_table(graph, FOUND, weight="weight")
        )
    expected = cs.community_report(graph, seed=0).nodes
    reports = (
        cs.community_report(graph, weight=values, seed=0),
        csi.community_report(graph, weights=values, seed=0),
    )
    graph.delete_vertices([0, 1])
    for report in reports:
        assert report.nodes.equals(expected)
        assert len(report.communities.graph.vs) == len(G)


@pytest.mark.parametrize("function", [cs.leiden_communities, cs.ceil_communities])
def test_every_search_warns_of_distances(function):
    points = np.arange(30) // 10 * 50 + np.arange(30) % 10
    distances = np.abs(points[:, None] - points)
    for graph in distances, np.triu(distances):
        with pytest.warns(cs.exceptions.SuspectWeightsWarning, match="look like distances"):
            function(graph, weight="weight")
