"""Draw communities, their changes and their scores.

Each function draws on the Axes that it is given, or on the current one, and returns it. All need
matplotlib, which the extra `plot` installs.
"""

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ._api.local import SweepCurve
from ._calls import options as _options
from ._convert.change.tracked import read_tracked as _read_tracked
from ._convert.graphs.weight_names import LEFT_OUT as _LEFT_OUT
from ._convert.libraries import import_extra as _import_extra
from ._convert.rules import RULES as _RULES

_plt = _import_extra("matplotlib.pyplot", "plot")  # The modules below would give no advice.

# ruff: noqa: E402
from ._draw import options as _picture_options
from ._draw import pictures as _pictures
from ._draw.canvas import Canvas as _Canvas
from ._draw.canvas import choose_axes as _choose_axes
from ._draw.colours import make_palette as _make_palette
from ._draw.flows import draw_bands as _draw_bands
from ._draw.layout import lay_out as _lay_out
from ._draw.scene import read_scene as _read_scene

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["draw_communities", "draw_flows", "draw_overview", "draw_sweep_curve", "draw_z_scores"]


class _Fitted(float):
    """Mark a size that the caller did not choose, which shrinks to fit."""


class _UsualShade(str):
    """Mark a shade that the caller did not choose, in which hubs stay dark."""


_FITTED = _Fitted(_pictures.LARGEST_MARK)
_USUAL_SHADE: Any = _UsualShade("permanence")


