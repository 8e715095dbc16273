"""The converted graph that every public function works on."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np

from .._core.arcs import Arcs, Weighting
from .._core.graph import Network
from .direction import with_direction
from .from_igraph import is_igraph, read_igraph
from .from_networkx import list_nodes, read_networkx
from .from_scipy import is_sparse, read_scipy
from .nodes import NodeIndex
from .snapshot import Snapshot
from .storage import from_state, to_state
from .vertices import VertexIndex
from .warn import warn
from .weights import BadWeightError


class PreparedGraph:
    """An immutable snapshot of a graph, made by [`prepare`][nx_commscores.prepare].

    Every function takes one in place of the graph, and answers as it would for the graph. It is
    also the graph class of the `commscores` backend, so the `nx.community` functions that the
    backend implements dispatch on it. It can be pickled, and shared between threads.
    """

    __networkx_backend__ = "commscores"
    __module__ = "nx_commscores"  # pickles name the class by its public path

    def __init__(self, _snapshot: Snapshot) -> None:
        if not isinstance(_snapshot, Snapshot):
            raise TypeError("Make a PreparedGraph with nx_commscores.prepare(G).")
        self._snapshot = _snapshot
        self._index = _index_of(_snapshot)
        self._networks: dict[tuple[Weighting, bool], Network] = {}

    @property
    def weight(self) -> Hashable | None:
        """The edge attribute that it was prepared with."""
        return self._snapshot.weight

    def is_directed(self) -> bool:
        return self._snapshot.arcs.directed

    def is_multigraph(self) -> bool:
        return self._snapshot.multigraph

    def number_of_nodes(self) -> int:
        return len(self._snapshot.nodes)

    def number_of_edges(self) -> int:
        return self._snapshot.arcs.n_edges

    def __len__(self) -> int:
        return self.number_of_nodes()

    def __iter__(self) -> Iterator[Any]:
        return iter(self._snapshot.nodes)

    def __contains__(self, node: object) -> bool:
        return node in self._index

    def __repr__(self) -> str:
        return (
            f"<PreparedGraph from {self._snapshot.library}: {len(self):,} nodes, "
            f"{self.number_of_edges():,} {'directed ' if self.is_directed() else ''}edges, "
            f"weight={self.weight!r}>"
        )

    def __getstate__(self) -> dict[str, Any]:
        return to_state(self._snapshot)

    def __setstate__(self, state: dict[str, Any]) -> None:
        PreparedGraph.__init__(self, from_state(state))

    def _check_weight(self, weight: Hashable | None) -> None:
        if weight is None:
            return
        if weight != self.weight:
            raise ValueError(
                f"The graph was prepared with weight={self.weight!r}, so it does not hold "
                f"{weight!r}. Pass weight=None, or prepare it with weight={weight!r}."
            )
        if self._snapshot.report.fault:
            raise BadWeightError(self._snapshot.report.fault)

    def _arcs(self, weight: Hashable | None) -> Arcs:
        """As they were given, with loops, repeats and weights of 0."""
        self._check_weight(weight)
        arcs = self._snapshot.arcs
        return replace(arcs, weights=None) if weight is None else arcs

    def _network(
        self, weight: Hashable | None, unweighted: Weighting = "binary", *, loops: bool = False
    ) -> Network:
        """The defaults are our own rules. NetworkX's keep loops, and mostly count repeats."""
        self._check_weight(weight)
        arcs = self._snapshot.arcs
        # Readings that come to the same share one network.
        weighting = unweighted if weight is None else "sum"
        if weighting == "sum" and arcs.weights is None:
            weighting = "count"
        if weighting == "count" and not self.is_multigraph():
            weighting = "binary"
        reading = weighting, loops and arcs.oddities[0] > 0
        if reading not in self._networks:
            self._networks[reading] = arcs.network(*reading)
        return self._networks[reading]


