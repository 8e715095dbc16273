"""Replace the communities of a blend that the step's own edges plainly deny.

That happens where a change is too faint or too frequent to count as a break.
"""

from dataclasses import replace

import numpy as np

from ..graph import CSRGraph, Flags, Floats, Indices
from ..labels import compact, count_labels, singletons
from ..totals import inside_links
from .anchored import Anchored

_MIN_EXCESS = 0.1  # A community keeps this share of its weight inside, beyond what chance does.
_MIN_KEPT = 0.75  # Or it keeps this much of what it does in the blend, as a tiny one may.


def replace_hollow(blend: Anchored, own: CSRGraph, is_fixed: Flags, resolution: float) -> Indices:
    """Return the blend's communities, with the hollow ones searched on the step's own graph.

    So are the nodes that the search of the blend has just left alone.
    """
    labels = blend.previous
    is_alone = (np.bincount(labels) == 1).take(labels) & ~is_fixed
    is_free = (_find_hollow(blend, own).take(labels) | is_alone) & (own.degrees() > 0)
    if not is_free.any():
        return labels
    parts = replace(blend, graph=own).without(is_free).search_directly(resolution, 0, ~is_free)
    homes = singletons(count_labels(parts)) + np.uint32(count_labels(labels))
    homes[parts[~is_free]] = labels[~is_free]
    return compact(homes.take(parts))


def _find_hollow(blend: Anchored, own: CSRGraph) -> Flags:
    """Return the communities that hold about what chance does, and less than the blend shows."""
    labels = blend.previous

    def share_inside(graph: CSRGraph) -> Floats:
        volumes = np.bincount(labels, graph.strengths())
        inside = np.bincount(labels, inside_links(graph, labels, blend.pool))
        return inside / np.where(volumes > 0, volumes, 1)

    volumes = np.bincount(labels, own.strengths())
    needed = np.minimum(
        volumes / volumes.sum() + _MIN_EXCESS, _MIN_KEPT * share_inside(blend.graph)
    )
    return share_inside(own) < needed
