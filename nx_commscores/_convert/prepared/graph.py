"""Define `PreparedGraph`, the public wrapper of an `InputGraph`."""

from collections.abc import Hashable, Iterator
from sys import getsizeof
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from .input_graph import InputGraph
from .storage import from_state, to_state

if TYPE_CHECKING:  # the default lets annotations leave it out
    import typing_extensions

    _Source_co = typing_extensions.TypeVar("_Source_co", covariant=True, default=Any)
else:
    _Source_co = TypeVar("_Source_co", covariant=True)


class PreparedGraph(Generic[_Source_co]):
    """A PreparedGraph is an unchangeable copy of a graph, converted once for many calls.

    `prepare` makes one. Every function takes it in place of the graph, and answers as it would for
    the graph. You can pickle it, and share it between threads. It is also the graph class of the
    `commscores` backend, so you can pass it to the `nx.community` functions that the backend has.

    Examples
    --------
    >>> prepared = cs.prepare(nx.karate_club_graph())
    >>> prepared.number_of_nodes(), len(cs.leiden_communities(prepared, seed=0))
    (34, 4)
    """

    __networkx_backend__ = "commscores"
    __module__ = "nx_commscores"  # pickles name the class by its public path

    def __init__(self, _converted: InputGraph) -> None:
        if not isinstance(_converted, InputGraph):
            raise TypeError("Make a PreparedGraph with nx_commscores.prepare(G).")
        self._converted = _converted

    @property
    def weight(self) -> Hashable | None:
        """Return the edge attribute that it was prepared with."""
        return self._converted.weight

    def is_directed(self) -> bool:
        return self._converted.arcs.directed

    def is_multigraph(self) -> bool:
        return self._converted.multigraph

    def number_of_nodes(self) -> int:
        return len(self._converted.nodes)

    def number_of_edges(self) -> int:
        return self._converted.arcs.n_edges

    def __len__(self) -> int:
        return self.number_of_nodes()

    def __iter__(self) -> Iterator[Any]:
        return iter(self._converted.nodes)

    def __contains__(self, node: object) -> bool:
        return node in self._converted.index

    def __repr__(self) -> str:
        nodes = f"{len(self):,} nodes"
        if (sides := self._converted.sides) is not None:
            first, second = (f"{size:,} {name!r}" for name, size in zip(*sides[:2], strict=True))
            nodes = f"{first} and {second} nodes"
        return (
            f"<PreparedGraph from {self._converted.library}: {nodes}, "
            f"{self.number_of_edges():,} {'directed ' if self.is_directed() else ''}edges, "
            f"weight={self.weight!r}>"
        )

    def __sizeof__(self) -> int:
        """Count the arrays and the nodes too, as Dask goes by this size."""
        graph = self._converted
        arcs, nodes = graph.arcs, graph.nodes
        arrays = arcs.indptr, arcs.indices, arcs.weights, graph.integers, graph.igraph_weights
        names = getsizeof(nodes) + (0 if isinstance(nodes, range) else sum(map(getsizeof, nodes)))
        return names + sum(array.nbytes for array in arrays if array is not None)

    def __getstate__(self) -> dict[str, Any]:
        return to_state(self._converted)

    def __setstate__(self, state: dict[str, Any]) -> None:
        PreparedGraph.__init__(self, from_state(state))


def unwrap(prepared: PreparedGraph) -> InputGraph:
    return prepared._converted
