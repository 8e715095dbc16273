"""Pickle a prepared graph as plain values and arrays, under a format version."""

from typing import Any

from ..._core.arcs import RawArcs
from ..._core.graph import as_indices
from .input_graph import InputGraph
from .sides import Sides
from .weights import LARGE_INTEGER, WeightReport

FORMAT_VERSION = 5


def to_state(graph: InputGraph) -> dict[str, Any]:
    return {
        "version": FORMAT_VERSION,
        "library": graph.library,
        "indptr": graph.arcs.indptr,
        "indices": graph.arcs.indices,
        "weights": graph.arcs.weights,
        "directed": graph.arcs.directed,
        "nodes": graph.nodes,
        "multigraph": graph.multigraph,
        "weight": graph.weight,
        "weight_found": graph.report.found,
        "weight_integral": graph.report.integral,
        "weight_fault": graph.report.fault,
        "weight_signed": graph.report.signed,
        "igraph": graph.igraph,
        "igraph_weights": graph.igraph_weights,
        "integers": graph.integers,
        "asymmetry": graph.asymmetry,
        "id_type": graph.id_type,
        "sides": graph.sides and tuple(graph.sides),
    }


def from_state(state: dict[str, Any]) -> InputGraph:
    if state["version"] > FORMAT_VERSION:
        raise ValueError(
            f"This prepared graph was stored in format {state['version']}, and this release reads "
            f"up to format {FORMAT_VERSION}. Upgrade nx-commscores."
        )
    if state["version"] == 1:
        state = _from_version_1(state)
    is_signed = state.get("weight_signed", False)  # before version 4, such weights were not kept
    return InputGraph(
        state["library"],
        _arcs(state),
        state["nodes"],
        state["multigraph"],
        state["weight"],
        WeightReport(
            state["weight_found"], state["weight_integral"], state["weight_fault"], is_signed
        ),
        state["igraph"],
        state["igraph_weights"],
        owns_igraph=True,
        integers=state["integers"],
        asymmetry=state["asymmetry"],
        id_type=state.get("id_type"),  # version 3 added frames and dense matrices
        sides=Sides(*state["sides"]) if state.get("sides") else None,  # and version 5 these
    )


def _arcs(state: dict[str, Any]) -> RawArcs:
    indptr, indices = as_indices(state["indptr"]), as_indices(state["indices"])
    return RawArcs(indptr, indices, state["weights"], state["directed"])


def _from_version_1(state: dict[str, Any]) -> dict[str, Any]:
    state = state | {"integers": None, "asymmetry": None}
    if state["weights"] is not None and state["weights"].max(initial=0) >= 2 * LARGE_INTEGER:
        state["weight_integral"] = False  # they were rounded, and must not pass for exact
    # It took a NetworkX graph's word that every edge is stored at both ends.
    if state["library"] == "networkx" and not state["directed"]:
        state["directed"] = _arcs(state).find_asymmetry() is not None
    return state
