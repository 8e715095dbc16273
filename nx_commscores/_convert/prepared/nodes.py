"""Map node labels to positions, and back."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from itertools import repeat
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from ..._core.graph import Counts, Indices
from ..._core.labels import NodeSets
from ..._core.runtime.garbage_collector import collector_paused
from ..values import TRUTH_TYPES, are_truth_values, as_integers


def as_range_if_possible(nodes: list[Any]) -> Sequence[Hashable]:
    """Return a range if the nodes are the integers from 0 in order, and else the same list."""
    may_be = nodes and type(nodes[-1]) is int and set(map(type, nodes)) == {int}
    is_range = may_be and nodes == list(range(len(nodes)))
    return range(len(nodes)) if is_range else nodes


class NodeIndex:
    """A NodeIndex finds nodes by their labels. With `are_rows`, they are a matrix's row numbers."""

    def __init__(
        self, labels: Sequence[Hashable], are_rows: bool = False, pandas_type: Any = None
    ) -> None:
        self.labels = labels
        self.are_rows = are_rows
        self.pandas_type = pandas_type  # that an index of the nodes must have, if any

    def __len__(self) -> int:
        return len(self.labels)

    def __contains__(self, node: object) -> bool:
        return self.find(node) >= 0

    @cached_property
    def _position(self) -> dict[Hashable, int]:
        return dict(zip(self.labels, range(len(self.labels)), strict=True))

    @cached_property
    def _table(self) -> Counts | None:
        """Return the position of each number and a final -1, if all nodes are small integers."""
        labels: Any = self.labels
        if set(map(type, labels)) != {int} or min(labels) < 0 or max(labels) >= 8 * len(labels):
            return None
        table = np.full(max(labels) + 2, -1, np.int64)
        table[np.array(labels)] = np.arange(len(labels))
        return table

    @cached_property
    def _label_array(self) -> NDArray[np.object_]:
        return np.fromiter(self.labels, object, len(self.labels))

    def own_names(self) -> Sequence[Hashable]:
        """Return what the caller's other tables call the nodes."""
        return self.labels

    def find(self, node: Any) -> int:
        """Return the node's position, or -1."""
        if isinstance(self.labels, range) and isinstance(node, int | np.integer):
            return int(node) if 0 <= node < len(self.labels) else -1
        try:
            return self._position.get(node, -1)
        except TypeError:  # unhashable
            return -1

    def find_all(self, nodes: list[Any]) -> Counts:
        if isinstance(self.labels, range):
            if (numbers := as_integers(nodes)) is not None:
                return np.where((numbers >= 0) & (numbers < len(self)), numbers, np.int64(-1))
        elif self._table is not None and (numbers := as_integers(nodes)) is not None:
            return self._table.take(np.where(numbers < 0, len(self._table), numbers), mode="clip")
        try:
            position = self._position.get
            return np.fromiter(map(position, nodes, repeat(-1)), np.int64, len(nodes))
        except TypeError:
            return np.array([self.find(node) for node in nodes], np.int64)

    def check_meaning(self, nodes: list[Any]) -> None:
        """Speak up if the caller may mean other nodes than those that are found."""

    def require(self, node: Any) -> int:
        self.check_meaning([node])
        if (position := self.find(node)) < 0:
            raise nx.NodeNotFound(self.describe_unknown(node))
        return position

    def require_all(self, nodes: list[Any]) -> Indices:
        self.refuse_mask(nodes)
        self.check_meaning(nodes)
        positions = self.find_all(nodes)
        if positions.min(initial=0) < 0:
            raise nx.NodeNotFound(self.describe_unknown(nodes[positions.argmin()]))
        return positions.astype(np.uint32)

    def refuse_mask(self, nodes: list[Any]) -> None:
        if self.is_mask(nodes):
            raise TypeError("Nodes are needed here, not a mask. Pass the nodes that it selects.")

    def is_mask(self, values: list[Any]) -> bool:
        """Return whether they are truth values, which would else pass for the nodes 0 and 1."""
        return are_truth_values(values) and set(map(type, self.labels)).isdisjoint(TRUTH_TYPES)

    def describe_unknown(self, node: Any) -> str:
        node = node.item() if isinstance(node, np.generic) else node
        message = f"Node {node!r} is not in the graph."
        if self.labels and not isinstance(node, type(example := self.labels[0])):
            message += (
                f" Its type is {type(node).__name__}, but the graph has nodes of type "
                f"{type(example).__name__}, such as {example!r}."
            )
        if self.are_rows:
            message += (
                " The nodes of a matrix are its row numbers, and a Series is read by its index. If "
                "its values are in the order of the rows, pass its .to_numpy()."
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
