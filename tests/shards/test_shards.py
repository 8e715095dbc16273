"""Dask edge lists against the same rows in pandas."""

import pickle
import re
from functools import partial

import dask
import dask.dataframe as dd
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import nx_commscores as cs
from benchmarks.clusters import local_cluster
from benchmarks.graphs import edge_ends, planted
from benchmarks.shards import METHODS, as_if_large
from nx_commscores._core.labels import connected_parts
from nx_commscores._core.runtime.threads import ThreadPool
from nx_commscores._core.scale import candidates
from nx_commscores._core.scale.ranks import rank_weights
from nx_commscores._core.scale.subgraphs import Subgraphs
from nx_commscores._core.search.aggregation import aggregate
from nx_commscores._core.totals import make_level
from nx_commscores._shards import exchange, graph
from nx_commscores._shards.cluster import Cluster
from nx_commscores._shards.moves import plan_sweep
from nx_commscores._shards.shard import ArcList, merge_repeats

from ..support import run_python

pytestmark = pytest.mark.slow

each_method = pytest.mark.parametrize(("detect", "score"), METHODS.values(), ids=METHODS)
RING = nx.to_pandas_edgelist(nx.ring_of_cliques(8, 5))


@pytest.fixture(scope="module", autouse=True)
def client():
    with pytest.MonkeyPatch.context() as patch, local_cluster(2) as client:
        patch.setattr(graph, "_MIN_SHARDS", 3)
        yield client


def split(frame, npartitions=3):
    with dask.config.set({"dataframe.convert-string": False}):
        return dd.from_pandas(frame, npartitions=npartitions, sort=False)


def open_shards(client, frame):
    return cs.prepare(split(frame))._distributed.graph.on(Cluster(client), True)


@pytest.fixture
def all_in_shards(monkeypatch):
    """The client takes over only once a graph has next to no edges."""
    monkeypatch.setattr(graph, "MAX_LOCAL_EDGES", 30)


def edges(source, target, **more):
    return pd.DataFrame({"source": source, "target": target, **more})


def messy_frame(scale=1.0):
    """With loops, repeats, both directions and weights of 0."""
    rng = np.random.default_rng(0)
    source, target = rng.integers(40, size=(2, 400)) * 7 - 50
    return edges(source, target, weight=scale * rng.random(400) * (rng.random(400) < 0.9))


@pytest.mark.parametrize("scale", [None, 1.0, 1e-200, 1e200])
def test_scores_are_those_of_one_machine(scale):
    frame = messy_frame(scale) if scale else messy_frame().drop(columns="weight")
    whole, G = cs.prepare(frame), cs.prepare(split(frame))
    assert (list(G), G.number_of_edges()) == (sorted(whole), whole.number_of_edges())
    labels = pd.Series(np.arange(len(G)) % 4, list(G))
    scores = [score for _, score in METHODS.values()]
    scores += [partial(score, resolution=1.7) for score in scores[:2]]
    for score in scores:
        for weight in ["weight", None] if scale else [None]:
            expected = score(whole, labels, weight=weight)
            assert score(G, labels, weight=weight) == approx(expected, rel=1e-12, abs=0)
    for form in labels.to_dict(), cs.to_sets(whole, labels), labels[::-1]:
        assert cs.ceil_score(G, form) == approx(cs.ceil_score(whole, labels))
    with pytest.raises(nx.NetworkXError, match="is in no community"):
        cs.ceil_score(G, labels[1:])


@each_method
@pytest.mark.parametrize(
    "budget", [0, graph.MAX_LOCAL_EDGES], ids=["all in shards", "finished here"]
)
def test_planted_groups_are_found(monkeypatch, detect, score, budget):
    monkeypatch.setattr(graph, "MAX_LOCAL_EDGES", budget)
    matrix, truth = planted([12] * 8, 0.9, 0.02, seed=1)
    frame = edges(*edge_ends(matrix).T)
    found = detect(cs.prepare(split(frame)), seed=1)
    assert (found.name, found.index.name, found.dtype) == ("community", "node", np.int64)
    assert cs.compare_partitions(frame, found, pd.Series(truth))["ari"] == approx(1)


