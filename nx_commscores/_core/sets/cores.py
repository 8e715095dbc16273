"""Find the members at the core of each set, which serve to name it."""

import numpy as np

from ..graph import Floats
from ..labels import NodeSets


def find_cores(sets: NodeSets, inside: Floats, count: int = 5) -> list[list[int]]:
    """Return each set's members of the highest `inside` weight, which has an entry per member."""
    ranked = sets.members[np.lexsort((-inside, sets.owners()))].tolist()
    starts = sets.offsets[:-1].tolist()
    stops = (sets.offsets[:-1] + np.minimum(sets.sizes(), count)).tolist()
    return [ranked[start:stop] for start, stop in zip(starts, stops, strict=True)]
