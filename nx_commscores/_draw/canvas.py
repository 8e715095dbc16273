"""Fit a picture and its legend inside one Axes, so that saving cuts nothing off."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patheffects import withStroke

from .._core.graph import Floats
from .discs import Points

_LEGEND_WIDTH = 0.4  # the largest share of the Axes that it may take
_FONT_SIZES = 9, 8, 7, 6, 5, 4, 3
_MARGIN = 3  # in points


class Canvas:
    """It wraps one Axes. Lengths are in points, unless they are the data's."""

    def __init__(self, ax: Any) -> None:
        if not (ax is None or isinstance(ax, Axes)):
            raise TypeError(f"ax must be one matplotlib Axes, not a {type(ax).__name__}.")
        if ax is None and not plt.gcf().axes:  # there are no ticks to leave room for, only a title
            plt.gca().set_position((0.01, 0.01, 0.98, 0.91))
            plt.gca().set_in_layout(True)
        self.ax: Any = plt.gca() if ax is None else ax
        self.ax.set_axis_off()
        self._width, self._height = self._measure(self.ax.bbox)
        self._legend_width = 0.0
        self._texts: list[Any] = []

    def _measure(self, box: Any) -> Floats:
        return box.size * 72 / self.ax.figure.dpi

    def add_legend(self, entries: list[Any]) -> None:
        """Add a legend in the largest type that fits, with more columns if none does."""
        for n_columns, size in ((n, size) for n in range(1, 5) for size in _FONT_SIZES):
            legend = self.ax.legend(
                entries,
                [entry.get_label() for entry in entries],
                title="community (nodes)",
                loc="center right",
                ncols=n_columns,
                frameon=False,
                fontsize=size,
                title_fontsize=size,
                markerscale=size / _FONT_SIZES[0],
                handletextpad=0.2,
                borderaxespad=0,
            )
            self._legend_width, height = self._measure(legend.get_window_extent())
            if height <= self._height and self._legend_width <= _LEGEND_WIDTH * self._width:
                return
        legend.remove()  # it could not be read in any case
        self._legend_width = 0.0

    def add_texts(self, points: Points, texts: Sequence[str], size: float, **style: Any) -> None:
        halo = "black" if sum(to_rgb(plt.rcParams["text.color"])) > 1.5 else "white"
        style |= {"path_effects": [withStroke(linewidth=size / 4, foreground=halo)], "zorder": 3}
        for point, text in zip(points, texts, strict=True):
            placed = self.ax.text(point.real, point.imag, text, ha="center", va="center", size=size)
            placed.set(**style)
            self._texts.append(placed)

    def frame(
        self, points: Points, radii: Floats | float, mark: float = 0.0, stretch: bool = False
    ) -> float:
        """Show the discs left of the legend, and return the points to a unit of the data.

        `mark` is the radius of marks whose size does not follow the data. With `stretch`, x and y
        each fill the room, and the unit is the whole picture.
        """
        corners = np.array([points.real, points.imag])
        low, high = (corners - radii).min(axis=1), (corners + radii).max(axis=1)
        halves = [self._measure(text.get_window_extent()) / 2 for text in self._texts]
        margins = np.max([np.full(2, mark), *halves], axis=0) + _MARGIN
        whole = np.array([self._width, self._height])
        room = whole - (self._legend_width, 0)
        inner = np.maximum(room - 2 * margins, room / 10)
        scales = inner / np.where(high > low, high - low, (high - low).max() or 1)
        if not stretch:
            scales[:] = scales.min()
            self.ax.set_aspect("equal", adjustable="box")
        start = (low + high) / 2 - room / 2 / scales
        stop = start + whole / scales
        self.ax.set(xlim=(start[0], stop[0]), ylim=(start[1], stop[1]))
        return float(inner.min() if stretch else scales[0])
