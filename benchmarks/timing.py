"""Timing rivals in one run, and printing tables."""

import gc
import statistics
import time
from typing import NamedTuple

import numpy as np


class Timing(NamedTuple):
    seconds: float  # the median
    results: list


def race(rivals, repeats=5, warm=True):
    """Time each rival(seed). They take turns, so that a noisy machine slows them all alike."""
    if warm:
        for rival in rivals.values():
            rival(0)
    times, results = ({name: [] for name in rivals} for _ in range(2))
    for seed in range(repeats):
        for name, rival in rivals.items():
            gc.collect()
            start = time.perf_counter()
            result = rival(seed)
            times[name].append(time.perf_counter() - start)
            results[name].append(result)
    return {name: Timing(statistics.median(times[name]), results[name]) for name in rivals}


def as_labels(communities, n):
    if isinstance(communities, np.ndarray):
        return communities
    labels = np.empty(n, int)
    for label, members in enumerate(communities):
        labels[list(members)] = label
    return labels


class Table:
    """Prints Markdown, a row at a time."""

    def __init__(self, title, *columns):
        print(f"\n### {title}\n")
        self.row(*columns)
        self.row(*["---"] * len(columns))

    def row(self, *cells):
        texts = (f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in cells)
        print("| " + " | ".join(texts) + " |", flush=True)
