"""Reading a graph that has negative weights."""

from dataclasses import replace

import numpy as np

from ..prepared.input_graph import Snapshot
from .direction import add_up_repeats, with_direction
from .weights import WeightReport


def without_negative_weights(snapshot: Snapshot) -> Snapshot:
    """Return the undirected snapshot in which a negative weight has become 0.

    The weights between two nodes add up first, as they have already in an edge list.
    """
    snapshot = with_direction(snapshot, False)
    if snapshot.arcs.oddities[1]:
        snapshot = add_up_repeats(snapshot, is_weighted=True)
    assert snapshot.arcs.weights is not None
    by_edge = snapshot.igraph_weights
    return replace(
        snapshot,
        arcs=replace(snapshot.arcs, weights=np.maximum(snapshot.arcs.weights, 0)),
        igraph_weights=None if by_edge is None else np.maximum(by_edge, 0),
        report=WeightReport(found=True, integral=snapshot.report.integral),
    )