@each_method
def test_weights_lead_to_connected_communities_that_score_well(monkeypatch, detect, score):
    monkeypatch.setattr(graph, "MAX_LOCAL_EDGES", 400)
    frame = nx.to_pandas_edgelist(nx.random_geometric_graph(200, 0.12, seed=1))
    rng = np.random.default_rng(0)
    frame["weight"] = rng.random(len(frame)) * (rng.random(len(frame)) < 0.8)
    whole, found = cs.prepare(frame), detect(split(frame), weight="weight", seed=1)
    expected = score(whole, detect(whole, weight="weight", seed=1), weight="weight")
    assert score(whole, found, weight="weight") > 0.98 * expected
    G = nx.empty_graph(whole)
    G.add_edges_from(frame[frame.weight > 0][["source", "target"]].to_numpy())
    assert all(nx.is_connected(G.subgraph(members)) for members in cs.to_sets(whole, found))
    assert found.value_counts(sort=False).sort_index().is_monotonic_decreasing


def test_the_order_of_the_rows_and_of_their_ends_changes_nothing():
    frame = messy_frame()
    turned = frame.sample(frac=1, random_state=1).rename(
        columns={"source": "target", "target": "source"}
    )
    found = cs.louvain_communities(split(frame, 1), seed=1)
    assert found.equals(cs.louvain_communities(split(turned, 7), seed=1))


def test_repeats_add_up_alike_in_any_order():
    rng = np.random.default_rng(0)
    arcs = *rng.integers(3, size=(2, 500), dtype=np.uint32), rng.random(500)
    one, other = (
        merge_repeats(ArcList(*(column[order] for column in arcs)))
        for order in (rng.permutation(500), rng.permutation(500))
    )
    assert one.weight.tolist() == other.weight.tolist()
    assert one.weight == approx(np.bincount(3 * arcs[0] + arcs[1], arcs[2]))


def test_connected_parts_are_networkxs(client):
    G = nx.disjoint_union(nx.path_graph(60), nx.random_regular_graph(3, 60, seed=1))
    labels = np.append([0] * 60, np.arange(60) % 2).astype(np.uint32)
    found = connected_parts(open_shards(client, nx.to_pandas_edgelist(G)), labels)
    G.remove_edges_from([(u, v) for u, v in G.edges if labels[u] != labels[v]])
    assert cs.to_sets(G, found) == sorted(nx.connected_components(G), key=min)


@pytest.mark.parametrize("max_parts", [2, 64], ids=["in stages", "at once"])
def test_a_contraction_is_the_product_of_matrices(client, monkeypatch, max_parts):
    monkeypatch.setattr(exchange, "_MAX_PARTS", max_parts)
    monkeypatch.setattr(graph, "_MIN_SHARDS", 5)
    sharded, labels = open_shards(client, messy_frame()), np.arange(40, dtype=np.uint32) % 11
    members = np.eye(11)[labels]
    expected = members.T @ sharded.fetch().to_scipy() @ members
    links, nodes = aggregate(make_level(sharded, 0, 0), labels, ThreadPool())
    assert links.to_scipy().toarray() + 2 * np.diag(nodes["inside"]) == approx(expected)


def test_ranks_are_those_of_one_machine(client):
    frame = edges(*np.triu_indices(120, 1))
    frame["weight"] = np.random.default_rng(0).integers(1, 500, len(frame))
    sharded, owners = open_shards(client, frame), np.zeros(120, np.uint32)
    ours, one = (
        rank_weights(Subgraphs(given, owners), ThreadPool()).graph
        for given in (sharded, sharded.fetch())
    )
    assert ours.n_arcs < sharded.n_arcs
    assert ours.to_scipy().toarray() == approx(one.to_scipy().toarray())


def test_the_default_gives_a_graph_that_fits_the_client_the_answer_of_one_machine():
    frame = nx.to_pandas_edgelist(nx.les_miserables_graph())
    ours, one = (cs.find_communities(G, weight="weight", seed=3) for G in (split(frame), frame))
    assert ours.to_dict() == one.to_dict()


