"""Tell which vertices of igraph graphs are the same, as igraph renumbers them."""

from collections.abc import Hashable
from typing import Any

from ..communities.parsed import is_missing

# leidenalg's snapshots and the readers of GML and GraphML use the last.
_USUAL_ATTRIBUTES = "name", "_nx_name", "id"


def find_id_attribute(graph: Any) -> Hashable | None:
    return next((name for name in _USUAL_ATTRIBUTES if name in graph.vs.attributes()), None)


def read_vertex_ids(graph: Any, attribute: Hashable) -> list[Any]:
    """Return the attribute's value for each vertex. Each must have one of its own."""
    if attribute not in (attributes := graph.vs.attributes()):
        raise ValueError(
            f"The vertices have no attribute {attribute!r}. They have {attributes}. Name the one "
            "that tells them apart with node_id=."
        )
    ids, first = graph.vs[attribute], dict[Any, int]()
    for vertex, value in enumerate(ids):
        if not isinstance(value, Hashable) or is_missing(value):
            fault = f"vertex {vertex} has {value!r}"
        elif (other := first.setdefault(value, vertex)) != vertex:
            fault = f"the vertices {other} and {vertex} both have {value!r}"
        else:
            continue
        raise ValueError(
            f"Vertices are followed by their attribute {attribute!r}, so each must have a name of "
            f"its own, but {fault}. Correct that, name another attribute with node_id=, or delete "
            "it to follow the vertices by number."
        )
    are_whole = all(isinstance(value, float) and value.is_integer() for value in ids)
    return list(map(int, ids)) if are_whole else ids  # igraph reads a file's numbers as floats
