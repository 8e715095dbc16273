"""Describe the inside of communities by their nodes' permanence and farness."""

from typing import Any

import numpy as np

from .._calls.options import check_count, check_number, make_thread_pool
from .._calls.result_types import gives_node_values
from .._convert.answers import as_node_values
from .._convert.communities.arrays import read_partition
from .._convert.graphs.networks import read_graph
from .._convert.prepared.input_graph import InputGraph
from .._convert.rules import RULES, Rules
from .._core.graph import CSRGraph, Floats, Indices
from .._core.labels import NodeSets, group, offsets_from, rows_of
from .._core.methods.permanence.max_perm import permanence_by_node
from .._core.sets.farness import farness
from .._core.sets.induced import induced_union


def _with_permanence(
    G: Any, communities: Any, rules: Rules
) -> tuple[InputGraph, CSRGraph, Indices, Floats]:
    graph, network, _ = read_graph(G, None, rules)
    labels = read_partition(graph.index, communities)
    with make_thread_pool(network.links.n_arcs) as pool:
        return graph, network.links, labels, permanence_by_node(network, labels, pool)


def _most_permanent_first(G: Any, communities: Any, rules: Rules) -> tuple[InputGraph, NodeSets]:
    graph, links, labels, values = _with_permanence(G, communities, rules)
    return graph, group(labels, np.lexsort((-links.strengths(), -values)).astype(np.uint32))


def strengthen_communities(G: Any, communities: Any, fraction: float) -> list[set[Any]]:
    """Drop the nodes that belong least firmly to each community.

    The nodes are ranked once, by `node_permanence` in the partition as given. Ties go by degree,
    and then by node order. What is left of a community is usually denser.

    Parameters
    ----------
    G : graph, matrix or frame
        Direction and weights are ignored.
    communities : communities
        A partition of the nodes.
    fraction : float
        The share of each community to drop, from 0 to 1. The number of nodes is rounded down.

    Returns
    -------
    list of sets
        What is left of the communities, in the order given, without the empty ones.

    Examples
    --------
    >>> cs.strengthen_communities(nx.lollipop_graph(4, 1), [{0, 1, 2, 3, 4}], 0.2)
    [{0, 1, 2, 3}]

    References
    ----------
    Chakraborty, Srinivasan, Ganguly, Mukherjee and Bhowmick, ACM TKDD, 2016, section 7.2.
    """
    fraction = check_number("fraction", fraction, 0, 1)
    graph, sets = _most_permanent_first(G, communities, RULES["strengthen_communities"])
    kept = sets.sizes() - np.round(fraction * sets.sizes(), 9).astype(np.int64)
    owners = sets.owners()
    is_kept = np.arange(len(owners)) - sets.offsets[owners] < kept[owners]
    return graph.index.label_sets(NodeSets(offsets_from(kept), sets.members[is_kept]))


def community_initiators(G: Any, communities: Any) -> list[Any]:
    """Return a node for each community from which a message spreads well.

    That node is the member with the highest `node_permanence`. Ties go by degree, and then by node
    order.

    Parameters
    ----------
    G : graph, matrix or frame
        Direction and weights are ignored.
    communities : communities
        A partition of the nodes.

    Returns
    -------
    list of nodes
        One for each community, in the order given.

    See Also
    --------
    community_table : Its `core_nodes` are the members with the most neighbours inside.

    Examples
    --------
    >>> cs.community_initiators(nx.barbell_graph(4, 0), [{0, 1, 2, 3}, {4, 5, 6, 7}])
    [0, 5]

    References
    ----------
    Chakraborty, Srinivasan, Ganguly, Mukherjee and Bhowmick, ACM TKDD, 2016, section 7.4.
    """
    graph, sets = _most_permanent_first(G, communities, RULES["community_initiators"])
    return graph.index.labels_at(sets.members[sets.offsets[:-1]])


@gives_node_values
def node_farness(G: Any, communities: Any) -> Any:
    """Return each node's mean distance, inside its community, to the members that it reaches.

    Farness is low in a community's core and high at its periphery, and 0 for a node that reaches no
    member. The time that a community takes grows with its nodes times its edges.

    Parameters
    ----------
    G : graph, matrix or frame
        Direction and weights are ignored.
    communities : communities
        A partition of the nodes.

    Returns
    -------
    a value for each node
        A dict for a NetworkX graph, a list for igraph, an array for a matrix, a Series for a pandas
        frame, and a frame for Polars.

    See Also
    --------
    node_permanence : For how firmly a node belongs, in place of how central it is.

    Examples
    --------
    >>> cs.node_farness(nx.path_graph(4), [{0, 1, 2}, {3}])
    {0: 1.5, 1: 1.0, 2: 1.5, 3: 0.0}

    References
    ----------
    Chakraborty, Srinivasan, Ganguly, Mukherjee and Bhowmick, ACM TKDD, 2016, section 7.3.
    """
    graph, network, _ = read_graph(G, None, RULES["node_farness"])
    sets, values = group(read_partition(graph.index, communities)), np.empty(len(graph))
    with make_thread_pool(int((sets.sizes() ** 2).sum())) as pool:
        values[sets.members] = farness(induced_union(network.links, sets), pool)
    return as_node_values(graph, values, "farness")


def permanence_assortativity(G: Any, communities: Any, *, bins: int = 20) -> float:
    """Measure whether linked members of a community have a similar `node_permanence`.

    Each node's permanence is put in a bin. For each community, the function takes the Pearson
    correlation between the bins at the two ends of its inside edges.

    Parameters
    ----------
    G : graph, matrix or frame
        Direction and weights are ignored.
    communities : communities
        A partition of the nodes.
    bins : int
        The number of equal bins from -1 to 1.

    Returns
    -------
    float
        The mean correlation, from -1 to 1, over the communities in which it is defined. If there
        are none, it is 0.

    Examples
    --------
    >>> round(cs.permanence_assortativity(nx.lollipop_graph(4, 1), [{0, 1, 2, 3, 4}]), 2)
    0.27

    References
    ----------
    Chakraborty, Srinivasan, Ganguly, Mukherjee and Bhowmick, ACM TKDD, 2016, section 7.3.
    """
    bins = check_count("bins", bins)
    _, links, labels, values = _with_permanence(G, communities, RULES["permanence_assortativity"])
    binned = np.minimum(np.floor(np.round((values + 1) / 2 * bins, 9)), bins - 1)
    sources = rows_of(links.indptr)
    inside = labels[sources] == labels[links.indices]
    owners = labels[sources[inside]]
    near = binned[sources[inside]]
    far = binned[links.indices[inside]]
    means = (np.bincount(owners, near) / np.maximum(np.bincount(owners), 1))[owners]
    variances = np.bincount(owners, (near - means) ** 2)
    covariances = np.bincount(owners, (near - means) * (far - means))
    defined = variances > 0
    return float((covariances[defined] / variances[defined]).mean()) if defined.any() else 0.0
