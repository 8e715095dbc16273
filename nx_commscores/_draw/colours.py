"""Give hues to the largest communities and grey to the rest, and list both in the legend."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.colors import hsv_to_rgb, to_rgba_array
from matplotlib.lines import Line2D

from .._core.graph import Counts, Floats

GREY = np.full(3, 0.6)
_TABLEAU = ["blue", "orange", "green", "red", "purple", "brown", "pink", "cyan", "olive"]
_HUES = to_rgba_array([*(f"tab:{name}" for name in _TABLEAU), "navy", "gold", "teal"])[:, :3]
_PALEST = 0.35
_LONGEST_NAME = 24


def count_hues(sizes: Counts, n_hues: int) -> int:
    """Return how many communities get a hue. One that is too small to see gets none."""
    return min(n_hues, int(np.count_nonzero(sizes > sizes[0] / 150)))


def make_palette(count: int, n_hues: int) -> Floats:
    steps = np.arange(count)  # golden steps round the colour wheel keep early hues far apart
    wheel = np.column_stack([steps * 0.618034 % 1, np.full(count, 0.9), 0.9 - steps % 3 * 0.17])
    palette = np.concatenate([_HUES, hsv_to_rgb(wheel)])[:count]
    palette[n_hues:] = GREY
    return palette


def fade(colours: Floats, strengths: Floats) -> Floats:
    return 1 - (1 - colours) * (_PALEST + (1 - _PALEST) * strengths[:, None])


def as_text(name: Any) -> str:
    """Return a short text, with nothing that matplotlib would take for a formula."""
    text = str(name)
    half = _LONGEST_NAME // 2  # long names often start alike
    short = text if len(text) <= _LONGEST_NAME else f"{text[:half]}…{text[1 - half :]}"
    if short.startswith("_"):  # which would keep it out of the legend before matplotlib 3.10
        short = f" {short}"
    return short.replace("$", r"\$")


def entry(label: str, fill: Any = "none", rim: Any = None) -> Line2D:
    rim = fill if rim is None else rim
    return Line2D([], [], ls="", marker="o", ms=8, mfc=fill, mec=rim, label=label)


def list_communities(
    names: Sequence[Any], sizes: Counts, palette: Floats, n_hues: int
) -> list[Line2D]:
    entries = [
        entry(f"{as_text(name)} ({size:,})", hue)
        for name, size, hue in zip(names[:n_hues], sizes, palette, strict=False)
    ]
    if rest := len(sizes[n_hues:]):
        others = f"{rest:,} other{'s' * (rest > 1)} ({sizes[n_hues:].sum():,})"
        entries.append(entry(others, GREY))
    return entries


def list_shades(measure: str, low: float, high: float) -> list[Line2D]:
    dark, pale = fade(np.full(3, 0.2), np.array([1.0, 0.0]))
    return [
        entry(f"{measure} {value:.2f}", fill, GREY) for value, fill in ((high, dark), (low, pale))
    ]
