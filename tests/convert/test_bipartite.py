import pickle
from functools import partial

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.sparse as sp
from pytest import approx

import nx_commscores as cs
from benchmarks import bipartite

from ..support import real_graph

# Users 1 to 4 buy the items 1 to 3, and users 5 to 7 the items 4 and 5.
MATRIX = sp.block_diag([np.full((4, 3), 2.0), np.ones((3, 2))]).toarray()
LABELS = [0] * 4 + [1] * 3 + [0] * 3 + [1] * 2
USERS, ITEMS = np.nonzero(MATRIX)
SALES = pd.DataFrame({"user": USERS + 1, "item": ITEMS + 1, "weight": MATRIX[USERS, ITEMS]})
NAMED = SALES.assign(item="item " + SALES["item"].astype(str))
prepare = partial(cs.prepare, source="user", target="item", bipartite=True)
FORMS = {
    "pandas": prepare(SALES),
    "two types": prepare(NAMED),
    "polars": prepare(pl.DataFrame(SALES)),
    "polars, two types": prepare(pl.DataFrame(NAMED)),
    "polars, two widths": prepare(pl.DataFrame(SALES).cast({"item": pl.UInt8}).lazy()),
    "pivot": cs.prepare(SALES.pivot_table("weight", "user", "item", fill_value=0), bipartite=True),
    "dense": cs.prepare(MATRIX, bipartite=True),
} | {
    kind: cs.prepare(sp.csr_array(MATRIX).asformat(kind), bipartite=True)
    for kind in ("csr", "csc", "coo", "lil", "bsr", "dok", "dia")
}
each_form = pytest.mark.parametrize("G", FORMS.values(), ids=FORMS)


@each_form
def test_every_form_is_the_graph_that_networkx_makes(G):
    H = nx.bipartite.from_biadjacency_matrix(sp.csr_array(MATRIX))
    partition = [{0, 1, 7}, {2, 3, 4, 8, 9}, {5, 6, 10, 11}]
    assert (len(G), G.number_of_edges(), G.is_directed()) == (12, 18, False)
    expected = nx.community.modularity(H, partition)
    assert cs.modularity(G, cs.to_labels(H, partition)) == approx(expected)


@each_form
def test_answers_can_be_passed_back_also_after_pickling(G):
    G = pickle.loads(pickle.dumps(G))
    found = cs.leiden_communities(G, seed=0)
    assert cs.to_labels(G, found).tolist() == LABELS
    assert cs.to_labels(G, cs.update_communities(G, found)).tolist() == LABELS
    assert cs.to_labels(G, cs.overlapping_communities(G, found, weight=None)).tolist() == LABELS
    assert cs.to_labels(G, cs.node_table(G, found, weight=None)).tolist() == LABELS
    assert (
        cs.to_labels(G, cs.ceil_communities(G, weight=None, initial=found, fixed=list(G))).tolist()
        == LABELS
    )


@pytest.mark.parametrize(
    "detect",
    [
        cs.find_communities,
        cs.louvain_communities,
        cs.weighted_modularity_communities,
        cs.ceil_communities,
        cs.inclusion_communities,
        cs.max_perm,
    ],
)
def test_every_detector_says_the_side(detect):
    found = detect(FORMS["pandas"], weight=None, seed=0)
    assert (list(found["user"].index), list(found["item"].index)) == (
        [*range(1, 8)],
        [*range(1, 6)],
    )
    assert set(found["user"].loc[:4]).isdisjoint(found["item"].loc[4:])


@pytest.mark.parametrize("sales", [SALES, NAMED])
def test_an_answer_joins_with_the_callers_table(sales):
    found = cs.leiden_communities(prepare(sales), seed=0)
    for side in "user", "item":
        assert sales.join(found[side], on=side)["community"].tolist() == [0] * 12 + [1] * 6


def test_polars_gets_a_column_for_the_side():
    found = cs.leiden_communities(FORMS["polars"], seed=0)
    assert (found.columns, found.row(7)) == (["side", "node", "community"], ("item", 1, 0))
    G = FORMS["polars"]
    assert cs.matched_f1(found, cs.to_sets(G, found)) == 1
    weights = cs.node_inclusion(G, found, weight=None)
    assert cs.compare_partitions(G, found, LABELS, node_weights=weights)["ari"] == 1
    assert cs.leiden_communities(FORMS["polars, two types"], seed=0).row(0) == ("user", "1", 0)


