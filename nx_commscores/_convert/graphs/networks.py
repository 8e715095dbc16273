"""Read a graph by a function's rules, as the simple network that the core works on."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np

from ..._core.graph import SimpleNetwork, make_graph
from ...exceptions import IgnoredWeightsWarning
from ..prepared.input_graph import InputGraph, add_up_repeats
from ..prepared.node_order import NodeOrder, given_order
from ..prepared.weights import WeightReport
from ..rules import Direction, Negative, Rules
from ..warn import warn
from .direction import with_direction
from .reading import convert
from .weight_choice import refuses_signs, resolve_weight


def read_graph(
    G: Any, weight: Hashable | None, rules: Rules
) -> tuple[InputGraph, SimpleNetwork, Hashable | None]:
    """Return the graph as it is read, its network, and the weight in use."""
    G, weight = resolve_weight(G, weight, rules)
    return *apply_rules(G, weight, rules), weight


def apply_rules(G: Any, weight: Hashable | None, rules: Rules) -> tuple[InputGraph, SimpleNetwork]:
    """Return the graph as the rules read it, and its network, once the weight is resolved."""
    graph = convert(G, weight)
    graph.check_weight(weight, signed_ok=True)
    is_signed = weight is not None and graph.report.signed
    keeps_signs = is_signed and rules.negative is Negative.KEPT
    direction = rules.signed_direction if keeps_signs else rules.direction
    if direction is Direction.REFUSED:
        _require_undirected(graph, weight)
    elif direction is Direction.IGNORED:
        graph = with_direction(graph, False)
    if is_signed:
        graph = _apply_sign_rule(graph, rules)
    repeats: Any = "count" if rules.counts_loops else "binary"
    return graph, graph.network(weight, repeats, loops=rules.counts_loops, signed_ok=keeps_signs)


def order_nodes(
    graph: InputGraph, network: SimpleNetwork, weight: Hashable | None, rules: Rules
) -> tuple[NodeOrder, SimpleNetwork]:
    """Return the order in which the nodes are searched, and the network in that order."""
    if rules.sorts_nodes:
        return graph.order_by_name, graph.sorted_network(weight)
    return given_order(len(graph)), network


def without_weights(network: SimpleNetwork) -> SimpleNetwork:
    """Return the links alone, as permanence needs them. One of no weight stays absent."""
    links = make_graph(network.links.indptr, network.links.indices)
    return SimpleNetwork(links, links)


def _require_undirected(graph: InputGraph, weight: Hashable | None) -> None:
    if not graph.directed:
        return
    is_unstored = graph.igraph is not None and graph.weight not in graph.igraph.es.attributes()
    are_listed = is_unstored and weight is not None and graph.report.found  # a value for each edge
    keyword = "" if are_listed or weight in ("weight", None) else f", weight={weight!r}"
    advice = f"nx_commscores.prepare(G{keyword}, directed=False)"
    if graph.is_bare_matrix:
        advice += " or A + A.T"
    elif graph.library == "networkx" and weight is None:
        advice = f"G.to_undirected() or, to keep the weights, {advice}"
    sentences = [
        "This method has no form for directed graphs.",
        graph.asymmetry,
        f"Make it undirected with {advice}, which adds up the weights of opposite arcs.",
        "First store the weights in G.es['weight']." * are_listed,
    ]
    raise nx.NetworkXNotImplemented(" ".join(filter(None, sentences)))


def _apply_sign_rule(graph: InputGraph, rules: Rules) -> InputGraph:
    """Return a graph that keeps its negative weights only if the rules keep or refuse them."""
    if rules.negative is Negative.KEPT or refuses_signs(graph, rules):
        return graph
    if rules.negative is Negative.NO_EDGE_WITH_WARNING:
        warn(
            "The graph has negative weights, which this call reads as no edge, as "
            "find_communities does. Pass metric='signed' to count them against a community.",
            IgnoredWeightsWarning,
        )
    return _without_negative_weights(graph)


def _without_negative_weights(graph: InputGraph) -> InputGraph:
    """Make each negative weight 0. Repeats add up first, as they have already in an edge list."""
    graph = add_up_repeats(graph, is_weighted=True)
    assert graph.arcs.weights is not None
    by_edge = graph.igraph_weights
    return replace(
        graph,
        arcs=replace(graph.arcs, weights=np.maximum(graph.arcs.weights, 0)),
        igraph_weights=None if by_edge is None else np.maximum(by_edge, 0),
        report=WeightReport(found=True, integral=graph.report.integral),
    )
