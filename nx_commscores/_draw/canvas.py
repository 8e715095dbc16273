"""Fit a picture and its legend inside one Axes, so that saving cuts nothing off."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from .._core.graph import Floats
from .discs import Points
from .texts import AS_TYPED, Texts

_LEGEND_WIDTH = 0.33  # the largest share of the Axes that it may take
_FONT_SIZES = 9, 8, 7, 6, 5, 4, 3
_TEXTS_WITH_ROOM = 50  # The margins leave room for so many of the first texts.
_FITTING_ROUNDS = 3
_USUAL_LEGEND = 0.28
_MARGIN = 3  # in points


def choose_axes(ax: Any) -> Axes:
    """Return the caller's Axes, or the current one."""
    if not (ax is None or isinstance(ax, Axes)):
        raise TypeError(f"ax must be one matplotlib Axes, not a {type(ax).__name__}.")
    return plt.gca() if ax is None else ax


class Canvas:
    """Wrap one Axes. Lengths are in points, unless they are the data's."""

    def __init__(self, ax: Any) -> None:
        if ax is None and not plt.gcf().axes:  # there are no ticks to leave room for, only a title
            # Unlike a position for the Axes alone, this does not mislead a tight layout.
            plt.gcf().subplotpars.update(left=0.01, bottom=0.01, right=0.99, top=0.92)
        self.ax: Any = choose_axes(ax)
        self.ax.set_axis_off()
        self._width, self._height = self._measure(self.ax.bbox)
        self._legend_width = 0.0
        self.texts = Texts(self.ax)

    def font_size(self, share: float) -> float:
        """Return a size in points that is this share of the picture's height, within reason."""
        return float(np.clip(share * min(self._height, self._width / 1.3), 6, 14))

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
            for text in legend.get_texts():
                text.set(**AS_TYPED)
            self._legend_width, height = self._measure(legend.get_window_extent())
            if height <= self._height and self._legend_width <= _LEGEND_WIDTH * self._width:
                return
        legend.remove()  # it could not be read in any case
        self._legend_width = 0.0

    def aspect(self) -> float:
        """Return the width over the height of the room that a usual legend leaves."""
        return float((1 - _USUAL_LEGEND) * self._width / self._height)

    def _measure_texts(self) -> tuple[Floats, Floats, Floats]:
        """Return the first texts' places in the data, and how far each reaches down and up."""
        texts = self.texts.entries[:_TEXTS_WITH_ROOM]
        anchors = np.array([text.get_position() for text in texts]).reshape(-1, 2)
        sizes = np.array([self._measure(text.get_window_extent()) for text in texts])
        shares = np.array(
            [(0.5, 1 if text.alignments[0][1] == "bottom" else 0.5) for text in texts]
        )
        above = (sizes * shares).reshape(-1, 2)
        return anchors, sizes.reshape(-1, 2) - above, above

    def frame(
        self, points: Points, radii: Floats | float, mark: float = 0.0, stretch: bool = False
    ) -> float:
        """Show the discs left of the legend, and return the points to a unit of the data.

        `mark` is the radius of marks whose size does not follow the data. With `stretch`, x and y
        each fill the room, and the unit is the whole picture.
        """
        corners = np.array([points.real, points.imag])
        low, high = (corners - radii).min(axis=1), (corners + radii).max(axis=1)
        whole = np.array([self._width, self._height])
        room = whole - (self._legend_width, 0)
        inner = np.maximum(room - 2 * (mark + _MARGIN), room / 10)
        anchors, below, above = self._measure_texts()

        def fit(extents: Floats) -> Floats:
            scales = inner / np.where(extents > 0, extents, extents.max() or 1)
            return scales if stretch else np.full(2, scales.min())

        # Texts keep their size, so they need more room as the picture shrinks.
        for _ in range(_FITTING_ROUNDS):
            scales = fit(high - low)
            low = np.min([low, *(anchors - np.minimum(below, inner / 6) / scales)], axis=0)
            high = np.max([high, *(anchors + np.minimum(above, inner / 6) / scales)], axis=0)
        scales = fit(high - low)
        if not stretch:
            self.ax.set_aspect("equal", adjustable="box")
        start = (low + high) / 2 - room / 2 / scales
        stop = start + whole / scales
        self.ax.set(xlim=(start[0], stop[0]), ylim=(start[1], stop[1]))
        self.texts.remove_crowded()
        return float(inner.min() if stretch else scales[0])
