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
from ..runtime.threads import ThreadPool
from ..sets.agreement import adjusted_mutual_information

_SEEDS = 3  # Three pairs of runs are enough to show that a detector is unstable.


class Entry(NamedTuple):
    """Hold the method of a detector or a score, and the graph as that function reads it."""

    method: Method
    network: SimpleNetwork
    places: Indices  # of the caller's nodes in the network


def try_detector(
    shared: tuple[Mapping[str, Entry], Mapping[str, Entry], int], name: str, pool: ThreadPool
) -> tuple[Indices, dict[str, Any]]:
    """Return a detector's partition and its row, given the detectors, the scores and a seed."""
    detectors, scores, seed = shared
    runs, times = [], []
    for offset in range(_SEEDS):
        began = perf_counter()
        runs.append(compact(_detect(detectors[name], seed + offset, pool)))
        times.append(perf_counter() - began)
    labels, sizes = runs[0], np.bincount(runs[0])
    row = {
        "method": name,
        "n_communities": len(sizes),
        "singletons": int(np.count_nonzero(sizes == 1)),
        "largest": int(sizes.max(initial=0)),
    }
    for score, entry in scores.items():
        row[score] = entry.method.evaluate(entry.network, labels, pool)
    row["stability"] = mean(adjusted_mutual_information(*pair) for pair in combinations(runs, 2))
    row["seconds"] = median(times)  # which leaves out compiling
    return labels, row


def _detect(entry: Entry, seed: int, pool: ThreadPool) -> Indices:
    return Detection(entry.network, entry.method, seed=seed).run(pool).labels.take(entry.places)
