"""Recognise subclasses of NetworkX's graphs that show something else than they store."""

from typing import Any

# How NetworkX's community functions and cut measures read a graph.
ADJACENCY = ("adj", "__getitem__", "__iter__")
_READERS = (
    *ADJACENCY,
    *("succ", "pred", "adjacency", "neighbors", "successors", "predecessors", "nbunch_iter"),
    *("edges", "in_edges", "out_edges", "size", "number_of_edges"),
    *("degree", "in_degree", "out_degree", "is_directed", "is_multigraph"),
    *("nodes", "number_of_nodes", "__len__", "__contains__"),
)
_PLAIN = {f"networkx.classes.{name}" for name in ("graph", "digraph", "multigraph", "multidigraph")}


def overridden(G: Any, names: tuple[str, ...] = _READERS) -> list[str]:
    """Return the attributes that the graph's class does not take from NetworkX's own four."""
    if type(G).__module__ in _PLAIN:
        return []
    owners = {name: kind for kind in reversed(type(G).__mro__) for name in vars(kind)}
    return [name for name in names if name in owners and owners[name].__module__ not in _PLAIN]


def differs_from_storage(G: Any) -> bool:
    """Return whether the graph reads otherwise than a plain one with the same dictionaries."""
    if not set(overridden(G)) - {"is_directed"}:
        return False
    plain = next(kind for kind in type(G).__mro__ if kind.__module__ in _PLAIN)()
    for name in vars(G).keys() & {"_node", "_adj", "_pred"}:
        setattr(plain, name, getattr(G, name))
    try:
        return _appearance(G) != _appearance(plain)
    except (TypeError, NotImplementedError):  # it has not even the usual arguments
        return True


def _appearance(G: Any) -> list[Any]:
    rows = [(node, dict(G[node]), list(G.neighbors(node))) for node in G]
    degrees = [dict(G.degree(weight=weight)) for weight in (None, "weight")]
    return [rows, degrees, list(G.edges(data=True))]