@pytest.mark.parametrize(("form", "first"), [("pandas", ("item", 1)), ("csr", ("column", 0))])
def test_tables_and_the_report_say_the_side(form, first):
    G = FORMS[form]
    report = cs.community_report(G, LABELS, seed=0)
    assert report.nodes.index[7] == report.table["core_nodes"][0][0] == first
    assert report.table["name"][0].startswith("{} {},".format(*first))
    assert cs.node_table(G, LABELS, weight=None).loc[first[0], "degree"].tolist() == [4, 4, 4, 3, 3]
    cores = cs.community_table(G, LABELS, weight=None)["core_nodes"]
    assert type(pickle.loads(pickle.dumps(cores))[0][0]) is tuple
    table = cs.hierarchy_table(G, cs.community_hierarchy(G, weight=None, max_size=7, seed=0))
    assert first in zip(table["side"], table["node"], strict=True)
    assert cs.local_community(G, first, weight=None) <= cs.to_sets(G, LABELS)[0]


def test_a_square_matrix_and_repeated_entries():
    assert len(cs.prepare(np.eye(3), bipartite=True)) == 6
    repeats = sp.coo_array((np.full(3, 100, np.int8), ([0, 0, 1], [1, 1, 2])))
    assert nx.volume(cs.prepare(repeats, bipartite=True), [0], weight="weight") == 200


MARKED = {
    "networkx": nx.bipartite.from_biadjacency_matrix(sp.csr_array(MATRIX)),
    "igraph": ig.Graph.Biadjacency(MATRIX.tolist(), weighted=True),
}


@pytest.mark.parametrize(
    "G",
    [
        cs.prepare(MATRIX, bipartite=True, directed=True),
        prepare(SALES, directed=True),
        cs.prepare(FORMS["pandas"], directed=True),
        cs.prepare(FORMS["dense"], bipartite=True, directed=True),
        cs.prepare(cs.prepare(MARKED["igraph"]), directed=True),
        *(cs.prepare(G, directed=True) for G in MARKED.values()),
        *(cs.prepare(G, bipartite=True, directed=True) for G in MARKED.values()),
    ],
)
def test_directed_gives_barbers_modularity(G):
    surplus = MATRIX - np.outer(MATRIX.sum(1), MATRIX.sum(0)) / MATRIX.sum()
    for labels in LABELS, [0] * 6 + [1] * 4 + [2, 0]:
        together = np.equal.outer(labels[:7], labels[7:])
        assert cs.modularity(G, labels) == approx(surplus[together].sum() / MATRIX.sum())
    assert cs.to_labels(G, cs.leiden_communities(G, seed=0)).tolist() == LABELS


def test_an_igraph_clustering_has_barbers_modularity_in_any_order_of_vertices():
    g = ig.Graph.Bipartite([1, 0, 0, 1, 0], [(0, 1), (0, 2), (2, 3), (3, 4)])
    g.es["weight"] = [3, 2, 1, 4]
    found = cs.leiden_communities(cs.prepare(g, directed=True), seed=0)
    assert found.membership == [0, 0, 0, 1, 1]
    assert found.modularity == approx(0.9 - (6 * 5 + 4 * 5) / 100)
    assert not g.is_directed()


@pytest.mark.parametrize("marks", [[0, 0, 1], ["user", "item", "user"], [0, 1, None]])
def test_marks_that_are_no_sides_give_two_arcs(marks):
    g = ig.Graph([(0, 1), (1, 2)], vertex_attrs={"type": marks})
    assert cs.prepare(g, directed=True).number_of_edges() == 4


TABLE = pd.DataFrame(MATRIX.astype(int), columns=list("abcde"))
PAIRS = pd.MultiIndex.from_product([["north", "south"], range(4)])


@pytest.mark.parametrize(
    "table",
    [
        TABLE.rename_axis("user"),
        TABLE.set_axis(range(70, 0, -10)).rename_axis("user"),
        TABLE.set_axis(pd.date_range("2024", periods=7)),
        TABLE > 0,
        pd.DataFrame(MATRIX / 3),
        TABLE.set_axis(PAIRS[:7]),
        TABLE.set_axis(PAIRS[:5], axis=1),
        TABLE.rename(columns={"a": "target"}).rename_axis(columns="word"),
        SALES.pivot_table(["weight"], "user", "item", fill_value=0),
        pd.crosstab([SALES["user"] > 4, SALES["user"]], [SALES["item"] > 3, SALES["item"]]),
    ],
)
def test_a_table_is_rows_against_columns(table):
    G = pickle.loads(pickle.dumps(cs.prepare(table, bipartite=True)))
    found = cs.leiden_communities(G, seed=0)
    assert found.tolist() == cs.to_labels(G, found).tolist() == LABELS
    assert [node for _, node in found.index] == [*table.index, *table.columns]


