"""Decide which weights a call reads, and warn about those that it does not."""

from collections.abc import Hashable, Iterable, Mapping, Set
from dataclasses import replace
from typing import Any

import networkx as nx

from ...exceptions import IgnoredWeightsWarning, NoWeightsError, SuspectWeightsWarning
from ..frames.columns import USUAL_ENDS, EndColumns, list_columns, match_columns
from ..libraries import is_dask_frame, is_frame, is_igraph, is_on_cluster
from ..prepared.graph import PreparedGraph
from ..prepared.input_graph import InputGraph, check_prepared_weight, other_weight_error
from ..rules import Negative, OwnWeights, Rules
from ..warn import warn
from .from_dense import is_adjacency_frame
from .from_igraph import read_igraph
from .from_networkx import first_edge_attributes
from .full_matrices import is_full_matrix, warn_if_distances, warn_if_values_are_lost
from .reading import check_weight_name, convert
from .weight_names import LEFT_OUT, OWN_WEIGHTS, find_likely_weights


def resolve_weight(
    G: Any, weight: Any, rules: Rules, *, keep: bool = False
) -> tuple[Any, Hashable | None]:
    """Return the graph and the weight that a call goes on with, and warn of any surprise.

    Every public function that reads edges starts here. The graph comes back converted, unless it
    is on a cluster. With `keep`, later changes to `G` cannot reach it.
    """
    if rules.weights is OwnWeights.REFUSED and weight is not None and weight is not LEFT_OUT:
        raise NoWeightsError(
            f"Permanence has no form for edge weights, so pass {rules.keyword}=None. Leiden, "
            "Louvain, CEIL, weighted modularity, inclusion and custom objectives take them."
        )
    if isinstance(G, InputGraph):  # An outer call has been here.
        return G, weight
    if weight is OWN_WEIGHTS:
        graph, weight = _convert_with_own_weights(G)
    elif weight is LEFT_OUT:
        graph, weight = _convert_unasked(G, rules, keep)
    elif weight is None:
        graph = G if is_on_cluster(G) else convert(G, keep=keep)
    elif is_igraph(G) and not isinstance(weight, str) and isinstance(weight, Iterable):
        graph, weight = _convert_with_values(G, weight, rules.keyword, keep)
    else:
        check_weight_name(weight)
        graph = G if is_on_cluster(G) else convert(G, weight, keep=keep)
        _check_named_weights(G, graph, weight, rules)
    if not is_on_cluster(graph):
        _check_values(graph, weight, rules)
    return graph, weight


def _convert_with_own_weights(G: Any) -> tuple[InputGraph, Hashable | None]:
    """Return a graph to keep, and the name of its weights: "weight", or one that suggests them."""
    graph = convert(G, "weight", keep=True)
    if graph.report.found:
        return graph, graph.weight
    if (name := find_likely_weights(_list_attributes(G))) is not None:
        guessed = convert(G, name, keep=True)
        if not guessed.report.fault or guessed.report.signed:  # A column of text holds no weights.
            return guessed, name
    return graph, None


def _convert_unasked(G: Any, rules: Rules, keep: bool) -> tuple[Any, Hashable | None]:
    """Convert a graph for a call that names no weights, and warn if it has some."""
    graph = G if is_on_cluster(G) else _convert_tolerantly(G, keep)
    reads_full_matrix = rules.weights is OwnWeights.IF_FULL and not is_on_cluster(graph)
    if reads_full_matrix and is_full_matrix(graph):
        return graph, "weight"
    if (unused := _name_unused_weights(G, graph)) is not None:
        sentences = [f"The graph has the edge weights {unused!r}, but this call ignores them."]
        if not is_on_cluster(graph) and graph.report.signed:
            sentences.append("So even a negative one counts as an edge, unless you remove it.")
        without = f"{rules.keyword}=None to go without."
        if rules.weights is OwnWeights.REFUSED:
            sentences.append(f"Permanence has no form for them. Pass {without}")
        else:
            sentences.append(f"Pass {rules.keyword}={unused!r} to use them, or {without}")
        warn(" ".join(sentences), IgnoredWeightsWarning)
    return graph, None


def _convert_tolerantly(G: Any, keep: bool) -> InputGraph:
    try:
        return convert(G, "weight", keep=keep)
    except ValueError:  # it may be about a column of weights, which this call does not need
        if not is_frame(G):
            raise
    return convert(G, None, keep=keep)


def _convert_with_values(G: Any, values: Any, keyword: str, keep: bool) -> tuple[InputGraph, str]:
    """Convert an igraph graph with a weight for each edge, which igraph's own methods take too."""
    if isinstance(values, Mapping | Set | bytes):
        raise TypeError(
            f"{keyword} must be an attribute's name or a value per edge in the order of the edges, "
            f"not a {type(values).__name__}."
        )
    graph = read_igraph(G.copy() if keep else G, "weights", values)
    return replace(graph, owns_igraph=keep), "weights"


def _check_named_weights(G: Any, graph: Any, weight: Hashable, rules: Rules) -> None:
    if not is_on_cluster(graph):
        check_prepared_weight(weight, graph.weight)
    may_be_absent = rules.weights is OwnWeights.USED
    warn_if_weights_are_absent(G, graph, weight, may_be_absent=may_be_absent, keyword=rules.keyword)


def _check_values(graph: InputGraph, weight: Hashable | None, rules: Rules) -> None:
    if weight is None:
        if rules.weights is OwnWeights.NO_ARGUMENT:
            warn_if_values_are_lost(graph)
        return
    graph.check_weight(weight, signed_ok=not refuses_signs(graph, rules), keyword=rules.keyword)
    warn_if_distances(graph, weight)
    if rules.negative is Negative.KEPT and not graph.report.found and graph.n_edges:
        warn(
            "metric='signed' reads the signs from the weights, but the graph has none, so every "
            "edge is positive. Name the attribute or the column that holds them, with "
            f"{rules.keyword}=.",
            SuspectWeightsWarning,
        )


def warn_if_weights_are_absent(
    G: Any,
    graph: Any,
    weight: Hashable,
    *,
    may_be_absent: bool,
    ends: EndColumns = USUAL_ENDS,
    keyword: str = "weight",
) -> None:
    """Warn if `graph`, which is what `G` was converted to, lacks the weights that were named."""
    if _has_weights(graph, weight):
        return
    absence = f"No edge has the attribute {weight!r}, so every edge weighs 1."
    others = (name for name in _list_attributes(G) if name not in ends)
    if (likely := find_likely_weights(others)) is not None:
        advice = f"Pass {keyword}={likely!r} to use that instead, or {keyword}=None to go without."
        warn(f"{absence} {advice}", SuspectWeightsWarning)
    elif not (may_be_absent and weight == "weight"):
        if isinstance(G, PreparedGraph) and G.weight is None:
            raise other_weight_error(weight, None)
        if is_on_cluster(graph) or graph.n_edges:
            warn(absence, SuspectWeightsWarning)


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
        return graph.weight if graph._distributed.graph.has_unequal_weights else None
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


def refuses_signs(graph: InputGraph, rules: Rules) -> bool:
    """Return whether a negative weight is an error. One on a loop that is ignored is none."""
    arcs = graph.arcs
    if rules.negative is not Negative.REFUSED or not graph.report.signed:
        return False
    assert arcs.weights is not None
    return rules.counts_loops or bool((arcs.sources() != arcs.indices)[arcs.weights < 0].any())
