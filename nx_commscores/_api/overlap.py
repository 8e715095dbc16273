"""Find and compare communities that overlap."""

from collections.abc import Hashable
from typing import Any

from .._calls.options import check_number, make_thread_pool
from .._convert.communities.arrays import read_partition, read_sets
from .._convert.graphs.full_matrices import is_full_matrix
from .._convert.graphs.networks import apply_rules
from .._convert.graphs.reading import node_index
from .._convert.graphs.weight_choice import resolve_weight
from .._convert.graphs.weight_names import LEFT_OUT
from .._convert.rules import RULES
from .._core.labels import NO_LABEL, isolate_nodes
from .._core.overlap import dense
from .._core.overlap.extension import extend_partition
from .._core.overlap.groups import find_groups
from .._core.sets import covers
from .choosing import find_communities


def overlapping_communities(
    G: Any, communities: Any = None, *, weight: Hashable | None = LEFT_OUT, threshold: float = 0.3
) -> list[set[Any]]:
    """Find communities that may share nodes.

    The search starts from a partition. Each node then also joins any other community in which it
    has at least two neighbours, and more weight than stray edges would give it. In a bipartite
    graph, a person with one edge to each of several clubs is in all of them. The same input always
    gives the same answer.

    Parameters
    ----------
    G : graph, matrix or frame
        A directed graph is read as undirected, and a negative weight as no edge.
    communities : communities, optional
        The partition to extend. Nodes that it leaves out start alone. By default the search starts
        from small, dense groups. For larger ones, pass the answer of `find_communities`, which is
        the default for a dense weighted graph.
    weight : hashable, optional
        The edge attribute that holds weights. By default, weights are used only if nearly all pairs
        of nodes have an edge, as with correlations. In a dense weighted graph, a node joins a
        community if it is tied to it far more strongly than is usual in its own community.
    threshold : float
        From 0 to 1. A node's tie to a further community must be at least this share of its
        strongest tie. A lower value gives more overlap.

    Returns
    -------
    list of sets
        The largest comes first, and each node is in at least one. A community that has come to lie
        wholly inside another is left out.

    See Also
    --------
    find_communities : If each node should be in exactly one community.
    local_communities : For the communities around a single node.
    compare_covers : To compare the result with known groups.

    Examples
    --------
    >>> G = nx.compose(nx.complete_graph("abcd"), nx.complete_graph("defg"))
    >>> sorted(map(sorted, cs.overlapping_communities(G)))
    [['a', 'b', 'c', 'd'], ['d', 'e', 'f', 'g']]
    """
    threshold = check_number("threshold", threshold, 0, 1)
    rules = RULES["overlapping_communities"]
    G, weight = resolve_weight(G, weight, rules)
    graph, network = apply_rules(G, weight, rules)
    links = network.links
    is_dense = links.weights.size > 0 and (is_full_matrix(G) or dense.is_dense(links))
    if is_dense and communities is None:
        communities = find_communities(G, weight=weight, seed=0)
    with make_thread_pool(links.n_arcs) as pool:
        if communities is None:
            homes = find_groups(links, pool)
        else:
            homes = read_partition(graph.index, communities, may_leave_out=True)
            homes = isolate_nodes(homes, homes == NO_LABEL)
        extend = dense.extend_partition if is_dense else extend_partition
        return graph.index.label_sets(extend(links, homes, threshold, pool))


def compare_covers(G: Any, found: Any, truth: Any) -> dict[str, float]:
    """Measure how far communities agree with the true ones, where both may overlap.

    Parameters
    ----------
    G : graph, matrix or frame
        Only its nodes are read. All of them count, even those that are in no community.
    found, truth : communities
        They may overlap, and need not cover the graph. In a dict by node, put several labels in
        a list or a set, as a tuple is one label. The label -1 is no community, unless all labels
        are -1 or 1.

    Returns
    -------
    dict
        Two measures from 0 to 1, where 1 is the best. `onmi` is the overlapping normalised mutual
        information, divided by the larger entropy. `f1` is the mean, over the true communities, of
        the best F1 with any found one. It suits a truth that is incomplete, as further found
        communities cost nothing.

    See Also
    --------
    compare_partitions : If each node is in exactly one community.
    matched_f1 : To pair the communities one to one, and ignore those left over.

    Examples
    --------
    >>> found, truth = [{0, 1, 2}, {3, 4, 5}], [{0, 1, 2, 3}, {3, 4, 5}]
    >>> scores = cs.compare_covers(nx.path_graph(6), found, truth)
    >>> {name: round(value, 2) for name, value in scores.items()}
    {'onmi': 0.73, 'f1': 0.93}

    References
    ----------
    McDaid, Greene and Hurley, "Normalized mutual information to evaluate overlapping community
    finding algorithms", 2011.
    """
    index, minus_one = node_index(G), RULES["compare_covers"].minus_one
    found, truth = (read_sets(index, side, minus_one) for side in (found, truth))
    return covers.compare_covers(found, truth, len(index))