def prepare(
    G: Any, *, weight: Hashable | None = "weight", directed: bool | None = None
) -> PreparedGraph:
    """Convert a graph once, for many calls.

    Parameters
    ----------
    G : NetworkX graph, igraph.Graph or square SciPy sparse array
        A sparse array is directed unless it is symmetric up to rounding, and its values are the
        attribute `"weight"`. If it is in CSR or CSC format with sorted 32-bit indices that are
        mapped from a file, they are not copied, and the file must not change while the result is
        in use.
    weight : hashable or None
        The edge attribute to keep. Calls on the result may ask for it, or for no weights.
    directed : bool, optional
        False reads a directed graph as undirected, and adds up the weights of opposite arcs. True
        reads each undirected edge as two arcs. By default the graph stays as it is.

    Returns
    -------
    PreparedGraph
        A snapshot: later changes to `G` do not reach it.

    Examples
    --------
    >>> prepared = cs.prepare(nx.karate_club_graph())
    >>> prepared
    <PreparedGraph from networkx: 34 nodes, 78 edges, weight='weight'>
    >>> len(cs.weighted_modularity_communities(prepared, weight="weight", seed=1)) > 1
    True
    """
    if directed is not None and not isinstance(directed, bool | np.bool_):
        raise TypeError(f"directed must be True, False or None, not {directed!r}.")
    prepared = convert(G, weight, keep=True)
    if weight != "weight":
        _warn_if_absent(prepared, weight)
    if prepared is not G or weight != "weight":
        prepared._check_weight(weight)
    if directed in (None, prepared.is_directed()):
        return prepared
    return PreparedGraph(with_direction(prepared._snapshot, bool(directed)))


def convert(G: Any, weight: Hashable | None = None, *, keep: bool = False) -> PreparedGraph:
    """Any accepted graph as a prepared one, which without `keep` is good for one call only."""
    check_weight_name(weight)
    if isinstance(G, PreparedGraph):
        return G
    if isinstance(G, nx.Graph):
        return PreparedGraph(read_networkx(G, weight))
    if is_igraph(G):
        snapshot = read_igraph(G, weight)
        return PreparedGraph(
            replace(snapshot, igraph=G.copy(), owns_igraph=True) if keep else snapshot
        )
    if is_sparse(G):
        return PreparedGraph(read_scipy(G, weight, keep=keep))
    raise TypeError(
        "G must be a NetworkX graph, an igraph.Graph, a square SciPy sparse array or matrix, "
        f"or a PreparedGraph, not {type(G).__module__}.{type(G).__qualname__}."
    )


def check_weight_name(weight: Any) -> None:
    if callable(weight) or not isinstance(weight, Hashable):
        raise TypeError(
            f"weight must name an edge attribute or be None, not a {type(weight).__name__}."
        )


def open_graph(
    G: Any, weight: Hashable | None = None, *, directed_ok: bool = False
) -> tuple[PreparedGraph, Network]:
    """The graph as this package's own functions read it: simple, and by default undirected."""
    prepared = convert(G, weight)
    if prepared.is_directed() and not directed_ok:
        raise nx.NetworkXNotImplemented(_explain_direction(prepared, weight))
    network = prepared._network(weight)
    _warn_if_absent(prepared, weight)
    return prepared, network


def node_index(G: Any) -> NodeIndex:
    """For calls that read no edges."""
    if isinstance(G, nx.Graph):
        return NodeIndex(list_nodes(G))
    return VertexIndex(G) if is_igraph(G) else convert(G)._index


def _index_of(snapshot: Snapshot) -> NodeIndex:
    if snapshot.igraph is not None:
        return VertexIndex(snapshot.igraph)
    return NodeIndex(snapshot.nodes, are_rows=snapshot.library == "scipy")


def _explain_direction(prepared: PreparedGraph, weight: Hashable | None) -> str:
    keyword = "" if weight in ("weight", None) else f", weight={weight!r}"
    advice = f"nx_commscores.prepare(G{keyword}, directed=False)"
    if prepared._snapshot.library == "scipy":
        advice += " or A + A.T"
    elif prepared._snapshot.library == "networkx" and weight is None:
        advice = f"G.to_undirected() or, to keep the weights, {advice}"
    sentences = [
        "This method has no form for directed graphs.",
        prepared._snapshot.asymmetry,
        f"Make it undirected with {advice}, which adds up the weights of opposite arcs.",
    ]
    return " ".join(filter(None, sentences))


def _warn_if_absent(prepared: PreparedGraph, weight: Hashable | None) -> None:
    if weight is None or weight != prepared.weight or prepared._snapshot.report.found:
        return
    if prepared.number_of_edges():
        message = f"No edge has the attribute {weight!r}, so every edge weighs 1."
        warn(message)
