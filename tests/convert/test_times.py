"""Times come in their true order or are refused, and columns of any type can be tracked."""

import datetime as dt
from pathlib import PurePath

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import nx_commscores as cs
from nx_commscores._convert.change.snapshots import read_snapshots
from nx_commscores.exceptions import TimeWarning

APART = nx.barbell_graph(4, 0)


def edges_at(times, frame=pd.DataFrame):
    return frame({"source": range(len(times)), "target": [-1] * len(times), "time": times})


def steps_of(snapshots):
    return read_snapshots(snapshots, "time", None).times.tolist()


@pytest.mark.parametrize(
    "times",
    [
        ["12 AM", "9 AM", "12 PM", "1 PM", "1:30 pm", "11 p.m."],
        ["2024-01-01 12:00 AM", "2024-01-01 11:00 AM", "2024-01-01 1:00 PM"],
        ["2024-10-27T02:30+02:00", "2024-10-27T02:15+01:00", "2024-10-27T01:20Z"],
        ["2024-01-01T00:00:00Z", "2024-01-01T00:00:00.25Z", "2024-01-01T00:00:00.5Z"],
        ["2024-01-01 00:00:00.000000001", "2024-01-01 00:00:00.000000002"],
        ["1066-10-14", "2024-1-2", "2024-01-02 06:00", "2024/01/10"],
        ["9:00", "23:30", "25:30"],
        ["day -10", "day -2", "day -1", "day 0", "day +1", "day 2"],
        ["-2", "\N{MINUS SIGN}1", "0", "10"],
        ["week-1", "week-2", "week-10"],
        ["201912", "202001"],
        ["2023-Q4", "2024-Q1"],
        ["2024-W9", "2024-W10"],
        ["2024.01", "2024.02", "2024.11"],
        ["2024.0", "2024.5", "2025.0"],
        ["2024-01-01T0900+0100", "2024-01-01T1000+0100"],
        ["2024-01-01 22:00-23:00", "2024-01-01 23:00-00:00", "2024-01-02 00:00-01:00"],
        ["2024-02-29", "2024-02-30"],
        [b"week 9", b"week 10"],
        [(2024, "W9"), (2024, "W10")],
    ],
    ids=str,
)
def test_text_in_its_true_order(times):
    assert steps_of(edges_at(times)) == steps_of(edges_at(times[::-1])) == times


@pytest.mark.parametrize(
    "times",
    [
        ["2024.25", "2024.5"],
        ["2024.1", "2024.10"],
        ["t-2", "t-1"],
        ["2 days ago", "1 days ago"],
        ["44 BC", "27 BC"],
        ["31122023", "01012024"],
        ["2024-13-01", "2024-01-02"],
        ["2024-01-01 10:00", "2024-01-01 09:30Z"],
        ["2024-10-27T0230+0200", "2024-10-27T0215+0100"],
        [".25", ".5"],
        ["2024-01-01 12:00 PM EST", "2024-01-01 01:00 PM EST"],
        ["59:30", "1:00:10"],
        ["1.2", "2.1"],
        ["spring", "autumn"],
    ],
    ids=str,
)
def test_text_whose_order_is_unclear(times):
    with pytest.raises(ValueError, match=r"order is not clear.*ordered categorical"):
        steps_of(edges_at(times))
    assert steps_of(edges_at(pd.Categorical(times, times, ordered=True))) == times
    assert steps_of(dict.fromkeys(times, APART)) == times


@pytest.mark.parametrize("form", ["%Y-%m-%dT%H:%M:%S.%f%z", "%Y/%m/%d %I:%M:%S %p %z"])
def test_moments_in_many_zones_sort_as_python_sorts_them(form):
    rng, start = np.random.default_rng(0), dt.datetime(2023, 12, 30, tzinfo=dt.UTC)
    moments = [
        (start + dt.timedelta(seconds=int(second))).astimezone(
            dt.timezone(dt.timedelta(minutes=15 * int(rng.integers(-40, 40))))
        )
        for second in rng.choice(300_000, 40, replace=False)
    ]
    texts = [moment.strftime(form) for moment in moments]
    assert steps_of(edges_at(texts)) == [moment.strftime(form) for moment in sorted(moments)]


@pytest.mark.parametrize(
    ("kept", "other", "later"),
    [
        ("2024-01-01", "2024-01-01 ", "2024-01-02"),
        ("2024-01-01", "2024-1-1", "2024-01-02"),
        ("week 01", "week 1", "week 2"),
        ("2024-01-01T01:00+01:00", "2024-01-01T00:00Z", "2024-01-01T00:30Z"),
    ],
)
def test_two_spellings_of_one_time(kept, other, later):
    for frame in pd.DataFrame, pl.DataFrame:
        for times in [kept, other, later], [later, other, kept]:
            steps, found, *_ = read_snapshots(edges_at(times, frame), "time", None)
            assert (found.tolist(), [len(step.nodes) for step in steps]) == ([kept, later], [3, 2])
    with pytest.raises(ValueError, match=r"a time of its own, but .* are the same"):
        steps_of(dict.fromkeys([kept, other, later], APART))


