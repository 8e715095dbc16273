import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist

import nx_commscores as cs
from nx_commscores import plot

from ..support import planted_graph, random_graph, random_partition, real_graph, three_ways
from ..thorough import each_seed, thorough

KARATE = nx.karate_club_graph()
CLUBS = dict(KARATE.nodes(data="club"))


@pytest.fixture
def ax():
    return Figure().add_subplot()


@pytest.mark.parametrize(
    ("shade", "measure"), [("permanence", cs.node_permanence), ("inclusion", cs.node_inclusion)]
)
def test_firmer_nodes_are_darker(ax, shade, measure):
    pos = nx.circular_layout(KARATE)
    assert plot.draw_communities(KARATE, CLUBS, shade=shade, pos=pos, ax=ax) is ax
    edges, nodes = ax.collections
    assert len(edges.get_segments()) == 78
    assert np.allclose(nodes.get_offsets(), list(pos.values()))
    assert len(np.unique(nodes.get_edgecolors(), axis=0)) == 2
    club, values = [v for v in KARATE if CLUBS[v] == "Officer"], measure(KARATE, CLUBS)
    lightness = nodes.get_facecolors()[club].sum(axis=1)
    assert np.corrcoef(lightness, [values[v] for v in club])[0, 1] == pytest.approx(-1)


def test_every_library_and_many_communities(ax):
    for G in three_ways(nx.ring_of_cliques(25, 3)):
        nodes = plot.draw_communities(
            G, np.arange(75) // 3, shade=None, n_hues=25, ax=ax
        ).collections[-1]
        assert len(np.unique(nodes.get_facecolors(), axis=0)) == 25
    assert plot.draw_communities(nx.Graph(), [], ax=ax) is ax
    with pytest.raises(ValueError, match="every node"):
        plot.draw_communities(KARATE, CLUBS, pos={0: (0, 0)}, ax=ax)


def legend_of(ax):
    return [text.get_text().strip() for text in ax.get_legend().get_texts()]


def test_the_largest_get_hues_and_their_own_labels(ax):
    sizes = {"small": 3, "_large": 9, "$tiny$": 2, "middle": 5}
    labels = [name for name, size in sizes.items() for _ in range(size)]
    plot.draw_communities(nx.path_graph(19), labels, shade=None, n_hues=2, ax=ax)
    assert legend_of(ax) == ["_large (9)", "middle (5)", "2 others (5)"]
    is_grey = np.ptp(ax.collections[-1].get_facecolors()[:, :3], axis=1) == 0
    assert is_grey.tolist() == [sizes[name] < 5 for name in labels]


@each_seed(6, quick=2)
def test_each_community_has_a_place_of_its_own(ax, seed):
    G = random_graph(seed, nx.DiGraph, messy=True, most_nodes=400)
    labels = cs.to_labels(G, random_partition(G, seed) if seed % 2 else cs.ceil_communities(G))
    points = plot.draw_communities(G, labels, ax=ax).collections[-1].get_offsets().data
    assert pdist(points).min() > 0.99
    for label in set(labels):
        centre = points[labels == label].mean(axis=0)
        distances = np.linalg.norm(points - centre, axis=1)
        assert distances[labels == label].max() < distances[labels != label].min(initial=np.inf)