def test_the_advice_for_an_unclear_frame_works():
    def labels(frame, **ends):
        return cs.leiden_communities(cs.prepare(frame, bipartite=True, **ends), seed=0).tolist()

    with pytest.raises(ValueError, match=r"pass frame.rename_axis\(columns='column'\)"):
        labels(TABLE)
    assert labels(TABLE.rename_axis(columns="column")) == LABELS
    for frame in TABLE.assign(id=list("tuvwxyz")), pl.DataFrame(TABLE.assign(id=range(7))):
        with pytest.raises(ValueError, match=r"set_index\(ids\)"):
            labels(frame)
        frame = frame.to_pandas() if isinstance(frame, pl.DataFrame) else frame
        assert labels(frame.set_index("id")) == LABELS
    with pytest.raises(ValueError, match=r"prepare\(frame.reset_index\(\), source="):
        labels(sums := SALES.groupby(["user", "item"]).sum())
    assert labels(sums.reset_index(), source="user", target="item") == LABELS
    with pytest.raises(ValueError, match="reset_index"):
        labels(sums.assign(visits=1).rename_axis(["source", "target"]))


def test_later_changes_do_not_reach_it():
    matrix = sp.csr_array(MATRIX)
    G = cs.prepare(matrix, bipartite=True)
    matrix.data[:] = 0
    assert cs.leiden_communities(G, seed=0).tolist() == LABELS


def test_documents_are_grouped_by_topic():
    real_graph("football")  # skips the test if there is no data
    matrix, topics = bipartite.documents("bipartite-classic3")
    G = cs.prepare(matrix, bipartite=True)
    found = cs.leiden_communities(G, seed=0)
    assert cs.compare_partitions(G, found, dict(enumerate(topics)), scores="ami")["ami"] > 0.8


def test_a_user_is_not_alone_with_the_films_that_nobody_else_saw():
    tastes = np.equal.outer(np.arange(120) % 3, np.arange(60) % 3)
    seen = np.random.default_rng(0).random(tastes.shape) < np.where(tastes, 0.5, 0.03)
    seen[:3] = True
    rare = np.eye(120, 3).repeat(30, axis=1)
    found = cs.find_communities(cs.prepare(np.hstack([seen, rare]), bipartite=True), seed=0)
    assert len(set(found)) == 3
    assert (found[3:120] == found[120:123][np.arange(117) % 3]).all()


def test_a_club_with_its_members_stays_a_community():
    members = np.eye(12).repeat(10, axis=0)
    members[::5] += np.roll(members[::5], 1, axis=1)
    members[:20, :2] = 1  # Two clubs with the same members are one community, and so no star.
    found = cs.find_communities(cs.prepare(members, bipartite=True), seed=0)
    assert len(set(found[120:])) == 11


def test_bad_input():
    for matrix in MATRIX, sp.csr_array(MATRIX):
        with pytest.raises(ValueError, match=r"must be square.*bipartite=True"):
            cs.find_communities(matrix)
    with pytest.raises(ValueError, match="no column 'source'"):
        cs.prepare(SALES[SALES["user"] > 2], bipartite=True)
    with pytest.raises(ValueError, match="NaN in row 1, column 4"):
        cs.prepare(SALES.pivot_table("weight", "user", "item"), bipartite=True)
    with pytest.raises(ValueError, match="row 0, column 'item' has no node"):
        prepare(SALES.assign(item=SALES["item"].drop(0)))
    with pytest.raises(TypeError, match="pass it as it is"):
        cs.prepare(nx.path_graph(2), bipartite=True)
    with pytest.raises(nx.NodeNotFound, match=r"pairs of side and id, such as \('user', 1\)"):
        cs.local_community(FORMS["pandas"], 1, weight=None)
    broken = sp.csr_array(MATRIX)
    broken.indices[0] = 5
    with pytest.raises(ValueError, match="malformed"):
        cs.prepare(broken, bipartite=True)
