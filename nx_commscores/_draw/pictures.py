"""Draw the picture of the nodes, and that of the communities."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection

from .._convert.communities.arrays import read_nodes
from .._core.graph import Counts, Floats
from .._core.labels import NO_LABEL, isolate_nodes
from .._core.methods.inclusion import inclusion_by_node
from .._core.methods.permanence.max_perm import permanence_by_node
from .._core.runtime.threads import ThreadPool
from .canvas import Canvas
from .colours import as_text, count_hues, entry, fade, list_communities, list_shades, make_palette
from .discs import Points, place_discs
from .layout import lay_out
from .scene import Scene

# How to measure each shade, and its lowest value.
SHADES = {"permanence": (permanence_by_node, -1.0), "inclusion": (inclusion_by_node, 0.0)}
LARGEST_MARK = 120.0  # in square points
_MAX_EDGES = 20_000  # more would only take longer to give the same haze
_FEW_NODES = 300  # up to here a community's name would hide members that one can tell apart
_LINKS_EACH = 3
_MAX_LINKED = 60


def draw_nodes(
    canvas: Canvas,
    scene: Scene,
    shade: str | None,
    pos: Any,
    node_size: Any,
    labels: Any,
    n_hues: int,
    seed: int,
) -> None:
    points = lay_out(scene, seed) if pos is None else _read_pos(scene, pos)
    n_hues = count_hues(scene.sizes, n_hues)
    palette = make_palette(len(scene.names), n_hues)
    entries = list_communities(scene.names, scene.sizes, palette, n_hues)
    fills = hues = palette[scene.labels]
    if shade is not None:
        values = _measure(scene, shade)
        low, high = (values.min(), values.max()) if np.ptp(values) > 1e-9 else (SHADES[shade][1], 1)
        fills = fade(hues, (values - low) / (high - low))
        entries += list_shades(shade, low, high)
    ends = np.column_stack(scene.matrix.nonzero())
    ends = ends[ends[:, 0] < ends[:, 1]]
    if len(points) < len(scene.graph):
        entries.append(entry(f"{len(points):,} of {len(scene.graph):,} nodes"))
    if len(ends) > _MAX_EDGES:
        entries.append(entry(f"{_MAX_EDGES:,} of {len(ends):,} edges"))
        ends = np.random.default_rng(seed).choice(ends, _MAX_EDGES, replace=False)
    canvas.add_legend(entries)

    places, texts = _read_labels(scene, labels)
    canvas.add_texts(points[places], texts, 7 if len(places) <= 50 else 5.5)
    if pos is None and not texts and len(points) > _FEW_NODES:
        sums = np.zeros(len(scene.names), complex)
        np.add.at(sums, scene.labels, points)
        _name_communities(canvas, scene, np.asarray(sums / scene.sizes, complex), n_hues)
    node_size = None if node_size is None else _read_sizes(scene, node_size)
    largest = LARGEST_MARK if node_size is None else np.max(node_size)
    scale = canvas.frame(points, 0.0, np.sqrt(largest) / 2 + 1, stretch=pos is not None)
    if node_size is None:
        spacing = scale if pos is None else 0.5 * scale / np.sqrt(len(points))
        node_size = min((spacing * (0.7 if spacing > 4 else 1)) ** 2, LARGEST_MARK)
    _draw_edges(canvas, scene, points, ends, hues)
    rims = np.minimum(np.sqrt(node_size) / 9, 1.3)
    canvas.ax.scatter(
        points.real, points.imag, node_size, facecolors=fills, edgecolors=hues, lw=rims, zorder=2
    )


def _measure(scene: Scene, shade: str) -> Floats:
    labels = np.full(len(scene.graph), NO_LABEL)
    labels[scene.nodes] = scene.labels
    labels = isolate_nodes(labels, labels == NO_LABEL)
    return SHADES[shade][0](scene.network, labels, ThreadPool())[scene.nodes]


def _read_pos(scene: Scene, pos: Any) -> Points:
    nodes = scene.graph.index.labels_at(scene.nodes)
    if isinstance(pos, Mapping):
        names = scene.graph.index.own_names()
        pos = [pos.get(v, pos.get(names[at])) for v, at in zip(nodes, scene.nodes, strict=True)]
    elif hasattr(pos, "loc"):
        pos = pos.reindex(nodes).to_numpy()
    else:
        pos = [pos[at] for at in scene.nodes.tolist()] if len(pos) == len(scene.graph) else [None]
    if any(point is None or len(point) != 2 for point in pos) or not np.isfinite(list(pos)).all():
        raise ValueError("pos must give every node an x and a y.")
    return np.array(list(pos), float) @ [1, 1j]


def _read_sizes(scene: Scene, sizes: Any) -> Any:
    if hasattr(sizes, "items"):
        sizes = [sizes.get(node, np.nan) for node in scene.graph.index.own_names()]
    sizes = np.asarray(sizes, float)
    if sizes.shape not in ((), (len(scene.graph),)) or not (sizes >= 0).all():
        raise ValueError("node_size must be a number that is not negative, or one for each node.")
    return sizes[scene.nodes] if sizes.ndim else sizes


def _read_labels(scene: Scene, labels: Any) -> tuple[Counts, list[str]]:
    """Return the places of the nodes that have a text, among those shown, and the texts."""
    index = scene.graph.index
    if labels is None or isinstance(labels, bool | np.bool_):
        texts = dict(enumerate(index.own_names())) if labels else {}
    elif hasattr(labels, "items") and getattr(labels, "dtype", None) != np.bool_:
        pairs = dict(labels.items())
        texts = dict(zip(index.require_all(list(pairs)).tolist(), pairs.values(), strict=True))
    else:
        names = index.own_names()
        chosen = np.flatnonzero(read_nodes(index, labels, "labels")).tolist()
        texts = {at: names[at] for at in chosen}
    places = np.flatnonzero(np.isin(scene.nodes, list(texts)))
    return places, [as_text(texts[node]) for node in scene.nodes[places].tolist()]


def _name_communities(canvas: Canvas, scene: Scene, centres: Points, n_hues: int) -> None:
    """Write the names of the communities that have a hue, unless that would hide them."""
    count = min(n_hues, int(np.count_nonzero(scene.sizes > len(scene.nodes) / 100)))
    names = [as_text(name) for name in scene.names[:count]]
    if max(map(len, names), default=0) <= 4:
        canvas.add_texts(centres[:count], names, 8, weight="bold")


def _as_lines(points: Points, ends: Counts, colours: Any, widths: Any) -> LineCollection:
    segments = np.stack([points.real[ends], points.imag[ends]], axis=-1)
    return LineCollection(list(segments), colors=colours, linewidths=widths, zorder=1)


def _draw_edges(canvas: Canvas, scene: Scene, points: Points, ends: Counts, hues: Floats) -> None:
    """Draw edges in their community's hue, or grey between two. Many edges are drawn fainter."""
    is_inside = scene.labels[ends[:, 0]] == scene.labels[ends[:, 1]]
    crowding = np.sqrt(max(len(ends) / 150, 1))
    colours = np.where(is_inside[:, None], hues[ends[:, 0]], 0.45)
    opacities = np.where(is_inside, 0.7 / crowding**0.8, 0.4 / crowding)
    colours = np.column_stack([colours, opacities])
    canvas.ax.add_collection(_as_lines(points, ends, colours, 0.9 / crowding**0.4), autolim=False)


