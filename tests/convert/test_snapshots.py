"""Nodes are followed from snapshot to snapshot, whatever holds them."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from pandas.testing import assert_frame_equal

import nx_commscores as cs
from nx_commscores.exceptions import NodeIdWarning

CLIQUES = nx.ring_of_cliques(3, 5)


def shuffled(seed, attribute="id", name=int):
    order = np.random.default_rng(seed).permutation(15).tolist()
    edges = [(order.index(u), order.index(v)) for u, v in CLIQUES.edges]
    return igraph.Graph(15, edges, vertex_attrs={attribute: list(map(name, order))})


def groups(tracked):
    members = tracked.groupby(["time", "community"])["node"].agg(frozenset)
    return {(label, nodes) for (_, label), nodes in members.items()}


@pytest.mark.parametrize("name", [int, float, "n{}".format])
@pytest.mark.parametrize(("attribute", "node_id"), [("id", None), ("name", None), ("key", "key")])
def test_vertices_are_matched_by_an_attribute(attribute, node_id, name):
    series = [
        shuffled(0, attribute, name),
        igraph.Graph(),
        cs.prepare(shuffled(1, attribute, name)),
    ]
    found = groups(cs.track_communities(series, node_id=node_id, seed=0))
    cliques = [{name(node) for node in range(start, start + 5)} for start in (0, 5, 10)]
    assert len(found) == 3
    assert all(nodes in cliques for _, nodes in found)


def test_node_id_comes_before_the_names():
    series = [shuffled(0), shuffled(1)]
    for graph in series:
        graph.vs["name"] = ["same"] * 15
    assert len(groups(cs.track_communities(series, node_id="id", seed=0))) == 3
    with pytest.raises(ValueError, match=r"attribute 'name'.*0 and 1 both have 'same'.*node_id="):
        cs.track_communities(series)


@pytest.mark.parametrize("ending", ["gml", "graphml"])
def test_the_ids_that_igraph_writes_to_files_are_the_vertices_numbers(ending, tmp_path):
    graph = igraph.Graph(list(CLIQUES.edges))
    graph.write(path := str(tmp_path / f"graph.{ending}"))
    found = cs.track_communities([igraph.read(path)] * 2, seed=0)
    assert_frame_equal(found, cs.track_communities([graph] * 2, seed=0))


def test_ids_that_cannot_serve():
    grown, bare = shuffled(1), igraph.Graph.Ring(15)
    grown.add_vertex()
    for series, node_id, cause in [
        ([shuffled(0), grown], None, r"attribute 'id'.*vertex 15 has None.*\n.*the time 1"),
        ([shuffled(0)], "key", r"no attribute 'key'. They have \['id'\]"),
        ([bare, shuffled(0)], None, "some snapshots are named by their attribute 'id'"),
        ([CLIQUES], "id", "no igraph graph"),
        (nx.to_pandas_edgelist(CLIQUES).assign(time=0), "id", "no igraph graph"),
    ]:
        with pytest.raises(ValueError, match=cause):
            cs.track_communities(series, node_id=node_id)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
@pytest.mark.parametrize("spelling", ["N{}", "n{} ", "n{}."])
def test_ids_that_look_alike_in_different_frames(frame, spelling):
    ends = dict(zip(["source", "target"], zip(*CLIQUES.edges, strict=True), strict=True))
    series = [
        frame({end: list(map(form.format, nodes)) for end, nodes in ends.items()})
        for form in ("n{}", spelling)
    ]
    with pytest.warns(NodeIdWarning, match=f"'n0' and '{spelling.format(0)}' .*In all, 15 of"):
        cs.track_communities(series, seed=0)


@pytest.mark.parametrize("axis", [1, 2])
@pytest.mark.parametrize("n_steps", [2, 15])
def test_an_array_whose_time_is_not_first(axis, n_steps):
    stack = np.array([nx.to_numpy_array(CLIQUES)] * n_steps)
    array = np.moveaxis(stack, 0, axis)
    with pytest.raises(ValueError, match=rf"Pass np.moveaxis\(snapshots, {axis}, 0\)"):
        cs.track_communities(array)
    for series in np.moveaxis(array, axis, 0), np.triu(stack):
        tracked = cs.track_communities(series, seed=0)
        assert (len(tracked), len(groups(tracked))) == (15 * n_steps, 3)
