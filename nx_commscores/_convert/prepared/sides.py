"""Name the nodes of a bipartite graph by their side and their id."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..._core.graph import Counts
from .nodes import NodeIndex


class Sides(NamedTuple):
    """Sides describe a bipartite graph. All nodes of the first side come before the others."""

    names: tuple[Hashable, Hashable]
    sizes: tuple[int, int]
    id_types: tuple[Any, Any] = (None, None)  # as `InputGraph.id_type` is for one set of nodes

    def name_nodes(self, first: Sequence[Any], second: Sequence[Any]) -> list[Hashable]:
        """Return a pair of side and id for each node."""
        sides = zip(self.names, (first, second), strict=True)
        return [(name, node) for name, nodes in sides for node in nodes]


class _SidedName(tuple[Hashable, Hashable]):
    """A _SidedName is a pair of side and id that reads as "user 7" in a text."""

    __slots__ = ()

    def __str__(self) -> str:
        return f"{self[0]} {self[1]}"

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (list(self),)


class SidedIndex(NodeIndex):
    """A SidedIndex finds a node by its side and id. Those of a matrix also go by position."""

    def __init__(self, labels: Sequence[Any], sides: Sides, is_polars: bool) -> None:
        super().__init__(labels)
        self.sides, self._is_polars = sides, is_polars

    def ids_by_side(self) -> tuple[Sequence[Any], Sequence[Any]]:
        first, second = self.sides.sizes
        if isinstance(self.labels, range):
            return range(first), range(second)
        pairs: Any = self.labels
        return [node for _, node in pairs[:first]], [node for _, node in pairs[first:]]

    def own_names(self) -> Sequence[Hashable]:
        return self._names

    @cached_property
    def _names(self) -> list[Any]:
        return list(map(_SidedName, self.sides.name_nodes(*self.ids_by_side())))  # type: ignore[arg-type]

    @cached_property
    def _position(self) -> dict[Hashable, int]:
        # In a Polars answer, ids of two types have become text.
        texts = [(side, str(node)) for side, node in self._names] if self._is_polars else []
        spellings = texts, self._names, self.labels
        return {name: at for names in spellings for at, name in enumerate(names)}

    def side_numbers(self) -> Counts:
        return np.repeat([0, 1], self.sides.sizes)

    def describe_unknown(self, node: Any) -> str:
        example = f", such as {self._names[0]!r}" if len(self) else ""
        return f"Node {node!r} is not in the graph, whose nodes are pairs of side and id{example}."
