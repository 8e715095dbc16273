import datetime
import tracemalloc

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from pandas.testing import assert_frame_equal
from sklearn.metrics import adjusted_rand_score as ari

import nx_commscores as cs
from benchmarks import change, changing_graphs, graphs
from nx_commscores._convert.change.snapshots import read_snapshots
from nx_commscores._core.change import series as blending
from nx_commscores._core.change.series import Series
from nx_commscores._core.runtime.threads import ThreadPool

from ..support import random_graph, real_graph
from ..thorough import each_seed

APART, JOINED = nx.barbell_graph(6, 0), nx.complete_graph(12)
STEPS = [APART, APART, JOINED, JOINED]


def edge_list(times):
    frames = (nx.to_pandas_edgelist(G).assign(step=n) for n, G in enumerate(STEPS))
    frame = pd.concat(frames, ignore_index=True).sample(frac=1, random_state=0)
    return frame.assign(time=pd.Series(times).array.take(frame["step"].to_numpy()))


def counts(tracked):
    return tracked.groupby("time", observed=True)["community"].nunique().to_dict()


def events_of(*steps):
    """A step such as "ab . cd" has the communities 0 and 2."""
    rows = [
        (time, node, label)
        for time, step in enumerate(steps)
        for label, members in enumerate(step.split())
        for node in members.strip(".")
    ]
    events = cs.community_events(pd.DataFrame(rows, columns=["time", "node", "community"]))
    return list(events.itertuples(index=False, name=None))


@pytest.mark.parametrize("memory", [0, 0.5, 1])
@pytest.mark.parametrize("span", [7, 1000])
def test_the_blend_is_the_weighted_sum_on_the_nodes_present(memory, span, monkeypatch):
    monkeypatch.setattr(blending, "_SPAN_EDGES", span)
    series = [nx.Graph(random_graph(seed).edges) for seed in range(6)]
    steps, _, names, _ = read_snapshots(series, "time", None)
    for step, G in enumerate(series):
        expected = np.zeros((len(G), len(G)))
        for other, H in enumerate(series):
            whole = nx.compose(nx.empty_graph(G), H)
            expected += memory ** abs(step - other) * nx.to_numpy_array(whole, list(G))
        blend = Series(steps, memory, ThreadPool()).blend(step).to_scipy().toarray()
        assert names[steps[step].nodes].tolist() == list(G)
        np.testing.assert_allclose(blend / blend.max(), expected / expected.max())


def test_every_form_of_a_series_gives_the_same_table():
    expected = cs.track_communities(STEPS, seed=0)
    assert list(expected.columns) == ["time", "node", "community"]
    assert counts(expected) == {0: 2, 1: 2, 2: 1, 3: 1}
    edges = pd.concat(nx.to_pandas_edgelist(G).assign(Time=n) for n, G in enumerate(STEPS))
    for series in (
        dict(reversed(list(enumerate(STEPS)))),
        map(cs.prepare, STEPS),
        list(map(igraph.Graph.from_networkx, STEPS)),
        list(map(nx.to_scipy_sparse_array, STEPS)),
        np.array(list(map(nx.to_numpy_array, STEPS))),
        [G.to_directed() for G in STEPS],
        edges,
        edges.groupby("Time"),
        pl.DataFrame(edges).lazy(),
    ):
        assert_frame_equal(cs.track_communities(series, seed=0), expected)


@pytest.mark.parametrize(
    "times",
    [
        [-1.5, 2.0, 10.0, 11.0],
        pd.date_range("2026-03-27", periods=4, tz="Europe/Paris"),
        pd.period_range("2025-11", periods=4, freq="M"),
        pd.to_timedelta([1, 2, 10, 30], "h"),
        [datetime.date(2026, month, 1) for month in (1, 2, 10, 11)],
        ["2025-12-31", "2026-1-2", "2026-01-10", "2026-02-01"],
        ["week 1", "week 2", "week 10", "week 11"],
        ["8:30", "9:00", "10:00", "10:30"],
        pd.Categorical(list("wxba"), list("wxba"), ordered=True),
    ],
)
def test_times_come_back_in_their_order(times):
    tracked = cs.track_communities(edge_list(times), seed=0)
    assert list(counts(tracked).items()) == list(zip(times, [2, 2, 1, 1], strict=True))
    events = cs.community_events(tracked.sample(frac=1, random_state=0))
    assert events[["time", "event"]].to_numpy().tolist() == [[times[2], "merge"]]


