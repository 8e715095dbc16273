import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure

import nx_commscores as cs
from nx_commscores import plot

from .support import three_ways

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
        nodes = plot.draw_communities(G, np.arange(75) // 3, shade=None, ax=ax).collections[-1]
        assert len(np.unique(nodes.get_facecolors(), axis=0)) == 25
    assert plot.draw_communities(nx.Graph(), [], ax=ax) is ax
    with pytest.raises(ValueError, match="every node"):
        plot.draw_communities(KARATE, CLUBS, pos={0: (0, 0)}, ax=ax)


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
