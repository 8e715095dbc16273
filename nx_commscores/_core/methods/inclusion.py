"""Inclusion: the share of a node's edges that are inside, and of its non-edges that are outside.

With b = 1 / (N - degree), twice a node's inclusion is

    1 + (its inside edges) * (1 / degree + b) - (its community's size - 1) * b.

So edges weigh the sum of (1 / degree + b) over their ends, and a node's volume is b.
"""

from typing import NamedTuple

import numpy as np

from ..graph import Floats, Graph, Indices, Network, arcs_of, make_graph
from ..runtime.jit import kernel
from ..runtime.threads import Team, spans
from ..totals import Problem, inside_links, make_level


class Inclusion(NamedTuple):
    unused: float = 0.0  # Numba gives an empty tuple no class

    def community_value(self, size: float, inside: float, volume: float) -> float:
        return inside - (size - 1) * volume


def inclusion_problem(network: Network) -> Problem:
    graph, n = network.links, network.n_nodes
    per_edge, per_member = _node_terms(graph)
    weights = np.empty(graph.n_arcs)
    for span in spans(graph.indptr):
        _add_ends(graph, per_edge, weights, span.start, span.stop)
    level = make_level(make_graph(graph.indptr, graph.indices, weights), size=1, volume=per_member)
    return Problem(Inclusion(), level, scale=0.5 / max(n, 1), offset=0.5 if n else 0.0)


def inclusion_by_node(network: Network, labels: Indices, team: Team) -> Floats:
    per_edge, per_member = _node_terms(network.links)
    others = np.bincount(labels)[labels] - 1
    return (1 + inside_links(network.links, labels, team) * per_edge - others * per_member) / 2


def _node_terms(graph: Graph) -> tuple[Floats, Floats]:
    degrees = graph.strengths()
    per_member = 1 / (graph.n_nodes - degrees)
    return 1 / np.maximum(degrees, 1) + per_member, per_member


@kernel
def _add_ends(graph: Graph, per_node: Floats, weights: Floats, start: int, stop: int) -> None:
    for node in range(start, stop):
        for arc in arcs_of(graph, node):
            weights[arc] = per_node[node] + per_node[graph.indices[arc]]
