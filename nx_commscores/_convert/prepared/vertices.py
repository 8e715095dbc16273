"""Find igraph's vertices by index, by name or from a `Vertex`, and follow them across graphs."""

from collections import Counter
from collections.abc import Hashable, Sequence
from functools import cached_property
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..._core.graph import Counts
from ...exceptions import NodeIdWarning
from ..libraries import is_igraph, vertex_names
from ..values import is_missing
from ..warn import warn
from .nodes import NodeIndex

# leidenalg's snapshots and the readers of GML and GraphML use the last.
_USUAL_ATTRIBUTES = "name", "_nx_name", "id"


def _is_number(value: object) -> bool:
    return not isinstance(value, str) and isinstance(value, int | Real)


class VertexIndex(NodeIndex):
    def __init__(self, graph: Any) -> None:
        super().__init__(range(graph.vcount()))
        self.graph = graph
        self.names = vertex_names(graph) or vertex_names(graph, "_nx_name")

    @cached_property
    def _aliases(self) -> list[Any]:
        """Return the names or else the ids, which tracking puts in its table.

        Numbers count only if a table of them all could pass for the indices.
        """
        ids = [] if self.names else vertex_names(self.graph, "id")
        are_text = all(isinstance(one, str) for one in ids)
        are_shuffled = all(map(_is_number, ids)) and sorted(ids) == list(self.labels)
        return self.names or (ids if are_text or are_shuffled else [])

    @cached_property
    def _position(self) -> dict[Hashable, int]:
        named = {name: at for at, name in enumerate(self._aliases) if isinstance(name, str | tuple)}
        return named | dict(zip(self.labels, range(len(self)), strict=True))

    @cached_property
    def _repeated_names(self) -> set[str]:
        counts = Counter(name for name in self._aliases if isinstance(name, str))
        return {name for name, count in counts.items() if count > 1}

    @cached_property
    def _numeric_names(self) -> dict[Any, int]:
        """Return the vertex for each name that is a number, or that spells one."""
        spelt = (int(n) if isinstance(n, str) and n.isdecimal() else n for n in self._aliases)
        return {name: at for at, name in enumerate(spelt) if _is_number(name)}

    def own_names(self) -> Sequence[Hashable]:
        names = {name for name in self.names if isinstance(name, Hashable) and name is not None}
        return self.names if len(names) == len(self) else self.labels

    def find(self, node: Any) -> int:
        return self._find_vertex(node) if is_igraph(node, "Vertex") else super().find(node)

    def find_all(self, nodes: list[Any]) -> Counts:
        positions = super().find_all(nodes)
        for place in np.flatnonzero(positions < 0).tolist():
            positions[place] = self.find(nodes[place])
        return positions

    def _find_vertex(self, vertex: Any) -> int:
        """Find a `Vertex`, even of a copy of the graph or of a subgraph with other numbers."""
        attributes = vertex.attributes() if self.names else {}
        name = attributes.get("name", attributes.get("_nx_name"))
        is_same_size = vertex.graph.vcount() == len(self)
        if is_same_size and (name is None or name == self.names[vertex.index]):
            return vertex.index
        if _is_number(name):
            return self._numeric_names.get(name, -1)
        self.check_meaning([name])
        return super().find(name)

    def check_meaning(self, nodes: list[Any]) -> None:
        if not (nodes and self._aliases):
            return
        for name in nodes if self._repeated_names else ():
            if isinstance(name, str) and name in self._repeated_names:
                holders = [at for at, other in enumerate(self._aliases) if other == name]
                raise ValueError(
                    f"The name {name!r} is ambiguous: the vertices {holders} all have it. Refer to "
                    "them by index, or make the names unique."
                )
        if not all(_is_number(node) and node in self._numeric_names for node in nodes):
            return
        named = self._numeric_names
        if doubtful := [node for node in nodes if named[node] != node and node in self]:
            warn(
                f"Integers are read as vertex indices, not as names: {doubtful[0]} is the vertex "
                f"of that index, and not vertex {named[doubtful[0]]}, which has that name. Pass "
                "vertices, such as g.vs.select(name_in=names), or a label for each vertex in "
                "order.",
                NodeIdWarning,
            )

    def describe_unknown(self, node: Any) -> str:
        if is_igraph(node, "Vertex"):
            return f"Vertex {node.index} belongs to another graph, and no name ties it to this one."
        if isinstance(node, Integral) and node in self._numeric_names:
            return (
                f"Node {node} is not in the graph. A vertex has that name, but integers are read "
                "as vertex indices."
            )
        return super().describe_unknown(node)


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