def test_the_keys_of_a_groupby():
    weeks = [f"week {n}" for n in range(7, 13)]
    assert steps_of(edges_at(weeks).groupby("time")) == weeks
    for groups in edges_at(weeks).groupby(["time"]), edges_at(weeks, pl.DataFrame).group_by("time"):
        assert steps_of(groups) == [(week,) for week in weeks]
    files = [PurePath(f"{week}.csv") for week in weeks]
    assert steps_of(dict.fromkeys(sorted(files), APART)) == files
    months = edges_at(["Jan", "Feb", "Mar"])
    with pytest.warns(TimeWarning, match="as the groupby gives them: 'Feb', 'Jan'"):
        steps_of(months.groupby("time"))
    assert steps_of(months.groupby("time", sort=False)) == ["Jan", "Feb", "Mar"]


@pytest.mark.parametrize("times", [[1.0, np.nan], ["week 1", " "], [dt.date.min, None]])
@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_a_missing_time(times, frame):
    with pytest.raises(ValueError, match=r"The time in row 1, .*is missing"):
        steps_of(edges_at(times, frame))


def in_arrow(cells):
    return pd.Series(pd.arrays.ArrowExtensionArray(cells))


def in_two_dictionaries(places):
    halves = [[f"w{place}" for place in half] for half in np.array_split(places, 2)]
    return in_arrow(pa.chunked_array([pa.array(half).dictionary_encode() for half in halves]))


def in_dictionary(values, ordered=False):
    return lambda places: in_arrow(pa.DictionaryArray.from_arrays(places, values, ordered=ordered))


BACKWARDS, CLOCK_CHANGE = list("zyxwvuts"), pd.Timestamp("2024-10-27 00:59:59.999999998Z").value
# Each turns the numbers from 0 to 7 into a column that has the same order.
COLUMNS = {
    "arrow text": lambda places: in_arrow(pa.array([f"w{place}" for place in places])),
    "dictionary": in_dictionary([*(f"w{n}" for n in range(9)), None]),
    "ordered dictionary": in_dictionary(BACKWARDS, ordered=True),
    "two dictionaries": in_two_dictionaries,
    "Int64": lambda places: pd.Series(places, dtype="Int64"),
    "enum": lambda places: pl.Series(BACKWARDS, dtype=pl.Enum(BACKWARDS)).gather(places),
    "zoned ns": lambda places: pl.Series(CLOCK_CHANGE + places).cast(pl.Datetime("ns", "CET")),
    "duration": lambda places: pl.Series(places).cast(pl.Duration("ns")),
    "time of day": lambda places: pl.Series(999 + places).cast(pl.Time),
}


@pytest.mark.parametrize("column", COLUMNS.values(), ids=COLUMNS)
def test_columns_of_any_type(column):
    def table(**numbers):
        columns = {name: column(np.ascontiguousarray(cells)) for name, cells in numbers.items()}
        is_polars = isinstance(column(np.arange(2)), pl.Series)
        return pl.DataFrame(columns) if is_polars else pd.DataFrame(columns)

    series = [APART] * 3 + [nx.complete_graph(8)] * 3
    u, v, t = np.array([(*edge, t) for t, G in enumerate(series) for edge in G.edges])[::-1].T
    tracked = cs.track_communities(table(source=u, target=v, time=t), seed=0)
    assert tracked.groupby("time", observed=True).size().tolist() == [8] * 6
    assert len(set(map(type, tracked["node"]))) == 1

    steps, nodes = np.divmod(np.arange(48)[::-1], 8)
    own = table(time=steps, node=nodes, community=nodes // 4 * (steps < 3))
    for events in map(cs.community_events, (tracked, own)):
        assert events["event"].tolist() == ["merge"]
        assert events["time"].tolist() == [tracked["time"].iloc[24]]

    edges = table(source=u[t == 0], target=v[t == 0])
    labels = cs.update_communities(edges, own[-8:][["node", "community"]])
    assert cs.modularity(edges, labels) == pytest.approx(11 / 26)


def test_polars_keeps_its_zone_and_nanoseconds():
    times = steps_of(edges_at(COLUMNS["zoned ns"](np.arange(3)), pl.DataFrame))
    assert [time.value - CLOCK_CHANGE for time in times] == [0, 1, 2]
    assert [time.utcoffset().seconds // 3600 for time in times] == [2, 2, 1]


def test_missing_labels_leave_the_others_as_they_are():
    labels = [2**60 + 1] * 2 + [2**60] * 2 + [None]
    tracked = {"time": [0] * 5 + [1] * 5, "node": [*range(5)] * 2}
    tracked["community"] = labels + [2**60] * 4 + [-1]
    events = cs.community_events(pl.DataFrame(tracked))
    assert events[["community", "others"]].to_numpy().tolist() == [[2**60, (2**60 + 1,)]]
