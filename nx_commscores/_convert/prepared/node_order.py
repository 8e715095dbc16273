"""Put the nodes in the order of their names, so that an answer depends on no other order."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._core.arcs import reorder_nodes
from ..._core.graph import Indices, SimpleNetwork
from ..._core.labels import singletons
from ..values import as_integers


class NodeOrder(NamedTuple):
    """A NodeOrder maps between the caller's order of the nodes and that of the search."""

    nodes: Indices  # the caller's position of each node in turn
    places: Indices  # the reverse

    def sort(self, values: NDArray[Any]) -> NDArray[Any]:
        """Return a value for each node in the order of the search, given them in the caller's."""
        return values.take(self.nodes)

    def restore(self, values: NDArray[Any]) -> NDArray[Any]:
        """Undo `sort`."""
        return values.take(self.places)

    def sort_network(self, network: SimpleNetwork) -> SimpleNetwork:
        """Return an undirected network without loops, with its nodes in the order of the search."""
        if np.array_equal(self.nodes, singletons(len(self.nodes))):
            return network
        links = reorder_nodes(network.links, self.places)
        return SimpleNetwork(links, links, unit=network.unit)


def given_order(n_nodes: int) -> NodeOrder:
    return NodeOrder(nodes := singletons(n_nodes), nodes)


def order_by_name(names: Sequence[Hashable], n_first_side: int = 0) -> NodeOrder:
    """Sort the nodes, by type first if they are of several. If that fails too, keep their order.

    The first side of a bipartite graph stays ahead of the second.
    """
    if isinstance(names, range) or (ranking := _argsort(names)) is None:
        return given_order(len(names))
    nodes, places = np.asarray(ranking, np.uint32), np.empty(len(names), np.uint32)
    nodes = nodes.take(np.argsort(nodes >= n_first_side, kind="stable"))
    places[nodes] = singletons(len(nodes))
    return NodeOrder(nodes, places)


def _argsort(names: Sequence[Any]) -> Any:
    if (numbers := as_integers(names)) is not None:
        return np.argsort(numbers)
    for key in names.__getitem__, lambda position: _by_type(names[position]):
        with suppress(TypeError):
            return sorted(range(len(names)), key=key)
    return None


def _by_type(name: Any) -> tuple[str, Any]:
    return type(name).__name__, tuple(map(_by_type, name)) if isinstance(name, tuple) else name