def draw_communities(
    G: Any,
    communities: Any,
    *,
    weight: Hashable | None = _LEFT_OUT,
    shade: Literal["permanence", "inclusion"] | None = _USUAL_SHADE,
    pos: Any = None,
    node_size: Any = _FITTED,
    labels: Any = False,
    names: Any = None,
    colors: Any = None,
    n_hues: int = 12,
    seed: Any = 0,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw each community as a disc of its nodes, near the communities that it is linked to.

    The best connected members lie in the middle, and a node is paler if it belongs less firmly. If
    there are more than 20,000 edges, only the heaviest or a random sample are drawn, and the legend
    says so. A text that would overlap another is left out.

    Parameters
    ----------
    G : graph, matrix or frame
        A directed graph is read as undirected.
    communities : communities
        They may overlap. Nodes that they leave out are not drawn. A node that is in several is
        shown in the smallest, with a ring in the colour of the largest of the others.
    weight : hashable, optional
        The edge attribute that holds weights. By default none are used. Weights steer the layout,
        and widen the edges.
    shade : {"permanence", "inclusion"} or None
        The measure by which nodes are pale. Hubs score low by it even if they are well placed, so
        when `shade` is left out they are kept dark.
    pos : mapping by node, or sequence in node order, optional
        Each node's (x, y), in place of the discs.
    node_size : float, or one for each node
        A node's area in square points. By default it is 120, or less if the nodes would not fit.
    labels : bool, nodes, or mapping from nodes to texts
        The nodes to write on. True means all. Where there is too little room, hubs come first.
    names : bool, mapping by community, or list, optional
        The names to write on the coloured discs, such as a report's `table["name"]`. True takes
        your labels or, if those are numbers and the nodes are not, each community's core node. By
        default it is True, unless `labels` or `pos` is given.
    colors : colour map or its name, list of colours, or mapping by community, optional
        A list goes from the largest community down. Communities that get no colour are grey.
    n_hues : int
        How many of the largest communities get a hue and a line in the legend. The rest are grey.
    seed : int, random generator or None
        The seed for the layout.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, the current Axes.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that holds the picture.

    See Also
    --------
    draw_overview : For a large graph, with one plain disc for each community.

    Examples
    --------
    >>> G = nx.karate_club_graph()
    >>> ax = cs.plot.draw_communities(G, cs.leiden_communities(G, seed=1), weight="weight")
    """
    _options.check_choice("shade", shade, [*_picture_options.SHADES, None])
    n_hues, seed = _options.check_count("n_hues", n_hues, minimum=0), _options.draw_seed(seed)
    scene, canvas = _read_scene(G, communities, weight, _RULES["draw_communities"]), _Canvas(ax)
    if not scene.names:
        return canvas.ax
    shading = None if shade is None else _picture_options.measure_shade(scene, shade)
    if shading is not None and shade is _USUAL_SHADE:
        shading = _picture_options.darken_hubs(scene, shading.strengths)
    if names is None:
        names = pos is None and (labels is False or labels is None)
    is_sized = node_size is not _FITTED and node_size is not None
    _pictures.draw_nodes(
        canvas,
        scene,
        _lay_out(scene, seed, canvas.aspect())
        if pos is None
        else _picture_options.read_pos(scene, pos),
        _make_palette(colors, scene.names, scene.sizes, n_hues),
        _picture_options.read_names(scene, names),
        shading,
        seed,
        is_laid_out=pos is None,
        node_size=_picture_options.read_sizes(scene, node_size) if is_sized else None,
        labels=labels,
    )
    return canvas.ax


def draw_overview(
    G: Any,
    communities: Any,
    *,
    weight: Hashable | None = _LEFT_OUT,
    names: Any = True,
    colors: Any = None,
    n_hues: int = 12,
    seed: Any = 0,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw a disc for each community, with an area in proportion to its members.

    Each of the 60 largest communities has a line to the three among them that it shares the most
    edges with. A line's width is in proportion to those edges.

    Parameters
    ----------
    G, communities, names, colors, n_hues, seed, ax
        As for `draw_communities`.
    weight : hashable, optional
        The edge attribute that holds weights. By default none are used.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that holds the picture.

    See Also
    --------
    draw_communities : To see the single nodes.

    Examples
    --------
    >>> G = nx.les_miserables_graph()
    >>> ax = cs.plot.draw_overview(G, cs.leiden_communities(G, seed=1), weight="weight")
    """
    n_hues, seed = _options.check_count("n_hues", n_hues, minimum=0), _options.draw_seed(seed)
    scene, canvas = _read_scene(G, communities, weight, _RULES["draw_overview"]), _Canvas(ax)
    if scene.names:
        palette = _make_palette(colors, scene.names, scene.sizes, n_hues)
        texts = _picture_options.read_names(scene, True if names is None else names)
        _pictures.draw_discs(canvas, scene, palette, texts, seed)
    return canvas.ax


def draw_flows(tracked: Any, *, ax: "Axes | None" = None) -> "Axes":
    """Draw each tracked community as a band along the time, as thick as it has members.

    Ribbons show the nodes that change community. A node keeps the colour of the community in which
    it spends the most steps, so a group can be followed while it is part of another. The 30 largest
    communities have a band of their own, and the rest share a grey one.

    Parameters
    ----------
    tracked : frame
        The columns `time`, `node` and `community`, as from `track_communities`. To name the bands,
        put the names in `community`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, the current Axes.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that holds the picture.

    See Also
    --------
    community_events : For the same changes as a table.

    Examples
    --------
    >>> apart, joined = nx.barbell_graph(4, 0), nx.complete_graph(8)
    >>> ax = cs.plot.draw_flows(cs.track_communities([apart] * 3 + [joined] * 3, seed=1))
    """
    table, axes = _read_tracked(tracked), _choose_axes(ax)
    if len(table.labels):
        _draw_bands(axes, table)
    return axes


def draw_sweep_curve(curve: SweepCurve, *, ax: "Axes | None" = None) -> "Axes":
    """Draw a `sweep_curve`, with a star at each optimum.

    Parameters
    ----------
    curve : SweepCurve
        The result of `sweep_curve`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, the current Axes.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that holds the picture.

    Examples
    --------
    >>> ax = cs.plot.draw_sweep_curve(cs.sweep_curve(nx.karate_club_graph(), 5, weight="weight"))
    """
    ax = ax or _plt.gca()
    sizes, optima = np.arange(1, len(curve.values) + 1), np.array(curve.optima)
    (line,) = ax.plot(sizes, curve.values, label=curve.score)
    ax.scatter(
        optima, curve.values[optima - 1], s=140, marker="*", color=line.get_color(), zorder=3
    )
    ax.set(xlabel="nodes in the set", ylabel=curve.score if len(ax.lines) == 1 else "score")
    if ax.get_xscale() == "linear":
        ax.locator_params("x", integer=True)
    if len(ax.lines) > 1:
        ax.legend(frameon=False)
    return ax


def draw_z_scores(z_scores: Mapping[str, Any], *, ax: "Axes | None" = None) -> "Axes":
    """Draw the result of `perturbation_z_scores`, with a line for each score.

    Parameters
    ----------
    z_scores : dict of arrays
        The intensities under `"intensity"`, and the Z-scores under each score's name.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, the current Axes.

    Returns
    -------
    matplotlib.axes.Axes
        The Axes that holds the picture.

    Examples
    --------
    >>> G = nx.ring_of_cliques(8, 5)
    >>> ax = cs.plot.draw_z_scores(cs.perturbation_z_scores(G, cs.ceil_communities(G), "random"))
    """
    ax = ax or _plt.gca()
    for name, values in z_scores.items():
        if name != "intensity":
            ax.plot(z_scores["intensity"], values, marker="o", markersize=3, label=name)
    ax.set(xlabel="perturbation intensity", ylabel="Z-score")
    ax.legend(frameon=False)
    return ax