def test_times_of_polars_and_names_as_keys():
    days = [datetime.datetime(2026, 1, day) for day in (1, 2, 3, 4)]
    edges = pl.DataFrame(edge_list(days)).rename({"time": "day"})
    assert counts(cs.track_communities(edges, time="day", seed=0))[days[2]] == 1
    seasons = ["spring", "summer", "autumn", "winter"]
    edges = pl.DataFrame(edge_list(seasons)).with_columns(pl.col("time").cast(pl.Enum(seasons)))
    for series in edges, dict(zip(seasons, STEPS, strict=True)):
        assert cs.community_events(cs.track_communities(series, seed=0))["time"][0] == "autumn"


@pytest.mark.parametrize(
    ("given", "order"),
    [
        (["week 52", "week 1"], [0, 1]),
        (["t-2", "t-1"], [0, 1]),
        (["week 10", "week 9"], [1, 0]),
        (["2026-02", "2026-01"], [1, 0]),
    ],
)
def test_the_order_of_text_keys(given, order):
    tracked = cs.track_communities(dict.fromkeys(given, APART), seed=0)
    assert list(tracked["time"].unique()) == [given[at] for at in order]


def test_empty_snapshots_and_nodes_that_come_and_go():
    other = nx.relabel_nodes(APART, {0: "new"})
    tracked = cs.track_communities([APART, nx.Graph(), other, nx.empty_graph(12), APART], seed=0)
    table = tracked.pivot(index="node", columns="time", values="community")
    assert list(table.columns) == [0, 2, 3, 4]
    assert (table.nunique(axis=1) == 1).all()
    assert table.loc["new", 2] == table.loc[1, 2] != table.loc[6, 2]
    assert cs.community_events(tracked).empty
    for nothing in [], [nx.Graph()], edge_list(range(4))[:0]:
        assert cs.track_communities(nothing).shape == (0, 3)
        assert cs.community_events(cs.track_communities(nothing)).shape == (0, 4)


def test_groups_that_were_together_for_a_while_get_their_labels_back():
    tracked = cs.track_communities([APART] * 6 + [JOINED] * 4 + [APART] * 4, seed=0)
    labels = tracked.groupby("time")["community"].agg(list)
    assert labels[0] == labels[13] == [0] * 6 + [1] * 6
    assert cs.community_events(tracked)[["time", "event"]].to_numpy().tolist() == [
        [6, "merge"],
        [10, "split"],
    ]


def cliques_of(labels):
    return (labels[:, None] == labels) - np.eye(len(labels))


def labels_by_step(tracked):
    return tracked.pivot(index="time", columns="node", values="community").to_numpy()


