from itertools import combinations, pairwise

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import polars as pl
import pytest

import nx_commscores as cs


@pytest.fixture(autouse=True)
def _figure():
    plt.switch_backend("agg")
    plt.close("all")  # Another test may have left a current Axes.
    yield
    plt.close("all")


def table(*steps):
    rows = [(t, node, label) for t, step in enumerate(steps) for node, label in enumerate(step)]
    return pd.DataFrame(rows, columns=["time", "node", "community"])


def bars(ax):
    """Return the step, the top, the bottom and the colour of each piece of a bar."""
    pieces = zip(ax.collections[0].get_paths(), ax.collections[0].get_facecolors(), strict=True)
    boxes = [(path.get_extents(), tuple(colour)) for path, colour in pieces]
    return sorted((round(box.intervalx.mean()), box.y0, box.y1, colour) for box, colour in boxes)


def test_bars_are_as_thick_as_their_communities_and_never_overlap():
    steps = np.random.default_rng(0).integers(45, size=(5, 300))
    ax = cs.plot.draw_flows(table(*steps))
    pieces = bars(ax)
    for step in range(5):
        own = [piece for piece in pieces if piece[0] == step]
        assert sum(bottom - top for _, top, bottom, _ in own) == pytest.approx(300)
        assert all(upper[2] <= lower[1] + 1e-9 for upper, lower in pairwise(own))
    assert "15 others" in [text.get_text() for text in ax.texts]
    ax.figure.canvas.draw()
    boxes = [text.get_window_extent() for text in ax.texts if text.get_visible()]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_a_group_keeps_its_colour_while_it_is_merged_and_returns_to_its_place():
    apart, merged = ["<b>$x$</b>"] * 5 + ["b"] * 3, ["<b>$x$</b>"] * 8
    ax = cs.plot.draw_flows(table(apart, merged, apart))
    first, middle, last = ([p[1:] for p in bars(ax) if p[0] == step] for step in range(3))
    assert first == last
    assert {(round(b - t), c) for t, b, c in middle} == {(round(b - t), c) for t, b, c in first}
    (mover,) = ax.collections[2].get_paths()[:1]
    assert mover.vertices[-2, 1] - mover.vertices[0, 1] == pytest.approx(3)
    assert {text.get_text() for text in ax.texts} == {"<b>$x$</b>", "b"}


def test_dates_one_step_and_no_rows():
    tracked = table([0, 0, 1], [0, 1, 1])
    tracked["time"] = pd.Timestamp("2026-02-01") + pd.to_timedelta(tracked["time"], "D")
    ticks = cs.plot.draw_flows(tracked).get_xticklabels()
    assert [tick.get_text() for tick in ticks] == ["2026-02-01", "2026-02-02"]
    assert len(bars(cs.plot.draw_flows(table([0, 0, 1]), ax=plt.subplots()[1]))) == 2
    assert not cs.plot.draw_flows(table(), ax=plt.subplots()[1]).collections
    with pytest.raises(TypeError, match="frame of time, node and community"):
        cs.plot.draw_flows([{0, 1}])


def in_paris(*times):
    return pd.to_datetime(list(times), utc=True).tz_convert("Europe/Paris")


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        (
            pd.to_datetime(["2024-04-24 22:00Z", "2024-04-25 22:00Z"]).tz_convert("Africa/Cairo"),
            ["2024-04-25", "2024-04-26"],
        ),
        (pd.to_datetime(["2021-06-01 12:00", "2022-06-01 12:00"]), ["2021-06-01", "2022-06-01"]),
        (
            pd.to_datetime(["2021-12-31 23:00", "2022-01-01 01:00"]),
            ["2021-12-31\n23:00", "2022-01-01\n01:00"],
        ),
        (in_paris("2024-04-25 10:00", "2024-04-25 11:00"), ["12:00", "13:00"]),
        (in_paris("2024-10-27 00:30", "2024-10-27 01:30"), ["02:30 +0200", "02:30 +0100"]),
        (pd.to_datetime([250, 500], unit="ms"), ["00:00:00.25", "00:00:00.50"]),
        (pl.Series([1, 2]).cast(pl.Datetime("ns")), ["00:00:00.000000001", "00:00:00.000000002"]),
        (pl.Series(["late", "later"], dtype=pl.Enum(["later", "late"])), ["later", "late"]),
        ([1700000000.25, 1700000000.375], ["1700000000.25", "1700000000.375"]),
        (["the long wave 1 of the survey", "the long wave 2 of the survey"], None),
    ],
)
def test_ticks_are_brief_but_differ(times, expected):
    frame = pl.DataFrame if isinstance(times, pl.Series) else pd.DataFrame
    ax = cs.plot.draw_flows(frame({"time": times, "node": [0, 0], "community": [0, 0]}))
    assert [tick.get_text() for tick in ax.get_xticklabels()] == (expected or times)


def test_nodes_without_a_community_get_no_band():
    ax = cs.plot.draw_flows(table([-1, 5, 5, 7], [-1, 5, 7, 7]))
    assert {text.get_text() for text in ax.texts} == {"5", "7"}
    assert not cs.plot.draw_flows(table([-1, -1]), ax=plt.subplots()[1]).collections


def test_no_ribbon_leads_from_a_node_that_is_away_at_the_next_step():
    ax = cs.plot.draw_flows(table([0, 0, 0, 1, 1], [0, 0, 0], [0, 0, 0, 0, 0]))
    _, stayers, movers = (collection.get_paths() for collection in ax.collections)
    assert [path.vertices[-2, 1] - path.vertices[0, 1] for path in stayers] == pytest.approx([3, 3])
    assert not movers
