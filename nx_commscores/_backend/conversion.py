"""The conversions that NetworkX's dispatcher asks for."""

from collections.abc import Hashable, Mapping
from typing import Any

import networkx as nx
import numpy as np

from _nx_commscores.cache import forget_conversions

from .._convert.prepared import PreparedGraph, convert
from .registry import FUNCTIONS


def convert_from_nx(
    G: Any,
    edge_attrs: Mapping[Hashable, Any] | None = None,
    preserve_edge_attrs: bool = False,
    *,
    graph_name: str | None = None,
    **_: Any,
) -> Any:
    """A prepared graph. The dispatcher gets G itself, of which each call reads what it needs."""
    if graph_name is not None:
        forget_conversions(G)
        return G
    if preserve_edge_attrs or len(edge_attrs or ()) > 1:
        raise NotImplementedError("A prepared graph holds at most one edge attribute.")
    return convert(G, next(iter(edge_attrs or ()), None), keep=True)


def convert_to_nx(graph: Any, *, name: str | None = None) -> Any:
    """A NetworkX graph with the nodes, the edges and the one attribute that were kept."""
    if not isinstance(graph, PreparedGraph):
        return graph
    graph._check_weight(graph.weight)
    arcs, report = graph._snapshot.arcs, graph._snapshot.report
    classes = ((nx.Graph, nx.DiGraph), (nx.MultiGraph, nx.MultiDiGraph))
    G = classes[graph.is_multigraph()][graph.is_directed()]()
    G.add_nodes_from(graph)
    sources = arcs.sources()
    kept = np.flatnonzero(arcs.directed | (sources <= arcs.indices))
    ends = graph._index.labels_at(sources[kept]), graph._index.labels_at(arcs.indices[kept])
    values = arcs.weights if graph._snapshot.integers is None else graph._snapshot.integers
    weights = [1] * len(kept) if values is None else values[kept].tolist()
    kind = int if report.integral else float
    attributes = ({graph.weight: kind(weight)} if report.found else {} for weight in weights)
    G.add_edges_from(zip(*ends, attributes, strict=True))
    return G


FUNCTIONS.update(convert_from_nx=convert_from_nx, convert_to_nx=convert_to_nx)
