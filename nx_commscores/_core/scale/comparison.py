"""Tabulate what each detector makes of a graph."""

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
from .description import partition_description_length
from .resources import Resources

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
_QUALITIES: dict[str, Method] = {
    "modularity": Louvain(),
    "weighted_modularity": WeightedModularity(),
    "ceil_score": Ceil(),
    "inclusion": Inclusion(),
    "permanence": MaxPerm(),
}
_SEEDS = 3  # Three pairs of runs are enough to show that a detector is unstable.


class NetworkVariants(NamedTuple):
    """It holds one undirected graph in each of the forms that methods read."""

    simple: SimpleNetwork
    unweighted: SimpleNetwork
    as_networkx: SimpleNetwork
    by_name: SimpleNetwork  # the simple one with its nodes sorted, as the default searches it
    places: Indices  # of the nodes in that one

    def network_for(self, method: Method) -> SimpleNetwork:
        if method.follows_networkx:
            return self.as_networkx
        return self.simple if method.takes_weights else self.unweighted


def try_detector(
    shared: tuple[NetworkVariants, int], name: str, pool: ThreadPool
) -> tuple[Indices, dict[str, Any]]:
    """Return a detector's partition for the seed, and its row of the table."""
    variants, seed = shared
    runs, times = [], []
    for offset in range(_SEEDS):
        began = perf_counter()
        runs.append(compact(_detect(variants, DETECTORS[name], seed + offset, pool)))
        times.append(perf_counter() - began)
    labels, sizes = runs[0], np.bincount(runs[0])
    row = {
        "method": name,
        "n_communities": len(sizes),
        "singletons": int(np.count_nonzero(sizes == 1)),
        "largest": int(sizes.max(initial=0)),
    }
    for quality, method in _QUALITIES.items():
        row[quality] = method.evaluate(variants.network_for(method), labels, pool)
    row["description_length"] = partition_description_length(variants.simple.links, labels, pool)
    row["stability"] = mean(adjusted_mutual_information(*pair) for pair in combinations(runs, 2))
    row["seconds"] = median(times)  # which leaves out compiling
    return labels, row


def _detect(variants: NetworkVariants, method: Method, seed: int, pool: ThreadPool) -> Indices:
    network = variants.by_name if method.takes_any_graph else variants.network_for(method)
    detection = method.fit(Detection(network, method, seed=seed), Resources(seed, pool))
    labels = detection.run_restart(0, pool)[1]
    return labels.take(variants.places) if method.takes_any_graph else labels