def test_linked_communities_lie_near(ax):
    ring = nx.ring_of_cliques(12, 5)
    points = plot.draw_overview(ring, [v // 5 for v in ring], ax=ax).collections[-1].get_offsets()
    steps = np.linalg.norm(points - np.roll(points, 1, axis=0), axis=1)
    assert steps.mean() < 0.6 * pdist(points).mean()


def test_marks_shrink_unless_their_size_is_given(ax):
    G = planted_graph(3600)
    found = cs.leiden_communities(G, seed=1)
    assert plot.draw_communities(G, found, ax=ax).collections[-1].get_sizes() < 20
    assert legend_of(ax)[-1] == f"20,000 of {G.number_of_edges():,} edges"
    assert plot.draw_communities(G, found, ax=ax, node_size=120).collections[-1].get_sizes() == 120
    few = plot.draw_communities(nx.barbell_graph(4, 0), [0] * 4 + [1] * 4, ax=ax)
    assert few.collections[-1].get_sizes() == 120


def test_a_size_for_each_node(ax):
    sizes = dict(reversed(list(KARATE.degree)))
    marks = plot.draw_communities(KARATE, [{0, 33}], node_size=sizes, ax=ax).collections[-1]
    assert marks.get_sizes().tolist() == [16, 17]
    with pytest.raises(ValueError, match="node_size"):
        plot.draw_communities(KARATE, CLUBS, node_size=-1, ax=ax)


def test_chosen_communities_and_labels(ax):
    G = nx.relabel_nodes(KARATE, "v{}".format)
    nested = [{"v0", "v1", "v2", "v3"}, {"v0"}, {"v30", "v33"}]
    edges, nodes = plot.draw_communities(G, nested, shade=None, labels=True, ax=ax).collections
    assert (len(nodes.get_offsets()), len(edges.get_segments())) == (
        6,
        G.subgraph(set.union(*nested)).size(),
    )
    assert legend_of(ax) == [
        "0 (4)",
        "2 (2)",
        "1 (1)",
        "ring: a further community",
        "6 of 34 nodes",
    ]
    assert {text.get_text() for text in ax.texts} == set.union(*nested)
    for labels, text in ((["v33", "v9"], "v33"), ({"v33": "John A."}, "John A.")):
        (written,) = plot.draw_communities(G, nested, labels=labels, ax=Figure().gca()).texts
        assert written.get_text() == text
        assert written.get_position() == tuple(nodes.get_offsets()[-1])
    with pytest.raises(nx.NodeNotFound, match="v99"):
        plot.draw_communities(G, nested, labels=["v99"], ax=ax)


def test_an_overview_has_a_disc_for_each_community(ax):
    G = planted_graph(3600)
    labels = cs.ceil_communities(G, seed=1)
    discs = plot.draw_overview(G, labels, ax=ax).collections[-1]
    areas, centres = discs.get_sizes(), ax.transData.transform(discs.get_offsets())
    assert areas / areas[0] == pytest.approx(np.bincount(labels) / np.bincount(labels)[0])
    radii = np.sqrt(areas) / 2 * ax.figure.dpi / 72
    gaps, nearest = KDTree(centres).query(centres, k=[2])
    assert (gaps[:, 0] > radii + radii[nearest[:, 0]]).all()


def assert_nothing_is_cut_off(figure, path):
    figure.savefig(path)
    for box in (ax.get_tightbbox() for ax in figure.axes):  # with its title, texts and legend
        assert figure.bbox.contains(*box.p0)
        assert figure.bbox.contains(*box.p1)
    for ax in figure.axes:
        marks, legend = ax.collections[-1], ax.get_legend()
        x, y = ax.transData.transform(marks.get_offsets()).T
        radii = np.sqrt(marks.get_sizes()) / 2 * figure.dpi / 72
        assert (x - radii >= ax.bbox.x0).all()
        assert (x + radii <= (legend.get_window_extent().x0 if legend else ax.bbox.x1) + 1).all()
        assert ((y - radii >= ax.bbox.y0) & (y + radii <= ax.bbox.y1)).all()
    rim = np.ones(plt.imread(path).shape[:2], bool)
    rim[1:-1, 1:-1] = False
    assert (plt.imread(path)[rim] == 1).all()


@pytest.mark.parametrize("draw", [plot.draw_communities, plot.draw_overview])
@pytest.mark.parametrize("grid", [None, thorough((1, 1)), thorough((2, 2))])
def test_a_plain_savefig_cuts_nothing_off(draw, grid, tmp_path):
    plt.switch_backend("agg")
    G = nx.les_miserables_graph()
    named = {f"The circle of {min(S)}, at length": S for S in cs.ceil_communities(G, seed=1)}
    options = {"labels": True} if draw is plot.draw_communities else {}
    for ax in plt.subplots(*grid, squeeze=False)[1].flat if grid else [None]:
        draw(G, named, ax=ax, **options).set_title("Les Misérables")
    assert_nothing_is_cut_off(plt.gcf(), tmp_path / "picture.png")
    plt.close("all")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("draw", "name"), [(plot.draw_communities, "email-enron"), (plot.draw_overview, "com-dblp")]
)
def test_real_graphs(draw, name, ax, tmp_path):
    G = real_graph(name)
    draw(G, cs.weighted_modularity_communities(G, seed=1), ax=ax)
    assert_nothing_is_cut_off(ax.figure, tmp_path / "picture.png")


@pytest.mark.parametrize("draw", [plot.draw_communities, plot.draw_overview])
@pytest.mark.parametrize("G", [nx.empty_graph(1), nx.empty_graph(200), nx.complete_graph(9)])
def test_plain_graphs(draw, G, ax, tmp_path):
    draw(G, cs.leiden_communities(G), ax=ax)
    assert_nothing_is_cut_off(ax.figure, tmp_path / "picture.png")


def test_sweep_curve(ax):
    curve = cs.sweep_curve(KARATE, 5)
    assert plot.draw_sweep_curve(curve, ax=ax) is ax
    assert np.array_equal(ax.lines[0].get_ydata(), curve.values)
    assert ax.collections[0].get_offsets()[:, 0].tolist() == curve.optima


def test_z_scores(ax):
    z = cs.perturbation_z_scores(KARATE, CLUBS, "random", scores=["ceil", "tpr"], seed=0)
    assert plot.draw_z_scores(z, ax=ax) is ax
    assert [line.get_label() for line in ax.lines] == ["ceil", "tpr"]
    assert np.array_equal(ax.lines[1].get_ydata(), z["tpr"])


def test_a_shared_node_has_a_ring_in_its_other_communitys_colour():
    G = nx.compose(nx.complete_graph(4), nx.complete_graph(range(3, 8)))
    ax = plot.draw_communities(G, cs.overlapping_communities(G), shade=None, ax=Figure().gca())
    dots = ax.collections[-1]
    fills, rims = dots.get_facecolors().tolist(), dots.get_edgecolors().tolist()
    assert [node for node in G if fills[node] != rims[node]] == [3]
    assert (fills[3], rims[3]) == (fills[0], fills[7])
