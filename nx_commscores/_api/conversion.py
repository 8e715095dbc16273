"""Convert graphs and communities from one form to another."""

from collections.abc import Hashable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .._calls import sharded
from .._convert.communities.arrays import label_members, read_sets
from .._convert.frames.columns import USUAL_ENDS, EndColumns
from .._convert.frames.edge_list import read_edge_rows, with_nodes
from .._convert.graphs.bipartite import read_bipartite
from .._convert.graphs.direction import make_directed, with_direction
from .._convert.graphs.from_dense import is_adjacency_frame
from .._convert.graphs.reading import convert, node_index
from .._convert.graphs.weight_choice import warn_if_weights_are_absent
from .._convert.libraries import is_dask_frame, is_frame, is_on_cluster, needs_whole_graph
from .._convert.prepared.graph import PreparedGraph
from .._convert.rules import RULES

_Source = TypeVar("_Source")


def prepare(
    G: _Source,
    *,
    weight: Hashable | None = "weight",
    nodes: Any = None,
    directed: bool | None = None,
    bipartite: bool = False,
    source: Hashable = "source",
    target: Hashable = "target",
) -> PreparedGraph[_Source]:
    """Convert a graph once, for many calls.

    Every function converts its graph first, which often takes longer than the search. Pass a
    prepared graph in place of the graph to save that time. Use `prepare` also to say how an edge
    list or a matrix is to be read.

    Parameters
    ----------
    G : NetworkX or igraph graph, matrix, or pandas, Polars or Dask edge list
        A matrix is SciPy's, NumPy's, or a pandas frame with the same labels in its index and its
        columns. It is directed unless it is symmetric up to rounding, and its values are the
        attribute `"weight"`. A CSR or CSC matrix may have sorted 32-bit indices that are mapped
        from a file. Those are not copied, so the file must not change while the result is in use.

        An edge list has a row for each edge, and its nodes come in the order in which they first
        appear. Repeated edges count once, and their weights add up.

        A Dask edge list stays on the running client's cluster, in shards, and its nodes come in
        sorted order. `find_communities`, Leiden, Louvain, weighted modularity and CEIL can search
        it. Its files must not change while the result is in use.
    weight : hashable or None
        The edge attribute or the column to keep. Later calls can ask for these weights by the same
        name, or as `"weight"`.
    nodes : list or column, optional
        All the nodes of an edge list, so that those without an edge are in each answer too. They
        keep this order.
    directed : bool, optional
        False reads a directed graph as undirected, and adds up the weights of opposite arcs. True
        reads each row of an edge list as an arc, and any other undirected edge as two arcs. But in
        a graph with two sides, each edge becomes one arc from the first side to the second, which
        gives Barber's modularity. NetworkX marks the sides in `bipartite`, and igraph in `type`. By
        default an edge list is undirected, and any other graph stays as it is.
    bipartite : bool
        True reads an edge list's two columns, or the rows and the columns of a matrix of any shape,
        as two kinds of node. A frame's nodes are then pairs such as `("user", 7)`, and its answers
        have a `side`. A matrix's answers have the rows and then the columns. A pandas frame is
        such a matrix if one of its axes has a name, or if it is plainly no edge list.
    source, target : hashable
        The columns of an edge list that hold an edge's ends. Letter case does not matter.

    Returns
    -------
    PreparedGraph
        The converted graph. Later changes to `G` do not reach it.

    Examples
    --------
    >>> prepared = cs.prepare(nx.karate_club_graph())
    >>> prepared
    <PreparedGraph from networkx: 34 nodes, 78 edges, weight='weight'>
    >>> len(cs.weighted_modularity_communities(prepared, weight="weight", seed=1)) > 1
    True
    >>> import pandas as pd
    >>> mails = pd.DataFrame({"from": ["ann", "bo", "bo"], "to": ["bo", "ann", "cy"]})
    >>> cs.prepare(mails, source="from", target="to")
    <PreparedGraph from pandas: 3 nodes, 2 edges, weight='weight'>
    >>> cs.prepare(mails, source="from", target="to", nodes=["ann", "bo", "cy", "di"])
    <PreparedGraph from pandas: 4 nodes, 2 edges, weight='weight'>
    """
    if directed is not None and not isinstance(directed, bool | np.bool_):
        raise TypeError(f"directed must be True, False or None, not {directed!r}.")
    if not isinstance(bipartite, bool | np.bool_):
        raise TypeError(f"bipartite must be True or False, not {bipartite!r}.")
    ends = EndColumns(source, target)
    if not all(isinstance(name, Hashable) for name in ends):
        raise TypeError("source and target must be the names of columns, not the columns.")
    if ends != USUAL_ENDS and not (is_frame(G) or is_dask_frame(G)):
        raise TypeError(f"source and target are for data frames, but G is a {type(G).__name__}.")
    if nodes is not None:
        _check_takes_nodes(G, ends, bipartite)
    if is_on_cluster(G) and not bipartite:
        prepared = sharded.prepare(G, weight, ends, bool(directed))
        if weight is not None:
            warn_if_weights_are_absent(G, prepared, weight, may_be_absent=True, ends=ends)
        return prepared
    if bipartite:
        graph = read_bipartite(G, weight, ends, bool(directed))
    elif nodes is not None:
        graph = with_nodes(read_edge_rows(G, ends, weight), nodes).to_graph(bool(directed))
    else:
        graph = convert(G, weight, keep=True, ends=ends, rows_are_arcs=bool(directed))
    if weight != "weight" or not isinstance(G, PreparedGraph):
        graph.check_weight(weight, signed_ok=True)
    if weight is not None:
        warn_if_weights_are_absent(G, graph, weight, may_be_absent=True, ends=ends)
    if directed not in (None, graph.directed):
        return PreparedGraph(make_directed(G, graph) if directed else with_direction(graph, False))
    return G if isinstance(G, PreparedGraph) else PreparedGraph(graph)


