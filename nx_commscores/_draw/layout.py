"""Place each node in its community's disc, on one of several rings.

The members with the most neighbours inside take the middle. Each then turns towards its neighbours.
All communities are laid out at once, so the time is that of a few sorts of the nodes.
"""

import numpy as np

from .._core.graph import Counts, Floats
from .._core.labels import offsets_from
from .discs import Points, place_discs
from .scene import Scene

_PROMINENT = 12  # These usually get a hue and a name, and the others can lie closer.
_ROUNDS = 12
_OUTSIDE_PULL = 0.3  # of an edge to another community, beside one inside


def lay_out(scene: Scene, seed: int, aspect: float) -> Points:
    """Return each node's place. Nodes are at least 1 apart."""
    matrix, labels, sizes = scene.matrix, scene.labels, scene.sizes
    rings, radii = _assign_rings(sizes)
    extents = radii[rings[offsets_from(sizes)[1:] - 1]]
    is_prominent = (sizes > sizes[0] / 50) & (sizes >= sizes[:_PROMINENT][-1])
    # Gaps set the communities off, and leave room to see the edges between them.
    gaps = np.where(is_prominent, 1 + 0.12 * extents, 0.8)
    centres = place_discs(np.minimum.accumulate(extents + gaps), scene.links(), seed, aspect)
    homes = centres.take(labels)

    edges = matrix.tocoo()
    is_inside = labels[edges.row] == labels[edges.col]
    inside = matrix.copy()
    inside.data = is_inside * matrix.data / (matrix.data.mean() if matrix.nnz else 1)
    degrees = inside.sum(axis=1)
    bearings = np.exp(1j * np.angle(homes[edges.col] - homes[edges.row])) * ~is_inside
    outside = np.zeros(len(labels), complex)
    np.add.at(outside, edges.row, _OUTSIDE_PULL * extents[labels[edges.row]] * bearings)

    offsets = np.exp(2j * np.pi * np.random.default_rng(seed).random(len(labels)))
    for _ in range(_ROUNDS):
        preferred = offsets + (inside @ offsets + outside) / np.maximum(degrees, 1)
        own_rings = np.empty_like(rings)
        own_rings[np.lexsort((abs(preferred), -degrees, labels))] = rings
        offsets = radii[own_rings] * _space_evenly(own_rings, np.angle(preferred))
    return homes + offsets


def _assign_rings(sizes: Counts) -> tuple[Counts, Floats]:
    """Return the ring of each place, by community and from the middle out, and the rings' radii."""
    plans = {size: _plan_rings(size) for size in np.unique(sizes).tolist()}
    counts, radii = np.concatenate([plans[size] for size in sizes.tolist()], axis=1)
    return np.repeat(np.arange(len(counts)), counts.astype(np.int64)), radii


def _plan_rings(size: int) -> Floats:
    """Return a row with the nodes in each ring, and one with their radii."""
    if size <= 6:  # in one ring, no edge runs through a node
        return np.array([[size], [0.7 / np.sin(np.pi / size) if size > 1 else 0.0]])
    n_rings = int(np.ceil((np.sqrt(12 * size - 3) - 3) / 6))  # ring k holds up to 6k
    steps = np.arange(n_rings + 1.0)
    placed = 1 + np.round((size - 1) * steps * (steps + 1) / (n_rings * (n_rings + 1)))
    return np.array([np.diff(placed, prepend=0), steps * (1.5 if n_rings < 3 else 1)])


def _space_evenly(rings: Counts, angles: Floats) -> Points:
    """Return evenly spaced directions round each ring, in the angles' order and close to them."""
    counts, ranks = np.bincount(rings), np.empty(len(rings))
    ranks[np.argsort(8.0 * rings + angles)] = np.arange(len(rings))
    even = 2 * np.pi * (ranks - offsets_from(counts)[rings]) / counts[rings]
    turns = np.arctan2(*(np.bincount(rings, part(angles - even)) for part in (np.sin, np.cos)))
    return np.exp(1j * (even + turns[rings]))
