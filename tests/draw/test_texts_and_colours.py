"""What makes a picture fit for a slide: names, labels that do not collide, colours and shades."""

from io import BytesIO
from itertools import combinations

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib import colormaps, style
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure

import nx_commscores as cs
from nx_commscores import plot

NOVEL = nx.les_miserables_graph()
FOUND = cs.leiden_communities(NOVEL, seed=1)
each_picture = pytest.mark.parametrize("draw", [plot.draw_communities, plot.draw_overview])


@pytest.fixture
def ax():
    return Figure().add_subplot()


def written(ax):
    return [text.get_text() for text in ax.texts]


def assert_apart(ax):
    ax.figure.draw_without_rendering()
    shown = [text for text in ax.texts if text.get_visible()]
    boxes = [artist.get_window_extent() for artist in (*shown, ax.get_legend())]
    assert len(shown) > 3
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


@pytest.mark.parametrize("pos", [None, nx.spring_layout(NOVEL, seed=1)], ids=["discs", "springs"])
def test_no_two_texts_overlap_even_after_the_figure_shrinks(ax, pos):
    plot.draw_communities(NOVEL, FOUND, labels=True, names=pos is None, pos=pos, ax=ax)
    assert "Valjean" in written(ax)
    assert len(ax.texts) < len(NOVEL)
    assert_apart(ax)
    ax.figure.set_size_inches(4.5, 3)
    assert_apart(ax)


def draw_report(G, communities, ax):
    return cs.community_report(G, communities, seed=1).plot(ax)


def draw_two_steps(G, communities, ax):
    rows = [(t, v, f"no. {n}") for t in (0, 1) for n, one in enumerate(communities) for v in one]
    return plot.draw_flows(pd.DataFrame(rows, columns=["time", "node", "community"]), ax=ax)


@pytest.mark.parametrize("draw", [draw_report, plot.draw_overview, draw_two_steps])
def test_the_users_edits_to_texts_hold(draw, ax):
    draw(NOVEL, FOUND, ax=ax)
    removed, hidden, moved, reworded, aligned, *_ = ax.texts
    removed.remove()
    hidden.set(visible=False)
    moved.set_position(outside := (ax.get_xlim()[1], ax.get_ylim()[1]))
    reworded.set_text(long := "far too long to fit " * 9)
    aligned.set(ha="right", va="top")
    for size in (4, 3), (8, 6):
        ax.figure.set_size_inches(size)
        ax.figure.savefig(BytesIO(), dpi=40)
        assert removed not in ax.texts
        assert not hidden.get_visible()
        assert all(text.get_visible() for text in (moved, reworded, aligned))
        assert (moved.get_position(), reworded.get_text()) == (outside, long)
        assert (aligned.get_ha(), aligned.get_va()) == ("right", "top")


def test_a_text_without_room_comes_back_unless_the_user_hid_it(ax):
    plot.draw_communities(NOVEL, FOUND, labels=True, ax=ax)
    ax.figure.set_size_inches(3, 2)
    ax.figure.draw_without_rendering()
    hidden, *crowded = (text for text in ax.texts if not text.get_visible())
    hidden.set_visible(False)
    ax.figure.set_size_inches(12, 9)
    assert_apart(ax)
    assert not hidden.get_visible()
    assert all(text.get_visible() for text in crowded)


@pytest.mark.parametrize("layout", ["figure.autolayout", "figure.constrained_layout.use", None])
def test_a_layout_keeps_the_discs_clear_of_the_legend(layout):
    plt.switch_backend("agg")
    with plt.rc_context({layout: True} if layout else {}):
        figure = plt.figure()
        ax = plot.draw_overview(NOVEL, FOUND)
        if not layout:
            plt.tight_layout()
        figure.draw_without_rendering()
    plt.close(figure)
    discs = ax.collections[-1]
    radii = np.sqrt(discs.get_sizes()) / 2 * figure.dpi / 72
    rims = ax.transData.transform(discs.get_offsets())[:, 0] + radii
    assert rims.max() < ax.get_legend().get_texts()[0].get_window_extent().x0
    assert ax.bbox.width > 0.9 * figure.bbox.width


