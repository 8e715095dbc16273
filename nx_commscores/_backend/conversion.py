"""Provide the conversions that NetworkX's dispatcher asks for."""

from collections.abc import Hashable, Mapping
from typing import Any

import networkx as nx
import numpy as np

from _nx_commscores.cache import forget_conversions

from .._convert.graphs.reading import convert
from .._convert.prepared.graph import PreparedGraph, unwrap
from .registry import FUNCTIONS


def convert_from_nx(
    G: Any,
    edge_attrs: Mapping[Hashable, Any] | None = None,
    preserve_edge_attrs: bool = False,
    *,
    graph_name: str | None = None,
    **_: Any,
) -> Any:
    """Return a prepared graph. The dispatcher gets G itself, so each call reads what it needs."""
    if graph_name is not None:
        forget_conversions(G)
        return G
    if preserve_edge_attrs or len(edge_attrs or ()) > 1:
        raise NotImplementedError("A prepared graph holds at most one edge attribute.")
    return PreparedGraph(convert(G, next(iter(edge_attrs or ()), None), keep=True))


def convert_to_nx(prepared: Any, *, name: str | None = None) -> Any:
    """Return a NetworkX graph with the nodes, the edges and the one attribute that were kept."""
    if not isinstance(prepared, PreparedGraph):
        return prepared
    graph = unwrap(prepared)
    graph.check_weight(prepared.weight)
    arcs, report = graph.arcs, graph.report
    classes = ((nx.Graph, nx.DiGraph), (nx.MultiGraph, nx.MultiDiGraph))
    G = classes[prepared.is_multigraph()][graph.directed]()
    G.add_nodes_from(graph)
    sources = arcs.sources()
    kept = np.flatnonzero(arcs.directed | (sources <= arcs.indices))
    ends = graph.index.labels_at(sources[kept]), graph.index.labels_at(arcs.indices[kept])
    values = arcs.weights if graph.integers is None else graph.integers
    weights = [1] * len(kept) if values is None else values[kept].tolist()
    kind = int if report.integral else float
    names = (prepared.weight, "weight") if report.found else ()  # a prepared graph answers to both
    attributes = (dict.fromkeys(names, kind(weight)) for weight in weights)
    G.add_edges_from(zip(*ends, attributes, strict=True))
    return G


FUNCTIONS.update(convert_from_nx=convert_from_nx, convert_to_nx=convert_to_nx)
