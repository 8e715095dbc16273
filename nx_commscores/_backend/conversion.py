"""The conversions that NetworkX's dispatcher asks for."""

from collections.abc import Hashable, Mapping
from typing import Any

import networkx as nx
import numpy as np

from .._convert.prepared import PreparedGraph, convert
from .registry import FUNCTIONS


def convert_from_nx(
    G: Any,
    edge_attrs: Mapping[Hashable, Any] | None = None,
    preserve_edge_attrs: bool = False,
    **_: Any,
) -> PreparedGraph:
    # NetworkX would cache the result as holding all that it asked for.
    if preserve_edge_attrs or len(edge_attrs or ()) > 1:
        raise NotImplementedError("A prepared graph holds at most one edge attribute.")
    # A view is not told when its graph changes, so it must keep no conversion. NetworkX then
    # stores this one in a part of the cache that is no longer attached.
    if hasattr(G, "_graph") and getattr(G, "__networkx_cache__", None):
        G.__networkx_cache__.pop("backends", None)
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
    weights = [1] * len(kept) if arcs.weights is None else arcs.weights[kept].tolist()
    kind = int if report.integral else float
    attributes = ({graph.weight: kind(weight)} if report.found else {} for weight in weights)
    G.add_edges_from(zip(*ends, attributes, strict=True))
    return G


FUNCTIONS.update(convert_from_nx=convert_from_nx, convert_to_nx=convert_to_nx)
