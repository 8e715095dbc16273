"""Decide which weights a call reads, and warn about those that it does not.

docs/inputs.md has this rule as a table.
"""

from collections.abc import Hashable, Iterable
from typing import Any

import networkx as nx

from ...exceptions import IgnoredWeightsWarning, SuspectWeightsWarning
from ..frames.columns import USUAL_ENDS, EndColumns, list_columns, match_columns
from ..libraries import is_dask_frame, is_frame, is_igraph
from ..prepared.graph import PreparedGraph
from ..prepared.input_graph import InputGraph, check_prepared_weight, other_weight_error
from ..warn import warn
from .from_dense import is_adjacency_frame
from .from_networkx import first_edge_attributes
from .full_matrices import is_full_matrix
from .on_cluster import is_on_cluster
from .reading import check_weight_name, convert
from .weight_names import LEFT_OUT, find_likely_weights


def choose_weight(
    G: Any,
    weight: Hashable | None,
    *,
    may_be_absent: bool = False,
    is_usable: bool = True,
    reads_full_matrix: bool = False,
    keyword: str = "weight",
) -> tuple[Any, Hashable | None]:
    """Return the graph and the weight that a call goes on with, and warn of any surprise.

    Every public function that takes `weight` starts here. The graph may come back converted.
    `may_be_absent` is for the functions whose default is `"weight"`, as in NetworkX. `is_usable` is
    False for a measure that has no form for weights. With `reads_full_matrix`, weights that were
    left out are used if nearly all pairs have an edge.
    """
    check_weight_name(weight)
    if weight is None:
        return G, None
    graph = G if is_on_cluster(G) else _convert_with_weights(G, weight)
    if weight is not LEFT_OUT:
        warn_if_weights_are_absent(G, graph, weight, may_be_absent=may_be_absent)
        return graph, weight
    if reads_full_matrix and not is_on_cluster(graph) and is_full_matrix(graph):
        return graph, "weight"
    if (unused := _name_unused_weights(G, graph)) is not None:
        advice = f"Pass {keyword}={unused!r} to use them, or {keyword}=None to go without."
        if not is_usable:
            advice = f"Permanence has no form for them. Pass {keyword}=None to go without."
        warn(
            f"The graph has the edge weights {unused!r}, but this call ignores them. {advice}",
            IgnoredWeightsWarning,
        )
    return graph, None


def convert_with_own_weights(G: Any) -> tuple[InputGraph, Hashable | None]:
    """Return a graph to keep, and the name of its weights: "weight", or one that suggests them."""
    graph = convert(G, "weight", keep=True)
    if graph.report.found:
        return graph, graph.weight
    if (name := find_likely_weights(_list_attributes(G))) is not None:
        guessed = convert(G, name, keep=True)
        if not guessed.report.fault or guessed.report.signed:  # A column of text holds no weights.
            return guessed, name
    return graph, None


def warn_if_weights_are_absent(
    G: Any, graph: Any, weight: Hashable, *, may_be_absent: bool, ends: EndColumns = USUAL_ENDS
) -> None:
    """Warn if `graph`, which is what `G` was converted to, lacks the weights that were named."""
    if _has_weights(graph, weight):
        return
    absence = f"No edge has the attribute {weight!r}, so every edge weighs 1."
    others = (name for name in _list_attributes(G) if name not in ends)
    if (likely := find_likely_weights(others)) is not None:
        advice = f"Pass weight={likely!r} to use that instead, or weight=None to go without."
        spelling = " In nx_commscores.igraph, the keyword is weights." if is_igraph(G) else ""
        warn(f"{absence} {advice}{spelling}", SuspectWeightsWarning)
    elif not (may_be_absent and weight == "weight"):
        if isinstance(G, PreparedGraph) and G.weight is None:
            raise other_weight_error(weight, None)
        if is_on_cluster(graph) or graph.n_edges:
            warn(absence, SuspectWeightsWarning)


def _convert_with_weights(G: Any, weight: Hashable) -> InputGraph:
    if weight is not LEFT_OUT:
        graph = convert(G, weight)
        check_prepared_weight(weight, graph.weight)
        return graph
    try:
        return convert(G, "weight")
    except ValueError:  # it may be about a column of weights, which this call does not need
        if not is_frame(G):
            raise
    return convert(G, None)


def _has_weights(graph: Any, weight: Hashable) -> bool:
    if is_dask_frame(graph):  # reading it refuses any other name that it lacks
        return weight != "weight" or bool(match_columns(list_columns(graph), weight))
    if is_on_cluster(graph):
        graph._distributed.check_weight(weight)
        return graph._distributed.graph.is_weighted
    return graph.report.found


def _name_unused_weights(G: Any, graph: Any) -> Hashable | None:
    """Return None if the graph has no weights, or if they are all equal."""
    if not _has_weights(graph, "weight"):
        return find_likely_weights(_list_attributes(G))
    if is_dask_frame(graph):  # only a pass over all its data could show that they are equal
        return "weight"
    if is_on_cluster(graph):
        return graph.weight if graph._distributed.has_unequal_weights else None
    return graph.weight if graph.has_unequal_weights else None


def _list_attributes(G: Any) -> Iterable[Hashable]:
    """Return the names under which the edges hold values, other than a prepared graph's."""
    if isinstance(G, nx.Graph):
        return first_edge_attributes(G)
    if is_igraph(G):
        return G.es.attributes()
    if (is_frame(G) and not is_adjacency_frame(G)) or is_dask_frame(G):
        return list_columns(G)
    return ()
