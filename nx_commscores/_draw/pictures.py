"""Draw the picture of the nodes, and that of the communities."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection

from .._core.graph import Counts, Floats
from .._core.labels import NO_LABEL
from .canvas import Canvas
from .colours import Palette, entry, fade, list_communities, list_shades
from .discs import Points, place_discs
from .options import Names, Shade, read_labels
from .scene import Scene
from .texts import ABOVE_POINT, ON_POINT, ON_POINT_OR_BESIDE, Alignments

LARGEST_MARK = 120.0  # in square points
_MAX_EDGES = 20_000  # More would only take longer to give the same haze.
_FEW_NODES = 200  # Among so few, a name would hide nodes that one can tell apart, so it goes above.
_LINKS_EACH = 3
_MAX_LINKED = 60


def draw_nodes(
    canvas: Canvas,
    scene: Scene,
    points: Points,
    palette: Palette,
    names: Names,
    shade: Shade | None,
    seed: int,
    *,
    is_laid_out: bool = True,
    node_size: Any = None,
    labels: Any = False,
) -> None:
    """Draw nodes at their points. Unless `is_laid_out`, those are the caller's, at any scale."""
    entries = list_communities(names.in_legend, scene.full_sizes, palette)
    fills = hues = palette.colours[scene.labels]
    if shade is not None:
        fills = fade(hues, shade.strengths)
        entries += list_shades(shade.dark, shade.pale)
    ends, weights, n_edges = _choose_edges(scene, seed)
    if (is_shared := scene.second_labels != NO_LABEL).any():
        entries.append(entry("ring: a further community"))
    if len(points) < len(scene.graph):
        entries.append(entry(f"{len(points):,} of {len(scene.graph):,} nodes"))
    if len(ends) < n_edges:
        entries.append(entry(f"{len(ends):,} of {n_edges:,} edges"))
    canvas.add_legend(entries)

    sums, tops = np.zeros(len(scene.names), complex), np.full(len(scene.names), -np.inf)
    np.add.at(sums, scene.labels, points)
    np.maximum.at(tops, scene.labels, points.imag)
    centres = np.asarray(sums / scene.sizes, complex)
    is_above = is_laid_out and len(points) <= _FEW_NODES
    anchors = centres.real + 1j * (tops + 0.55) if is_above else centres
    _name_communities(canvas, scene, anchors, names, palette, ABOVE_POINT if is_above else ON_POINT)
    places, texts = read_labels(scene, labels)
    size = canvas.font_size(0.026 if len(places) <= 50 else 0.021)
    canvas.texts.add(points[places], texts, ON_POINT_OR_BESIDE, size)

    largest = LARGEST_MARK if node_size is None else np.max(node_size)
    scale = canvas.frame(points, 0.0, np.sqrt(largest) / 2 + 1, stretch=not is_laid_out)
    if node_size is None:
        spacing = scale if is_laid_out else 0.5 * scale / np.sqrt(len(points))
        node_size = min((spacing * (0.7 if spacing > 4 else 1)) ** 2, LARGEST_MARK)
    _draw_edges(canvas, scene, points, ends, weights, hues)
    rims = np.minimum(np.sqrt(node_size) / 9, 1.3)
    if is_shared.any():
        hues = palette.colours[np.where(is_shared, scene.second_labels, scene.labels)]
        rims = np.where(is_shared, np.sqrt(node_size) / 4, rims)
    canvas.ax.scatter(
        points.real, points.imag, node_size, facecolors=fills, edgecolors=hues, lw=rims, zorder=2
    )


def _choose_edges(scene: Scene, seed: int) -> tuple[Counts, Floats, int]:
    """Return the ends and weights of the edges to draw, and the number of all edges.

    Of too many, it takes the heaviest, and chooses at random among those that tie.
    """
    edges = scene.matrix.tocoo()
    kept = np.flatnonzero(edges.row < edges.col)
    if (count := len(kept)) > _MAX_EDGES:
        kept = np.random.default_rng(seed).permutation(kept)
        kept = kept[np.argpartition(-edges.data[kept], _MAX_EDGES)[:_MAX_EDGES]]
    return np.column_stack([edges.row[kept], edges.col[kept]]), edges.data[kept], count


def _name_communities(
    canvas: Canvas,
    scene: Scene,
    anchors: Points,
    names: Names,
    palette: Palette,
    alignments: Alignments,
) -> None:
    """Write the names of the communities that have a hue, the largest first."""
    for at in np.flatnonzero(palette.has_hue).tolist():
        if text := names.on_discs[at]:
            size = canvas.font_size(0.016 + 0.026 * np.sqrt(scene.sizes[at] / len(scene.nodes)))
            canvas.texts.add(
                anchors[at : at + 1], [text], alignments, size, weight="bold", linespacing=1
            )


def _draw_lines(canvas: Canvas, points: Points, ends: Counts, colours: Any, widths: Any) -> None:
    segments = np.stack([points.real[ends], points.imag[ends]], axis=-1)
    lines = LineCollection(list(segments), colors=colours, linewidths=widths, zorder=1)
    canvas.ax.add_collection(lines, autolim=False)


def _draw_edges(
    canvas: Canvas, scene: Scene, points: Points, ends: Counts, weights: Floats, hues: Floats
) -> None:
    """Draw edges in their community's hue, or grey between two. Heavier ones are wider."""
    is_inside = scene.labels[ends[:, 0]] == scene.labels[ends[:, 1]]
    crowding = np.sqrt(max(len(ends) / 150, 1))  # The more there are, the fainter.
    colours = np.where(is_inside[:, None], hues[ends[:, 0]], 0.45)
    opacities = np.where(is_inside, 0.7 / crowding**0.8, 0.4 / crowding)
    widths = np.clip(np.sqrt(weights / np.median(weights)), 0.4, 3) if len(ends) else 1
    colours = np.column_stack([colours, opacities])
    _draw_lines(canvas, points, ends, colours, widths * 0.9 / crowding**0.4)


def draw_discs(canvas: Canvas, scene: Scene, palette: Palette, names: Names, seed: int) -> None:
    sizes, count = scene.sizes, len(scene.names)
    radii, links = np.sqrt(sizes), scene.links()
    gaps = np.where(np.arange(count) < _MAX_LINKED, 0.45, 0.15) * radii
    centres = place_discs(radii + gaps, links, seed, canvas.aspect())
    canvas.add_legend(list_communities(names.in_legend, scene.full_sizes, palette))
    _name_communities(canvas, scene, centres, names, palette, ON_POINT)
    scale = canvas.frame(centres, radii)

    weights = links[:_MAX_LINKED, :_MAX_LINKED].toarray()
    is_shown = np.zeros(weights.shape, np.bool_)
    np.put_along_axis(is_shown, np.argsort(-weights)[:, :_LINKS_EACH], True, axis=1)
    ends = np.argwhere(np.triu((is_shown | is_shown.T) & (weights > 0)))
    shares = weights[tuple(ends.T)] / (weights.max() or 1)
    widest = min(6, scale * radii[0] / 3)
    _draw_lines(canvas, centres, ends, [(0.35, 0.35, 0.35, 0.5)], np.maximum(widest * shares, 0.3))
    areas = (2 * scale * radii) ** 2
    canvas.ax.scatter(centres.real, centres.imag, areas, palette.colours, lw=0, zorder=2)