def draw_discs(canvas: Canvas, scene: Scene, n_hues: int, seed: int) -> None:
    sizes, count = scene.sizes, len(scene.names)
    radii, links = np.sqrt(sizes), scene.links()
    gaps = np.where(np.arange(count) < _MAX_LINKED, 0.45, 0.15) * radii
    centres = place_discs(radii + gaps, links, seed)
    n_hues = count_hues(sizes, n_hues)
    palette = make_palette(count, n_hues)
    canvas.add_legend(list_communities(scene.names, sizes, palette, n_hues))
    _name_communities(canvas, scene, centres, n_hues)
    scale = canvas.frame(centres, radii)

    weights = links[:_MAX_LINKED, :_MAX_LINKED].toarray()
    is_shown = np.zeros(weights.shape, np.bool_)
    np.put_along_axis(is_shown, np.argsort(-weights)[:, :_LINKS_EACH], True, axis=1)
    ends = np.argwhere(np.triu((is_shown | is_shown.T) & (weights > 0)))
    shares = weights[tuple(ends.T)] / (weights.max() or 1)
    widest = min(6, scale * radii[0] / 3)
    lines = _as_lines(centres, ends, [(0.35, 0.35, 0.35, 0.5)], np.maximum(widest * shares, 0.3))
    canvas.ax.add_collection(lines, autolim=False)
    canvas.ax.scatter(centres.real, centres.imag, (2 * scale * radii) ** 2, palette, lw=0, zorder=2)