def cliques_beside_a_triangle():
    G = nx.disjoint_union(nx.ring_of_cliques(12, 4), nx.cycle_graph(3))
    G.add_edge(51, 51)
    return nx.to_pandas_edgelist(G).assign(weight=1), np.append(np.arange(51) // 4, 13)


def groups_that_only_weights_show():
    frame, truth = edges(*np.triu_indices(36, 1)), np.arange(36) // 12
    noise = np.random.default_rng(0).random(len(frame))
    return frame.assign(weight=(truth[frame.source] == truth[frame.target]) + noise), truth


def no_groups():
    frame = nx.to_pandas_edgelist(nx.gnm_random_graph(150, 900, seed=1))
    return frame.assign(weight=np.random.default_rng(0).random(900)), np.zeros(150, int)


@pytest.mark.parametrize(
    "make", [cliques_beside_a_triangle, groups_that_only_weights_show, no_groups]
)
def test_the_default_finds_what_there_is(monkeypatch, make):
    frame, truth = make()
    monkeypatch.setattr(candidates, "_count_searches", lambda _: 2)  # as on any large graph
    with as_if_large(frame, share=0.5):
        found = cs.find_communities(split(frame), weight="weight", seed=1)
    assert cs.compare_partitions(None, found, pd.Series(truth))["ari"] == approx(1)


@pytest.mark.usefixtures("all_in_shards")
def test_leidens_own_options():
    G = cs.prepare(split(RING))
    assert cs.leiden_communities(G, resolution=0.001, n_iterations=-1, seed=1).max() == 0
    found = cs.leiden_communities(G, metric="cpm", resolution=0.5, seed=1)
    cliques = [set(range(start, start + 5)) for start in range(0, 40, 5)]
    assert cs.to_sets(RING, found) == cliques
    assert nx.community.leiden_communities(G, metric="modularity", seed=1) == cliques


def test_options_that_shards_cannot_honour_are_named():
    G = cs.prepare(split(RING))
    options = {"n_communities": 2, "max_size": 9, "min_size": 2, "initial": np.zeros(40, int)}
    options |= {"fixed": [0], "together": [(0, 1)], "apart": [(0, 1)], "n_jobs": 1}
    for detect in cs.find_communities, cs.leiden_communities:
        for name, value in options.items():
            with pytest.raises(cs.exceptions.NeedsWholeGraphError, match=f"^The option {name} "):
                detect(G, **{name: value})
    with pytest.raises(ValueError, match=r"^metric='signed' needs"):
        cs.leiden_communities(G, metric="signed")
    with pytest.raises(ValueError, match=r"^The option theta needs"):
        nx.community.leiden_communities(G, theta=1)


def test_resolution_progress_and_networkxs_spelling(capsys):
    G = cs.prepare(split(RING))
    assert cs.louvain_communities(G, resolution=0.001, progress=True).max() == 0
    assert "steps" in capsys.readouterr().err
    found = nx.community.louvain_communities(G, seed=1)
    assert found == [set(range(start, start + 5)) for start in range(0, 40, 5)]
    expected = nx.community.modularity(nx.from_pandas_edgelist(RING), found)
    assert nx.community.modularity(split(RING), found, backend="commscores") == approx(expected)


FRAMES = {
    "strings": edges(["b", "a", "é", "c"], ["a", "c", "a", "c"]),
    "Arrow strings": edges(["b", "a", None], ["a", "c", None]).astype("string[pyarrow]"),
    "categories": edges(["b", "a", "d"], ["a", "c", "a"]).astype("category"),
    "an empty row": edges([1, None, 2, 3], [2, None, 3, 1]),
    "a blank row": edges(["a", " ", "b"], ["b", "", "c"]),
    "nullable": edges(pd.array([2**60 + 1, None, 2]), pd.array([2, None, 2**60])),
    "unsigned": edges(np.uint64([2**64 - 1, 5, 2**64 - 2]), np.uint64([5, 6, 6])),
    "signed beside unsigned": edges(np.uint64([2**64 - 1, 5, 2**64 - 2]), np.int8([5, -6, 6])),
    "numbers beside text": edges([1, 2, 3], ["2", "3", "4"]),
    "numbers beside names": edges([1, 2, 3], ["a", "b", "a"]),
    "weights as text": edges([1, 2, 3], [2, 3, 4], weight=["1.5", "2", "1"]),
    "gephi's header": edges([1, 2, 3], [2, 3, 4], weight=[1, 5, 1]).rename(columns=str.title),
    "only loops": edges([1, 2], [1, 2]),
    "no rows": edges([1], [2])[:0],
}


@pytest.mark.parametrize("frame", FRAMES.values(), ids=FRAMES)
def test_frames_are_read_as_pandas_frames_are(frame):
    whole, G = cs.prepare(frame), cs.prepare(split(frame))
    assert sorted(map(repr, G)) == sorted(map(repr, whole))
    assert G.number_of_edges() == whole.number_of_edges()
    assert all(node in G for node in whole)
    labels = {node: number // 2 for number, node in enumerate(whole)}
    assert nx.community.modularity(G, labels) == approx(nx.community.modularity(whole, labels))


@each_method
@pytest.mark.parametrize("name", ["only loops", "no rows"])
def test_without_edges_every_node_is_alone(detect, score, name):
    assert detect(split(FRAMES[name])).equals(detect(FRAMES[name]))


BAD_FRAMES = {
    "half an edge": edges([1, 2, 3, 4], [2, 3, 4, None]),
    "with row labels": edges(list("abcd"), ["b", "c", " ", "a"]).set_axis(list("wxyz")),
    "a lone weight": edges([1, 2, None], [2, 3, None], weight=[1, 1, 1]),
    "an infinite weight": edges([1, 2, 3, 4], [2, 3, 4, 1], weight=[1, 1, np.inf, -np.inf]),
    "a missing weight": edges([1, 2, 3], [2, 3, 4], weight=[1, 1, None]),
    "a comma": edges([1, 2, 3], [2, 3, 4], weight=["1", "2", "1,5"]),
    "a sum too large": edges([1, 2, 2], [2, 3, 1], weight=[1e308, 1, 1e308]),
    "a space": edges(["a", "bo", "c", "d"], ["c", "a", "d", " bo"]),
    "leading zeros": edges([7, 2, 3], ["2", "3", "007"]),
    "a rounded id": edges([1, 2, 1e18], [2, 3, 4]),
    "a list": edges([1, 2, [3, 4]], [2, 3, 4]),
    "no such column": edges([1, 2], [2, 3]).rename(columns={"target": "to"}).loc[[0, 1, 1]],
}


@pytest.mark.parametrize("frame", BAD_FRAMES.values(), ids=BAD_FRAMES)
def test_bad_rows_get_the_errors_of_a_pandas_frame(frame):
    with pytest.raises((ValueError, TypeError)) as expected:
        cs.prepare(frame)
    with pytest.raises(expected.type, match=f"^{re.escape(str(expected.value))}$"):
        cs.prepare(split(frame))


def test_a_negative_weight_is_named():
    with pytest.raises(ValueError, match="row 2, column 'weight' is -1, but must be"):
        cs.prepare(split(edges([1, 2, 3, 4], [2, 3, 4, 1], weight=[1, 1, -1, -2])))


def test_files(tmp_path):
    named = RING.map("n{}".format).set_axis(["from", "to"], axis=1).assign(calls=2, note="x")
    split(named).to_parquet(tmp_path / "edges")
    split(named).to_csv(str(tmp_path / "*.csv"), index=False)
    for frame in dd.read_parquet(tmp_path / "edges"), dd.read_csv(tmp_path / "*.csv"):
        G = cs.prepare(frame, source="from", target="to", weight="calls")
        assert repr(G).startswith("<PreparedGraph from dask: 40 nodes, 88 edges")
        assert cs.ceil_score(G, {f"n{v}": v // 5 for v in range(40)}, weight="calls") == approx(
            5 / 3
        )
    assert cs.modularity(G, range(40)) == cs.modularity(G, range(40), weight="calls")
    with pytest.raises(ValueError, match="prepared with weight='calls'"):
        cs.louvain_communities(G, weight="minutes")
    (tmp_path / "3.csv").write_text("from,to,calls,note\nn1,n2,1,x\nn1,,1,x\n")
    with pytest.raises(ValueError, match=r"row 1 \(position 89\), column 'to' has no node"):
        cs.prepare(dd.read_csv(tmp_path / "*.csv"), source="from", target="to")


def test_a_frame_that_changes_while_it_is_read():
    def redraw(part):
        return part + np.random.default_rng().integers(2**40)

    with pytest.raises(ValueError, match="other rows when it was read again"):
        cs.prepare(split(RING).map_partitions(redraw))


def test_absent_weights_are_announced():
    with pytest.warns(UserWarning, match="No edge has the attribute 'weight'"):
        cs.ceil_score(split(RING), [range(40)], weight="weight")


def test_unused_weights_and_ids_that_look_alike_are_announced():
    weighted = split(RING.assign(weight=np.arange(1.0, len(RING) + 1)))
    for G in weighted, cs.prepare(weighted):
        with pytest.warns(UserWarning, match="Pass weight='weight' to use them"):
            cs.ceil_score(G, [range(40)])
    with pytest.warns(UserWarning, match="Pass weight='count'"):
        cs.prepare(split(RING.assign(count=2)))
    with pytest.warns(UserWarning, match="'A' and 'a'"):
        cs.prepare(split(edges(["a", "b"], ["b", "A"])))


def test_all_else_needs_the_whole_graph():
    options = {"n_communities": 2, "max_size": 9, "min_size": 2, "initial": np.zeros(40, int)}
    options |= {"fixed": [0], "restarts": 2, "n_jobs": 1, "method": "paper"}
    calls = [partial(cs.weighted_modularity_communities, **{k: v}) for k, v in options.items()]
    calls += [cs.max_perm, cs.inclusion_communities, cs.community_report]
    calls += [
        partial(cs.community_hierarchy, max_size=5),
        cs.compare_methods,
        cs.constant_communities,
    ]
    calls += [partial(cs.prepare, directed=True), lambda G: cs.local_community(G, 0)]
    scores = cs.inclusion, cs.permanence, cs.description_length, cs.community_scores
    for function in *scores, cs.node_table, cs.to_sets:
        calls.append(lambda G, function=function: function(G, [range(40)]))
    for name in "louvain_partitions", "greedy_modularity_communities", "kernighan_lin_bisection":
        calls.append(partial(getattr(nx.community, name), backend="commscores"))
    calls.append(partial(nx.community.louvain_communities, max_level=1, backend="commscores"))
    G = cs.prepare(split(RING))
    for call, given in [(pickle.dumps, G), *((c, g) for c in calls for g in (G, split(RING)))]:
        with pytest.raises(ValueError, match=r"needs the whole graph.*frame\.compute\(\)"):
            call(given)
    assert cs.prepare(G) is G


def test_nothing_is_imported_until_a_frame_comes_and_then_it_needs_a_client():
    code = """if True:
        import sys, pandas as pd, nx_commscores as cs
        frame = pd.DataFrame({"source": [1, 2], "target": [2, 3]})
        cs.louvain_communities(frame)
        print([name for name in sys.modules if "_shards" in name or "dask" in name])
        import dask.dataframe as dd
        try:
            cs.prepare(dd.from_pandas(frame))
        except ValueError as error:
            print(error)
    """
    imported, error = run_python(code).splitlines()
    assert imported == "[]"
    assert "distributed.Client" in error


@pytest.mark.parametrize(("share", "n_rounds"), [(0, 0), (0.01, 1), (0.4, 2), (1, 4)])
def test_a_sweep_visits_each_due_node_once(share, n_rounds):
    is_due = np.random.default_rng(0).random(1000) < share
    rounds = list(plan_sweep(is_due, salt=1))
    assert len(rounds) == n_rounds
    assert (sum(rounds) == is_due.astype(int)).all()
