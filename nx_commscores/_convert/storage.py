"""The pickled form of a prepared graph: plain values and arrays, under a format version."""

from typing import Any

from .._core.arcs import Arcs
from .._core.graph import as_indices
from .snapshot import Snapshot
from .weights import WeightReport

FORMAT_VERSION = 1


def to_state(snapshot: Snapshot) -> dict[str, Any]:
    return {
        "version": FORMAT_VERSION,
        "library": snapshot.library,
        "indptr": snapshot.arcs.indptr,
        "indices": snapshot.arcs.indices,
        "weights": snapshot.arcs.weights,
        "directed": snapshot.arcs.directed,
        "nodes": snapshot.nodes,
        "multigraph": snapshot.multigraph,
        "weight": snapshot.weight,
        "weight_found": snapshot.report.found,
        "weight_integral": snapshot.report.integral,
        "weight_fault": snapshot.report.fault,
        "igraph": snapshot.igraph,
        "igraph_weights": snapshot.igraph_weights,
    }


def from_state(state: dict[str, Any]) -> Snapshot:
    if state["version"] > FORMAT_VERSION:
        raise ValueError(
            f"This prepared graph was stored in format {state['version']}, and this release reads "
            f"up to format {FORMAT_VERSION}. Upgrade nx-commscores."
        )
    indptr, indices = as_indices(state["indptr"]), as_indices(state["indices"])
    return Snapshot(
        state["library"],
        Arcs(indptr, indices, state["weights"], state["directed"]),
        state["nodes"],
        state["multigraph"],
        state["weight"],
        WeightReport(state["weight_found"], state["weight_integral"], state["weight_fault"]),
        state["igraph"],
        state["igraph_weights"],
        owns_igraph=True,
    )
