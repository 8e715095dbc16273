"""Plots. Each draws on the Axes that it is given, or on the current one, and returns it.

They need matplotlib, which the extra `plot` installs.
"""

from collections.abc import Mapping
from typing import Any, Literal

import networkx as nx
import numpy as np

from ._api.local import SweepCurve
from ._calls.extras import import_extra as _import_extra
from ._calls.options import check_choice as _check_choice
from ._calls.options import draw_seed as _draw_seed
from ._convert.communities import read_partition as _read_partition
from ._convert.opening import open_graph as _open_graph
from ._core.labels import renumber as _renumber
from ._core.methods.inclusion import inclusion_by_node as _inclusion_by_node
from ._core.methods.permanence.max_perm import permanence_by_node as _permanence_by_node
from ._core.runtime.threads import Team as _Team

__all__ = ["draw_communities", "draw_sweep_curve", "draw_z_scores"]

_plt = _import_extra("matplotlib.pyplot", "plot")

# How to measure each shade, and its lowest value.
_SHADES = {"permanence": (_permanence_by_node, -1.0), "inclusion": (_inclusion_by_node, 0.0)}
_PALEST = 0.1


def draw_communities(
    G: Any,
    communities: Any,
    *,
    shade: Literal["permanence", "inclusion"] | None = "permanence",
    pos: Any = None,
    node_size: float = 120,
    seed: Any = 0,
    ax: Any = None,
) -> Any:
    """Draw a graph with a hue for each community, paler where a node belongs less firmly.

    Parameters
    ----------
    G : graph, matrix or frame
        It must be undirected.
    communities : communities
        A partition of the nodes.
    shade : {"permanence", "inclusion"} or None
    pos : mapping by node, or sequence in node order, optional
        Each node's (x, y). By default a spring layout that pulls communities together.
    node_size : float
    seed : int, random generator or None
        For the layout.
    ax : matplotlib.axes.Axes, optional

    Examples
    --------
    >>> from nx_commscores import plot
    >>> G = nx.karate_club_graph()
    >>> ax = plot.draw_communities(G, cs.max_perm(G, seed=1))
    """
    from matplotlib.collections import LineCollection

    _check_choice("shade", shade, [*_SHADES, None])
    graph, network = _open_graph(G)
    labels = _renumber(_read_partition(graph.index, communities), largest_first=True)
    edges = np.column_stack(network.links.to_scipy().nonzero())
    edges = edges[edges[:, 0] < edges[:, 1]]
    inside = labels[edges[:, 0]] == labels[edges[:, 1]]
    if pos is None:
        springs = nx.empty_graph(len(graph))
        weights = np.where(inside, 1.0, 0.1).tolist()
        springs.add_weighted_edges_from(zip(*edges.T.tolist(), weights, strict=True))
        pos = list(nx.spring_layout(springs, iterations=100, seed=_draw_seed(seed)).values())
    elif isinstance(pos, Mapping):
        pos = [pos.get(node) for node in graph]
    if len(pos) != len(graph) or any(point is None or len(point) != 2 for point in pos):
        raise ValueError("pos must give every node an x and a y.")
    points = np.array(list(pos), float).reshape(-1, 2)

    ax = ax or _plt.gca()
    hues = _palette(int(labels.max(initial=0)) + 1)[labels]
    fills = hues
    if shade is not None and len(graph):
        measure, floor = _SHADES[shade]
        values = measure(network, labels, _Team())
        low, high = (values.min(), values.max()) if np.ptp(values) > 1e-9 else (floor, 1.0)
        fills = _faded(hues, (values - low) / (high - low))
        _add_key(ax, shade, low, high)
    greys = np.where(inside[:, None], (0.4, 0.4, 0.4, 0.6), (0.6, 0.6, 0.6, 0.25))
    ax.add_collection(LineCollection(list(points[edges]), colors=greys, linewidths=0.7, zorder=1))
    ax.scatter(*points.T, s=node_size, facecolors=fills, edgecolors=hues, linewidths=1.3, zorder=2)
    ax.set_axis_off()
    return ax


def _palette(count: int) -> Any:
    if count <= 10:
        return _plt.get_cmap("tab10")(np.arange(count))[:, :3]
    from matplotlib.colors import hsv_to_rgb

    steps = np.arange(count)  # golden steps round the colour wheel keep early hues far apart
    return hsv_to_rgb(
        np.column_stack([steps * 0.618034 % 1, np.full(count, 0.9), 0.9 - steps % 3 * 0.17])
    )


def _faded(colours: Any, strengths: Any) -> Any:
    return 1 - (1 - colours) * (_PALEST + (1 - _PALEST) * strengths[:, None])


def _add_key(ax: Any, title: str, low: float, high: float) -> None:
    from matplotlib.lines import Line2D

    strengths = np.array([1, 0.5, 0])
    handles = [
        Line2D([], [], ls="", marker="o", ms=9, mfc=fill, mec="0.2", label=f"{value:.2f}")
        for fill, value in zip(
            _faded(np.full(3, 0.2), strengths), low + (high - low) * strengths, strict=True
        )
    ]
    ax.legend(handles=handles, title=title, frameon=False, loc="upper left", bbox_to_anchor=(1, 1))


def draw_sweep_curve(curve: SweepCurve, *, ax: Any = None) -> Any:
    """Draw a `sweep_curve`, with a star at each optimum.

    Examples
    --------
    >>> from nx_commscores import plot
    >>> ax = plot.draw_sweep_curve(cs.sweep_curve(nx.karate_club_graph(), 5))
    """
    ax = ax or _plt.gca()
    sizes, optima = np.arange(1, len(curve.values) + 1), np.array(curve.optima)
    (line,) = ax.plot(sizes, curve.values, label=curve.score)
    ax.scatter(
        optima, curve.values[optima - 1], s=140, marker="*", color=line.get_color(), zorder=3
    )
    ax.set(xlabel="nodes in the set", ylabel=curve.score if len(ax.lines) == 1 else "score")
    ax.xaxis.get_major_locator().set_params(
        **{"integer": True} if ax.get_xscale() == "linear" else {}
    )
    if len(ax.lines) > 1:
        ax.legend(frameon=False)
    return ax


def draw_z_scores(z_scores: Mapping[str, Any], *, ax: Any = None) -> Any:
    """Draw `perturbation_z_scores`, a line per score.

    Examples
    --------
    >>> from nx_commscores import plot
    >>> G = nx.karate_club_graph()
    >>> ax = plot.draw_z_scores(cs.perturbation_z_scores(G, cs.ceil_communities(G), "random"))
    """
    ax = ax or _plt.gca()
    for name, values in z_scores.items():
        if name != "intensity":
            ax.plot(z_scores["intensity"], values, marker="o", markersize=3, label=name)
    ax.set(xlabel="perturbation intensity", ylabel="Z-score")
    ax.legend(frameon=False)
    return ax
