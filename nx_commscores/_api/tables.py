"""Return answers as pandas frames, under the caller's own labels."""

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from .._calls.call_pool import CallPool
from .._calls.options import make_thread_pool
from .._convert.answers import as_pandas_index, index_of_nodes
from .._convert.communities.arrays import label_members, read_levels, read_named_sets
from .._convert.graphs.networks import read_graph, without_weights
from .._convert.graphs.reading import node_index
from .._convert.graphs.weight_names import LEFT_OUT
from .._convert.libraries import import_extra
from .._convert.rules import RULES
from .._core.graph import Floats, Indices, SimpleNetwork
from .._core.labels import NO_LABEL, isolate_nodes
from .._core.methods.inclusion import inclusion_by_node
from .._core.methods.permanence.max_perm import permanence_by_node
from .._core.scale.nesting import list_memberships
from .._core.sets.cores import find_cores
from .._core.sets.induced import induced_union
from .._core.sets.scores import COUNTED
from .._core.totals import inside_links
from .set_scores import score_columns

if TYPE_CHECKING:
    import pandas


def node_table(
    G: Any, communities: Any, *, weight: Hashable | None = LEFT_OUT
) -> "pandas.DataFrame":
    """Return a row for each node: its community, and how firmly it belongs there.

    Parameters
    ----------
    G : graph, matrix or frame
        A directed graph is read as undirected, with the weights of opposite arcs added up. Loops
        are ignored.
    communities : communities
        They must not overlap. A node that they leave out has no community, and is scored as alone.
    weight : hashable, optional
        The edge attribute that holds weights. By default none are used. With weights, degrees are
        sums of weights. Permanence counts the edges whose weight is positive.

    Returns
    -------
    pandas.DataFrame
        Its index, `node`, holds the nodes; for igraph, the vertices' names if each has its own.
        `community` is your label for the community, or else its place in your list. `degree`
        counts the node's neighbours, and `inside_degree` those in its community. `permanence` and
        `inclusion` are as in `node_permanence` and `node_inclusion`.

    See Also
    --------
    community_table : For a row for each community.
    community_report : Its `nodes` adds how surely each node is placed.

    Examples
    --------
    >>> cs.node_table(nx.path_graph("abc"), {"a": "left", "b": "left", "c": "right"})
         community  degree  inside_degree  permanence  inclusion
    node
    a         left       1              1         0.0       1.00
    b         left       2              1        -0.5       0.75
    c        right       1              0         0.0       0.50
    """
    pandas = import_extra("pandas", "pandas")
    graph, network, weight = read_graph(G, weight, RULES["node_table"])
    sets, names = read_named_sets(graph.index, communities, is_partition=True)
    places = label_members(graph.index, sets)
    is_left_out = places == NO_LABEL
    labels, community = isolate_nodes(places, is_left_out), as_pandas_index(names, "community")
    if is_left_out.any():
        community = community.astype("Int64") if community.dtype.kind == "i" else community
        community = community.array.take(places.view(np.int32), allow_fill=True)
    else:
        community = community.take(places)
    columns = {"community": community} | node_columns(network, weight, labels)
    return pandas.DataFrame(columns, index_of_nodes(graph.index))


def node_columns(
    network: SimpleNetwork, weight: Hashable | None, labels: Indices
) -> dict[str, Any]:
    """Return the columns of `node_table` that follow `community`."""
    with make_thread_pool(network.links.n_arcs) as pool:
        inside = inside_links(network.links, labels, pool)
        return {
            "degree": _as_degrees(network.links.strengths(), network, weight),
            "inside_degree": _as_degrees(inside, network, weight),
            "permanence": permanence_by_node(without_weights(network), labels, pool),
            "inclusion": inclusion_by_node(network, labels, pool),
        }


def _as_degrees(sums: Floats, network: SimpleNetwork, weight: Hashable | None) -> Any:
    return sums.astype(np.int64) if weight is None else sums * network.unit


def community_table(
    G: Any, communities: Any, *, weight: Hashable | None = LEFT_OUT
) -> "pandas.DataFrame":
    """Return a row for each community: its scores, and the nodes at its core.

    Parameters
    ----------
    G : graph, matrix or frame
        A directed graph is read as undirected, with the weights of opposite arcs added up.
    communities : communities
        They may overlap, and need not cover the graph.
    weight : hashable, optional
        The edge attribute that holds weights. By default none are used.

    Returns
    -------
    pandas.DataFrame
        Its index, `community`, holds the labels that `node_table` shows, so the two join. The
        columns are those of `community_scores`, and `core_nodes`: a list of the five members with
        the highest inside degree, from the highest down, with ties in node order.

    See Also
    --------
    node_table : For a row for each node.
    community_scores : To choose the scores, or to do without pandas.
    community_report : Its `table` tells how stable each community is.

    Examples
    --------
    >>> G = nx.karate_club_graph()
    >>> table = cs.community_table(G, dict(G.nodes(data="club")), weight=None)
    >>> table[["size", "conductance", "core_nodes"]].round(2)
               size  conductance            core_nodes
    community
    Mr. Hi       17         0.14       [0, 1, 2, 3, 5]
    Officer      17         0.15  [33, 32, 23, 31, 29]
    """
    pandas = import_extra("pandas", "pandas")
    graph, network, weight = read_graph(G, weight, RULES["community_table"])
    sets, names = read_named_sets(graph.index, communities)
    nodes = graph.index.own_names()
    cores = [
        [nodes[member] for member in core]
        for core in find_cores(sets, induced_union(network.links, sets).strengths())
    ]
    with CallPool() as pool:
        columns = score_columns(network, sets, list(COUNTED), weight, pool)
    columns["core_nodes"] = np.fromiter(cores, object, len(cores))
    return pandas.DataFrame(columns, as_pandas_index(names, "community"))


def hierarchy_table(G: Any, levels: Iterable[Any]) -> "pandas.DataFrame":
    """Return a row for each node and level of a hierarchy, with its community and its parent.

    Parameters
    ----------
    G : graph, matrix or frame
        Only its nodes are read.
    levels : list of partitions
        Nested partitions, coarsest first, such as `community_hierarchy` returns.

    Returns
    -------
    pandas.DataFrame
        Its columns are `node`, `level`, `community` and `parent`. Levels count from 0, and
        communities from 0 across all levels. A community is listed once, at the first level that
        has it, so a node's last row holds its smallest community. At level 0 the parent is -1.

    See Also
    --------
    community_hierarchy : Finds the levels.
    node_table : For a single partition.

    Examples
    --------
    >>> cs.hierarchy_table(nx.path_graph("abc"), [[{"a", "b"}, {"c"}], [{"a"}, {"b"}, {"c"}]])
      node  level  community  parent
    0    a      0          0      -1
    1    b      0          0      -1
    2    c      0          1      -1
    3    a      1          2       0
    4    b      1          3       0
    """
    import_extra("pandas", "pandas")
    index = node_index(G)
    nodes, *columns = list_memberships(read_levels(index, levels))
    table = index_of_nodes(index).take(nodes).to_frame(index=False)
    return table.assign(**dict(zip(("level", "community", "parent"), columns, strict=True)))
