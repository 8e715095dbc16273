"""List the colours that communities get, in a picture or in a file."""

from collections.abc import Iterator
from colorsys import hsv_to_rgb
from itertools import count

# Tableau's ten without the grey, which is for small communities; then navy, gold and teal.
_FIRST = "1f77b4 ff7f0e 2ca02c d62728 9467bd 8c564b e377c2 17becf bcbd22 000080 ffd700 008080"


def list_hues() -> Iterator[str]:
    """Yield colours such as "#1f77b4" without end. After some hundreds, a few repeat."""
    yield from (f"#{hue}" for hue in _FIRST.split())
    for step in count():  # Golden steps round the colour wheel keep early hues far apart.
        parts = hsv_to_rgb(step * 0.618034 % 1, 0.9, 0.9 - step % 3 * 0.17)
        yield "#" + bytes(round(255 * part) for part in parts).hex()
