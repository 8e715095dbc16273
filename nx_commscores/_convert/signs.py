"""Reading a graph that has negative weights."""

from dataclasses import replace

import numpy as np

from .snapshot import Snapshot
from .weights import WeightReport


def without_negative_weights(snapshot: Snapshot) -> Snapshot:
    """Return the snapshot with 0 for each negative weight."""
    assert snapshot.arcs.weights is not None
    by_edge = snapshot.igraph_weights
    return replace(
        snapshot,
        arcs=replace(snapshot.arcs, weights=np.maximum(snapshot.arcs.weights, 0)),
        igraph_weights=None if by_edge is None else np.maximum(by_edge, 0),
        report=WeightReport(found=True, integral=snapshot.report.integral),
    )
