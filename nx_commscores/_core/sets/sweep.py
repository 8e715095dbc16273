"""Yang and Leskovec's search from a seed node: sweep a ranking, and find the curve's optima."""

from typing import NamedTuple

import numpy as np

from ..graph import Counts, Floats, Indices, Network
from ..jit import kernel
from .census import count_prefixes
from .pagerank import nibble_order
from .scores import NEED_TRIANGLES, badness, score_counts


class Query(NamedTuple):
    score: str
    teleport: float
    tolerance: float
    confirmation: float


class Sweep(NamedTuple):
    nodes: Indices
    values: Floats
    optima: Counts  # sizes of prefixes


def sweep_from(network: Network, seed: int, query: Query) -> Sweep:
    nodes, volume = nibble_order(network.links, seed, query.teleport, query.tolerance)
    counts = count_prefixes(network, nodes, volume, query.score in NEED_TRIANGLES)
    values = score_counts(network, counts, query.score)
    optima = np.empty(len(nodes), np.int64)
    n_optima = _find_minima(badness(query.score, values), query.confirmation, optima)
    return Sweep(nodes, values, optima[:n_optima])


@kernel
def _find_minima(curve: Floats, factor: float, sizes: Counts) -> int:
    """A low point counts once the curve gets worse by the factor without first getting as low.

    The curve must have come down to it. If none counts, the lowest point of all stands in.
    """
    count, candidate, lowest = 0, -1, 0
    for position in range(1, len(curve)):
        value = curve[position]
        if value <= curve[lowest]:
            lowest = position
        if candidate < 0:
            if value < curve[position - 1]:
                candidate = position
        elif value <= curve[candidate]:
            candidate = position
        elif value > max(curve[candidate] * factor, curve[candidate] / factor):
            sizes[count] = candidate + 1
            count, candidate = count + 1, -1
    if count == 0:
        sizes[0], count = lowest + 1, 1
    return count