NODES = np.arange(120)
CHANGES = {
    "all regroup": (NODES[:36] // 6, NODES[:36] % 6),
    "triangles regroup": (NODES[:9] // 3, NODES[:9] % 3),
    "some regroup": (NODES // 6, np.where(NODES < 36, NODES % 6, NODES // 6)),
    "one moves": (NODES[:36] // 6, np.where(NODES[:36] == 0, 1, NODES[:36] // 6)),
    "merges": (NODES // 6, NODES // 12),
    "splits": (NODES // 12, NODES // 6),
}


@pytest.mark.parametrize("kind", CHANGES)
@pytest.mark.parametrize(
    ("steps", "memory"),
    [("00001111", 0.5), ("00001111", 1), ("0001", 0.5), ("0001000", 0.5), ("01", 0.5)],
)
def test_a_change_shows_at_its_step(kind, steps, memory):
    truths = [CHANGES[kind][int(step)] for step in steps]
    tracked = cs.track_communities(list(map(cliques_of, truths)), memory=memory, seed=1)
    assert list(map(ari, truths, labels_by_step(tracked))) == [1] * len(steps)
    assert all(steps[time] != steps[time - 1] for time in cs.community_events(tracked)["time"])


def test_groups_that_alternate_are_found_at_each_step():
    truths = CHANGES["all regroup"] * 3
    tracked = cs.track_communities(list(map(cliques_of, truths)), resolution=1, seed=1)
    assert list(map(ari, truths, labels_by_step(tracked))) == [1] * 6


@pytest.mark.parametrize(("repeats", "memory", "least"), [(1, 0.8, 0.8), (3, 1, 0.95)])
def test_unlike_steps_whose_blend_is_noise_keep_their_groups(repeats, memory, least):
    rng = np.random.default_rng(0)
    truths = np.repeat([rng.permutation(36) // 6 for _ in range(24 // repeats)], repeats, axis=0)
    tracked = cs.track_communities(list(map(cliques_of, truths)), memory=memory, seed=0)
    assert np.mean(list(map(ari, truths, labels_by_step(tracked)))) > least


def test_faint_groups_regroup_at_their_step():
    nodes, rng = np.arange(600), np.random.default_rng(0)
    truths = [nodes // 60] * 4 + [nodes % 10] * 4
    series = [changing_graphs.draw_edges(labels, 8, 0.4, rng) for labels in truths]
    assert min(map(ari, truths, labels_by_step(cs.track_communities(series, seed=1)))) > 0.9


def test_sparse_snapshots_of_steady_groups_are_still_blended():
    truth, rng = np.arange(300) // 50, np.random.default_rng(0)
    series = [changing_graphs.draw_edges(truth, 3, 0.2, rng) for _ in range(10)]
    found = labels_by_step(cs.track_communities(series, seed=1))
    assert np.mean([ari(truth, labels) for labels in found]) > 0.9


@each_seed(4)
@pytest.mark.parametrize("missing", [0, 0.01])
def test_no_change_means_no_event(missing, seed):
    edges = np.array(nx.powerlaw_cluster_graph(1000, 3, 0.6, seed=1).edges)
    kept = np.random.default_rng(seed).random((6, len(edges))) >= missing
    tracked = cs.track_communities([graphs.from_edges(edges[one], 1000) for one in kept], seed=seed)
    labels = labels_by_step(tracked)
    assert np.mean(labels != labels[0]) <= missing
    assert cs.community_events(tracked).empty


@pytest.mark.parametrize("seed", range(4))
def test_equal_snapshots_get_equal_labels_among_others_and_in_any_order(seed):
    one, other = (nx.gnm_random_graph(100, 250, seed + n) for n in range(2))
    backwards = nx.empty_graph(reversed(list(one)))
    backwards.add_edges_from(one.edges)
    series = [one, backwards, one, other, other, other]
    labels = labels_by_step(cs.track_communities(series, resolution=1, seed=seed))
    assert (labels == labels[[0, 0, 0, 3, 3, 3]]).all()


def test_a_part_that_does_not_change_keeps_its_labels_beside_one_that_does():
    steady = nx.powerlaw_cluster_graph(500, 3, 0.6, seed=1)
    series = [nx.disjoint_union(steady, nx.gnm_random_graph(50, 150, seed)) for seed in range(6)]
    labels = labels_by_step(cs.track_communities(series, seed=0))[:, :500]
    assert (labels == labels[0]).all()


def test_slow_change_adds_up():
    rng, nodes = np.random.default_rng(0), np.arange(120)
    start, end = (changing_graphs.draw_edges(one, 16, 0.1, rng) for one in (nodes // 30, nodes % 4))
    series = [(1 - share) * start + share * end for share in np.linspace(0, 1, 40)]
    labels = labels_by_step(cs.track_communities(series, seed=0))
    assert ari(labels[0], nodes // 30) == ari(labels[-1], nodes % 4) == 1


def test_weights_and_correlations_are_read():
    rng, groups = np.random.default_rng(0), np.arange(30) // 10
    series = [
        np.corrcoef(rng.normal(size=(3, 50))[groups] + rng.normal(size=(30, 50))) for _ in "abc"
    ]
    tracked = cs.track_communities(series, seed=0)
    assert change.mean_ami(tracked, pd.Series(groups)) == 1
    with pytest.warns(UserWarning, match="no communities beyond chance"):
        assert set(counts(cs.track_communities(series, weight=None, seed=0)).values()) == {1}


def test_a_series_of_noise_has_no_communities():
    series = [nx.gnm_random_graph(200, 800, seed) for seed in range(10)]
    with pytest.warns(UserWarning, match="no communities beyond chance"):
        assert cs.track_communities(series, seed=0)["community"].nunique() == 1
    assert cs.track_communities(series, resolution=1, seed=0)["community"].nunique() > 3


@each_seed(3)
@pytest.mark.parametrize("name", list(change.SERIES)[:2])
def test_planted_series(name, seed):
    score, has_right_events = change.planted_result(seed, **change.SERIES[name])
    assert score >= 0.95
    assert has_right_events


@pytest.mark.thorough
@pytest.mark.parametrize(("name", "least"), [("high-school-2013", 0.92), ("primary-school", 0.91)])
def test_school_classes(name, least):
    real_graph("football")  # skips the test if there is no data
    edges, classes = changing_graphs.contacts(f"temporal-{name}")
    for seed in range(2):
        assert change.mean_ami(cs.track_communities(edges, seed=seed), classes) >= least


@pytest.mark.slow
def test_memory_grows_in_proportion_to_the_steps():
    def peak(steps):
        series = [nx.relabel_nodes(APART, lambda v, n=n: (v, (n + v) // 6)) for n in range(steps)]
        tracemalloc.start()
        cs.track_communities(series, memory=0.9, seed=0)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    peak(100)
    assert peak(800) < 10 * peak(100)


def test_events():
    assert events_of("abc def", "abcdef") == [(1, "merge", 0, (1,))]
    assert events_of("abcdef", "abcd ef") == [(1, "split", 0, (1,))]
    assert events_of("ab cd", ". . abcd") == [(1, "merge", 2, (0, 1))]
    assert events_of("abcd", ". ab cd") == [(1, "split", 0, (1, 2))]
    assert events_of("ab cd", "ab . xy") == [(1, "birth", 2, ()), (1, "death", 1, ())]
    assert events_of("ab cd efgh", "abef cdgh") == [(1, "death", 2, ())]
    assert events_of("ab cdefgh", "abc") == [(1, "death", 1, ())]
    assert events_of("ab cd", "ab", "ab cd") == []
    assert events_of("ab cd", "ab", "abcd") == [(2, "merge", 0, (1,))]
    assert events_of("abcd", "ab", "ab cd") == [(2, "split", 0, (1,))]
    noise = {"time": [0, 0, 1, 1, 1, 1], "node": list("ababcd"), "community": [0] * 4 + [-1] * 2}
    assert cs.community_events(pd.DataFrame(noise)).empty
    assert events_of("abc de", "ab de c", "ab cde") == []


def test_bad_input():
    edges = edge_list(range(4))
    with pytest.raises(ValueError, match=r"The time in row 7 .*is missing"):
        cs.track_communities(edges.assign(time=edges["time"].drop(7)))
    with pytest.raises(ValueError, match=r"The time in row 0, .*is missing"):
        cs.track_communities(pl.DataFrame({"source": [0, 1], "target": [1, 2], "time": [None, 1]}))
    with pytest.raises(ValueError, match="needs one column 'day'"):
        cs.track_communities(edges, time="day")
    with pytest.raises(ValueError, match="text whose order is not clear"):
        cs.track_communities(edge_list(["1/2/2026", "2/1/2026", "3/1/2026", "4/1/2026"]))
    with pytest.raises(TypeError, match=r"cannot be put in order.*int, str"):
        cs.track_communities(edge_list([1, 2, 3, "four"]))
    with pytest.raises(TypeError, match="not one Graph"):
        cs.track_communities(APART)
    with pytest.raises(TypeError, match="snapshot of the time 1"):
        cs.track_communities([APART, None])
    with pytest.raises(ValueError, match="memory must be a finite number from 0 to 1"):
        cs.track_communities(STEPS, memory=2)
    with pytest.warns(UserWarning, match="Round the times first"):
        cs.track_communities(edges.assign(time=np.arange(len(edges))), resolution=1)
    with pytest.warns(UserWarning, match="the number 0 and the text '0'"):
        cs.track_communities([APART, nx.relabel_nodes(APART, str)])
    tracked = cs.track_communities(STEPS)
    with pytest.raises(ValueError, match="no column 'time'"):
        cs.community_events(tracked.drop(columns="time"))
    with pytest.raises(ValueError, match="node 0 more than once at the time 0"):
        cs.community_events(pd.concat([tracked, tracked]))
