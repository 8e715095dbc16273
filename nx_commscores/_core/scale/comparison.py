"""Tabulate what each detector makes of a graph."""

from collections.abc import Mapping
from itertools import combinations
from statistics import mean, median
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from ..detection import Detection
from ..graph import Indices, SimpleNetwork
from ..labels import compact
from ..method import Method
from ..methods.ceil import Ceil
from ..methods.inclusion import Inclusion
from ..methods.modularity import Leiden, Louvain
from ..methods.permanence.max_perm import MaxPerm
from ..methods.weighted_modularity import WeightedModularity
from ..runtime.threads import ThreadPool
from ..sets.agreement import adjusted_mutual_information
from .default import Default

# By the names of the public functions.
DETECTORS: dict[str, Method] = {
    "find_communities": Default(),
    "leiden_communities": Leiden(),
    "louvain_communities": Louvain(),
    "weighted_modularity_communities": WeightedModularity(),
    "ceil_communities": Ceil(),
    "inclusion_communities": Inclusion(),
    "max_perm": MaxPerm(),
}
QUALITIES: dict[str, Method] = {
    "modularity": Louvain(),
    "weighted_modularity": WeightedModularity(),
    "ceil_score": Ceil(),
    "inclusion": Inclusion(),
    "permanence": MaxPerm(),
    "description_length": Default(),
}
_SEEDS = 3  # Three pairs of runs are enough to show that a detector is unstable.


class ReadNetwork(NamedTuple):
    """It holds a graph as one function reads it."""

    network: SimpleNetwork
    places: Indices  # of the caller's nodes in it


def try_detector(
    shared: tuple[Mapping[str, ReadNetwork], int], name: str, pool: ThreadPool
) -> tuple[Indices, dict[str, Any]]:
    """Return a detector's partition for the seed, and its row of the table.

    The networks go by the names of the detectors and the qualities.
    """
    networks, seed = shared
    runs, times = [], []
    for offset in range(_SEEDS):
        began = perf_counter()
        runs.append(compact(_detect(networks[name], DETECTORS[name], seed + offset, pool)))
        times.append(perf_counter() - began)
    labels, sizes = runs[0], np.bincount(runs[0])
    row = {
        "method": name,
        "n_communities": len(sizes),
        "singletons": int(np.count_nonzero(sizes == 1)),
        "largest": int(sizes.max(initial=0)),
    }
    for quality, method in QUALITIES.items():
        row[quality] = method.evaluate(networks[quality].network, labels, pool)
    row["stability"] = mean(adjusted_mutual_information(*pair) for pair in combinations(runs, 2))
    row["seconds"] = median(times)  # which leaves out compiling
    return labels, row


def _detect(read: ReadNetwork, method: Method, seed: int, pool: ThreadPool) -> Indices:
    return Detection(read.network, method, seed=seed).run(pool).labels.take(read.places)