@each_picture
def test_names_on_the_discs(draw, ax):
    draw(NOVEL, FOUND, weight="weight", ax=ax)
    cores = cs.community_table(NOVEL, FOUND, weight="weight")["core_nodes"]
    assert written(ax) == [core[0] for core in cores]
    assert_apart(ax)
    assert written(draw(NOVEL, {"red": FOUND[0], "blue": FOUND[1]}, ax=Figure().gca())) == [
        "red",
        "blue",
    ]
    assert written(draw(NOVEL, FOUND, names={1: "second"}, ax=Figure().gca())) == ["second"]
    assert written(draw(NOVEL, FOUND[:2], names=["a", "b"], ax=Figure().gca())) == ["a", "b"]
    assert written(draw(NOVEL, FOUND, names=False, ax=Figure().gca())) == []
    with pytest.raises(ValueError, match="no community's label"):
        draw(NOVEL, FOUND, names={"x": "y"}, ax=ax)


def test_texts_appear_as_typed(ax):
    odd = r"<b>$x$</b>", r"$\nosuch$"
    G = nx.relabel_nodes(nx.barbell_graph(3, 0), {0: odd[0]})
    plot.draw_communities(G, [odd[1]] * 3 + ["b"] * 3, labels=[odd[0]], names=True, ax=ax)
    ax.figure.draw_without_rendering()  # As a formula, the second would be an error.
    assert set(odd) <= set(written(ax))
    assert ax.get_legend().get_texts()[0].get_text() == f"{odd[1]} (3)"
    assert not any(text.get_parse_math() for text in ax.texts)


def test_a_choice_of_colours(ax):
    def colours(colors):
        return (
            plot.draw_overview(NOVEL, FOUND, colors=colors, ax=ax).collections[-1].get_facecolors()
        )

    assert np.allclose(colours(["red", "#00f"])[:3], to_rgba_array(["red", "blue", "0.6"]))
    assert np.allclose(colours({2: "red"})[:3], to_rgba_array(["0.6", "0.6", "red"]))
    assert np.allclose(colours("Set2")[:, :3], colormaps["Set2"].colors[: len(FOUND)])
    assert len(np.unique(colours(colormaps["viridis"]), axis=0)) == len(FOUND)
    for bad, cause in ("red", "colour map"), (["nosuch"], "nosuch"), ({"x": "red"}, "no community"):
        with pytest.raises(ValueError, match=cause):
            colours(bad)


def test_hubs_are_dark_unless_a_shade_is_asked_for(ax):
    def paleness(**options):
        marks = plot.draw_communities(NOVEL, FOUND, ax=ax, **options).collections[-1]
        fills, rims = marks.get_facecolors()[:, :3], marks.get_edgecolors()[:, :3]
        return dict(zip(NOVEL, 1 - (1 - fills).sum(axis=1) / (1 - rims).sum(axis=1), strict=True))

    usual = paleness()
    assert max(usual[hub] for hub in ("Valjean", "Gavroche", "Marius")) < np.median(
        list(usual.values())
    )
    assert paleness(shade="permanence")["Valjean"] > 0.5


def test_loose_nodes_fade_into_a_dark_background():
    with style.context("dark_background"):
        marks = plot.draw_communities(NOVEL, FOUND, ax=Figure().gca()).collections[-1]
    assert (marks.get_facecolors() <= marks.get_edgecolors() + 1e-9).all()
    assert (marks.get_facecolors() < 0.5 * marks.get_edgecolors()).any()


def test_the_legends_greys_differ(ax):
    legend = plot.draw_communities(NOVEL, FOUND, n_hues=2, ax=ax).get_legend()
    greys = to_rgba_array([mark.get_markerfacecolor() for mark in legend.legend_handles[2:]])[:, 0]
    assert len(greys) == 3
    assert np.diff(np.sort(greys)).min() > 0.3


def test_heavy_edges_are_wide_and_the_heaviest_are_kept(ax):
    G = nx.path_graph(4)
    nx.set_edge_attributes(G, {(0, 1): 1, (1, 2): 4, (2, 3): 16}, "weight")
    widths = (
        plot.draw_communities(G, [0, 0, 1, 1], weight="weight", ax=ax)
        .collections[0]
        .get_linewidths()
    )
    assert np.divide(widths, widths[0]) == pytest.approx([1, 2, 4])
    blocks = np.arange(300) // 50
    matrix = np.where(blocks[:, None] == blocks, 0.9, 0.1)
    edges = plot.draw_communities(matrix, blocks, weight="weight", ax=Figure().gca()).collections[0]
    assert np.count_nonzero(np.ptp(edges.get_colors()[:, :3], axis=1)) == 6 * 50 * 49 // 2
