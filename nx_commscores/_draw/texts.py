"""Write texts on a picture so that no two overlap. Those that do not fit are left out."""

import textwrap
from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.artist import Artist
from matplotlib.colors import to_rgb
from matplotlib.patheffects import withStroke
from matplotlib.text import Text

from .discs import Points

# A text tries to lie on its point, then above it, below it, and to either side.
ON_POINT = ("center", "center"), ("center", "bottom"), ("center", "top")
ON_POINT_OR_BESIDE = *ON_POINT, ("left", "center"), ("right", "center")
ABOVE_POINT = ON_POINT[1], ON_POINT[0], ON_POINT[2]
Alignments = Sequence[tuple[str, str]]

AS_TYPED = {"parse_math": False, "usetex": False}  # A name between dollar signs is no formula.

_STEPS = {"center": 0, "left": 1, "bottom": 1, "right": -1, "top": -1}
_GAP = 1.5  # in points, on each side
_LONGEST_LINE, _DISC_LINE = 24, 12


class _PlacedText(Text):
    """A placed text can tell whether the user has edited it since it was placed."""

    alignments: Alignments = ()
    _as_placed: tuple[Any, ...] | None = None

    @property
    def is_edited(self) -> bool:
        return self._as_placed != self._describe()

    def place(self, alignment: tuple[str, str] | None) -> None:
        """Show the text with this alignment, or hide it."""
        super().set_visible(alignment is not None)
        if alignment is not None:
            self.set(ha=alignment[0], va=alignment[1])
        self._as_placed = self._describe()

    def set_visible(self, b: bool) -> None:
        super().set_visible(b)
        self._as_placed = None  # It may have been hidden already, but now that is to last.

    def _describe(self) -> tuple[Any, ...]:
        alignment = self.get_horizontalalignment(), self.get_verticalalignment()
        look = self.get_text(), self.get_fontsize(), self.get_rotation()
        return *self.get_position(), *alignment, *look


class Texts(Artist):
    """Own the texts of one Axes, and arrange them anew if that changes size.

    This artist draws nothing itself. Earlier texts come first to the room that there is. Those
    that the user has edited stay as they are, and the others keep clear of them.
    """

    def __init__(self, ax: Any) -> None:
        super().__init__()
        self.entries: list[_PlacedText] = []
        self._ax, self._arranged_for = ax, np.zeros(0)
        self.set_in_layout(False)
        ax.add_artist(self)

    def add(
        self,
        points: Points,
        texts: Sequence[str],
        alignments: Alignments,
        size: float,
        **style: Any,
    ) -> None:
        halo = "black" if is_dark_style() else "white"
        style |= {"path_effects": [withStroke(linewidth=size / 3.5, foreground=halo)], "zorder": 3}
        style |= {"clip_on": False, "multialignment": "center", **AS_TYPED}
        style["snap"] = False  # Snapping would smear letters that have only straight strokes.
        for point, text in zip(points, texts, strict=True):
            written = _PlacedText(point.real, point.imag, text, size=size, **style)
            written.alignments = alignments
            written.place(alignments[0])
            self.entries.append(self._ax.add_artist(written))

    def remove_crowded(self) -> None:
        """Arrange the texts, and take those that found no room off the Axes."""
        self._arrange()
        for text in self.entries:
            if not text.get_visible():
                text.remove()
        self.entries = [text for text in self.entries if text.get_visible()]

    def draw(self, renderer: Any) -> None:
        if not np.array_equal(self._arranged_for, self._describe_view()):
            self._arrange()

    def _describe_view(self) -> Any:
        return np.append(self._ax.transData.transform([(0, 0), (1, 1)]), self._ax.figure.dpi)

    def _arrange(self) -> None:
        ax, gap = self._ax, _GAP * self._ax.figure.dpi / 72
        self.entries = [text for text in self.entries if text.axes is ax]  # not those removed
        fixed = [ax.get_legend(), *(text for text in self.entries if text.is_edited)]
        boxes = [one.get_window_extent().extents for one in fixed if one and one.get_visible()]
        taken = np.reshape(boxes, (-1, 4))
        for text in (text for text in self.entries if not text.is_edited):
            text.place(("center", "center"))
            centred: Any = text.get_window_extent()
            for horizontal, vertical in text.alignments:
                steps = _STEPS[horizontal], _STEPS[vertical]
                box = centred.translated(*centred.size / 2 * steps).padded(gap).extents
                is_inside = (box[:2] >= ax.bbox.min).all() and (box[2:] <= ax.bbox.max).all()
                overlaps = ((box[:2] < taken[:, 2:]) & (box[2:] > taken[:, :2])).all(axis=1)
                if is_inside and not overlaps.any():
                    text.place((horizontal, vertical))
                    taken = np.vstack([taken, box])
                    break
            else:
                text.place(None)
        self._arranged_for = self._describe_view()


def is_dark_style() -> bool:
    return sum(to_rgb(plt.rcParams["text.color"])) > 1.5


def shorten(name: Any, drops_ending: bool = True) -> str:
    """Return a name as one line. A long one may lose what follows its comma, then its middle."""
    text, half = " ".join(str(name).splitlines()), _LONGEST_LINE // 2
    if drops_ending and len(text) > _LONGEST_LINE:
        text = text.partition(", ")[0]
    # Long names often start alike, so both ends stay.
    return text if len(text) <= _LONGEST_LINE else f"{text[:half]}…{text[1 - half :]}"


def wrap(name: str) -> str:
    """Return a name in a few short lines, which suit a disc."""
    if "\n" in name or len(name) <= _DISC_LINE:
        return name
    if len(name) > _LONGEST_LINE:
        name = name.partition(", ")[0]
    lines = textwrap.wrap(name, _DISC_LINE, break_long_words=False)
    return "\n".join(map(shorten, lines[:3])) + "…" * (len(lines) > 3)
