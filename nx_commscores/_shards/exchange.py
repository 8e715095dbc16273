"""Bring all the arcs that start at a node to one task.

Dask's shuffle of frames made a contraction take five times as long. It also
delivers rows in any order, so sums of weights would depend on the cluster.
"""

from math import ceil, log
from operator import getitem
from typing import Any

import numpy as np

from .cluster import Cluster
from .shard import ArcList, concatenate, select

_MAX_PARTS = 64  # of one piece. Each is a task, so more groups than this are made in stages.


def exchange(cluster: Cluster, pieces: list[Any], count: int, stride: int = 1) -> list[list[Any]]:
    """Sort the futures of arc lists into at least `count` groups, by the arcs' sources.

    The arcs of a source keep their order. Pieces are joined up to about the size of a group.
    """
    if count == 1:
        return [pieces]
    n_parts = ceil(count ** (1 / ceil(log(count, _MAX_PARTS))))
    step = ceil(len(pieces) / count)
    joined = [(pieces[at : at + step], stride, n_parts) for at in range(0, len(pieces), step)]
    splits = cluster.map(_split, joined)
    parts = cluster.map(getitem, [(split, part) for split in splits for part in range(n_parts)])
    return [
        group
        for part in range(n_parts)
        for group in exchange(
            cluster, parts[part::n_parts], ceil(count / n_parts), stride * n_parts
        )
    ]


def _split(pieces: list[ArcList], stride: int, n_parts: int) -> list[ArcList]:
    arcs = concatenate(pieces)
    parts = (arcs.source // stride % n_parts).astype(np.uint8)
    ends = np.bincount(parts, minlength=n_parts).cumsum()
    return [select(arcs, chosen) for chosen in np.split(parts.argsort(kind="stable"), ends[:-1])]