def _check_takes_nodes(G: Any, ends: EndColumns, bipartite: bool) -> None:
    if is_dask_frame(G):
        raise needs_whole_graph("The option nodes")
    if not is_frame(G) or (ends == USUAL_ENDS and is_adjacency_frame(G)):
        raise TypeError("nodes is for edge lists. Any other graph has all its nodes already.")
    if bipartite:
        raise ValueError(
            "nodes cannot go with bipartite=True, as it does not tell a node's side. To keep nodes "
            "without an edge, pass a table with one side as its rows and the other as its columns."
        )


def to_labels(G: Any, communities: Any) -> NDArray[np.int64]:
    """Convert communities to an array with a number for each node.

    Parameters
    ----------
    G : graph, matrix or frame
        Only its nodes are read.
    communities : communities
        They must not overlap, but may leave nodes out. The label -1 means no community.

    Returns
    -------
    array of int
        The number of each node's community, in node order, or -1 if it has none. Communities are
        numbered from 0 in the order given. Beware that the scores read -1 as a label like any
        other.

    See Also
    --------
    to_sets : For a set of nodes for each community.
    node_table : For a pandas frame by node, with your own labels.

    Examples
    --------
    >>> cs.to_labels(nx.path_graph("abcd"), [{"c", "d"}, {"a"}])
    array([ 1, -1,  0,  0])
    """
    index = node_index(G)
    labels = label_members(index, read_sets(index, communities, RULES["to_labels"].minus_one))
    return labels.view(np.int32).astype(np.int64)  # which makes NO_LABEL -1


def to_sets(G: Any, communities: Any) -> list[set[Any]]:
    """Convert communities to a list of sets of nodes.

    Parameters
    ----------
    G : graph, matrix or frame
        Only its nodes are read.
    communities : communities
        They may overlap, and may leave nodes out. The label -1 means no community.

    Returns
    -------
    list of sets
        A set for each community, in the order given. Integer labels come in rising order.

    See Also
    --------
    to_labels : For an array with a number for each node.

    Examples
    --------
    >>> cs.to_sets(nx.path_graph(4), [1, -1, 0, 0])
    [{2, 3}, {0}]
    """
    index = node_index(G)
    return index.label_sets(read_sets(index, communities, RULES["to_sets"].minus_one))
