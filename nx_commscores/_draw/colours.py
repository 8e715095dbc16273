"""Give hues to the largest communities and grey to the rest, and list both in the legend."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import Colormap, is_color_like, to_rgb
from matplotlib.lines import Line2D

from .._core.graph import Counts, Flags, Floats
from .hues import list_hues
from .texts import is_dark_style

GREY = np.full(3, 0.6)
_PALEST = 0.3
_SPECK = 1 / 150  # A hue would be lost on a community below this share of the largest.
_MAX_DISTINCT = 20  # A colour map with more colours is a gradient.


class Palette(NamedTuple):
    """Hold a colour for each community, from the largest down. Those without a hue are grey."""

    colours: Floats
    has_hue: Flags


def make_palette(colors: Any, labels: Sequence[Any], sizes: Counts, n_hues: int) -> Palette:
    """Read `colors`: None, a colour map, colours from the largest down, or colours by label."""
    if isinstance(colors, Mapping) or hasattr(colors, "iloc"):
        chosen = {at: colors[label] for at, label in enumerate(labels) if label in colors}
        if not chosen:
            raise ValueError(f"colors names no community. Their labels are such as {labels[0]!r}.")
    else:
        n_hues = min(n_hues, int(np.count_nonzero(sizes > _SPECK * sizes[0])))
        chosen = dict(zip(range(len(sizes)), _list_colours(colors, n_hues), strict=False))
    palette = Palette(np.tile(GREY, (len(sizes), 1)), np.zeros(len(sizes), np.bool_))
    for at, colour in chosen.items():
        if not is_color_like(colour):
            raise ValueError(
                f"colors holds {colour!r}, which matplotlib does not know as a colour."
            )
        palette.colours[at], palette.has_hue[at] = to_rgb(colour), True
    return palette


def _list_colours(colors: Any, n_hues: int) -> Iterable[Any]:
    if colors is None:
        return islice(list_hues(), n_hues)
    if isinstance(colors, str) and colors in colormaps:
        colors = colormaps[colors]
    if isinstance(colors, Colormap):
        if colors.N > _MAX_DISTINCT:
            return colors(np.linspace(0.05, 0.95, n_hues))
        # A grey among them would pass for the small communities.
        return [rgba for rgba in colors(np.arange(colors.N)) if np.ptp(rgba[:3]) > 0.03][:n_hues]
    if isinstance(colors, str) or not isinstance(colors, Iterable):
        raise ValueError(
            "colors must be a matplotlib colour map or its name, a list of colours, or a dict of "
            f"colours by community, not {colors!r}."
        )
    return colors


def fade(colours: Floats, strengths: Floats) -> Floats:
    """Return the colours blended with the background, the more so the lower their strength."""
    background = 0.0 if is_dark_style() else 1.0
    return background + (colours - background) * (_PALEST + (1 - _PALEST) * strengths[:, None])


def entry(label: str, fill: Any = "none", rim: Any = None) -> Line2D:
    rim = fill if rim is None else rim
    if label.startswith("_"):  # which would keep it out of the legend before matplotlib 3.10
        label = f" {label}"
    return Line2D([], [], ls="", marker="o", ms=8, mfc=fill, mec=rim, label=label)


def list_communities(names: Sequence[Any], sizes: Counts, palette: Palette) -> list[Line2D]:
    entries = [
        entry(f"{names[at]} ({sizes[at]:,})", palette.colours[at])
        for at in np.flatnonzero(palette.has_hue).tolist()
    ]
    if len(rest := sizes[~palette.has_hue]):
        entries.append(entry(f"{len(rest):,} other{'s' * (len(rest) > 1)} ({rest.sum():,})", GREY))
    return entries


def list_shades(dark: str, pale: str) -> list[Line2D]:
    """Return the key to the shades, in black and near white, as grey is for small communities."""
    full, faint = ("0.95", "0.1") if is_dark_style() else ("0.1", "0.95")
    return [entry(dark, full), entry(pale, faint, full)]
