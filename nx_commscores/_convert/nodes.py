"""From node labels to positions, and back."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from .._core.graph import Counts, Indices
from .._core.labels import NodeSets
from .collector import collector_paused


class NodeIndex:
    """`names` are second labels for the same nodes, as igraph's vertices may have."""

    def __init__(self, labels: Sequence[Hashable], names: Sequence[Any] = ()) -> None:
        self.labels = labels
        self._names = names

    @cached_property
    def _position(self) -> dict[Hashable, int]:
        names = {name: at for at, name in enumerate(self._names) if isinstance(name, str)}
        return names | dict(zip(self.labels, range(len(self.labels)), strict=True))

    @cached_property
    def _label_array(self) -> NDArray[np.object_]:
        return np.fromiter(self.labels, object, len(self.labels))

    def find(self, node: Any) -> int:
        """The node's position, or -1."""
        if isinstance(self.labels, range) and isinstance(node, int | np.integer):
            return int(node) if 0 <= node < len(self.labels) else -1
        try:
            return self._position.get(node, -1)
        except TypeError:  # unhashable
            return -1

    def find_all(self, nodes: list[Any]) -> Counts:
        if isinstance(self.labels, range) and set(map(type, nodes)) <= {int, np.int32, np.int64}:
            found = np.array(nodes)
            if found.dtype.kind == "i":
                return np.where((found >= 0) & (found < len(self.labels)), found, np.int64(-1))
        try:
            position = self._position.get
            return np.array([position(node, -1) for node in nodes], np.int64)
        except TypeError:
            return np.array([self.find(node) for node in nodes], np.int64)

    def require(self, node: Any) -> int:
        if (position := self.find(node)) < 0:
            raise nx.NodeNotFound(self.describe_unknown(node))
        return position

    def require_all(self, nodes: list[Any]) -> Indices:
        positions = self.find_all(nodes)
        if positions.min(initial=0) < 0:
            raise nx.NodeNotFound(self.describe_unknown(nodes[positions.argmin()]))
        return positions.astype(np.uint32)

    def describe_unknown(self, node: Any) -> str:
        node = node.item() if isinstance(node, np.generic) else node
        message = f"Node {node!r} is not in the graph."
        if self.labels and not isinstance(node, type(example := self.labels[0])):
            message += (
                f" Its type is {type(node).__name__}, but the graph has nodes of type "
                f"{type(example).__name__}, such as {example!r}."
            )
        return message

    def labels_at(self, positions: NDArray[Any]) -> list[Any]:
        if isinstance(self.labels, range):
            return positions.tolist()
        return self._label_array.take(positions).tolist()

    def label_sets(self, sets: NodeSets) -> list[set[Any]]:
        members, bounds = self.labels_at(sets.members), sets.offsets.tolist()
        with collector_paused():
            return [set(members[bounds[at] : bounds[at + 1]]) for at in range(sets.n_sets)]
