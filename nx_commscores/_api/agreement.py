"""Compare communities with ground truth."""

from collections.abc import Iterable, Set
from typing import Any

import numpy as np

from .._calls.options import check_choice, check_number, read_names
from .._convert.communities.arrays import read_sets, read_truth, read_with_noise
from .._convert.communities.without_graph import parse_pair
from .._convert.graphs.reading import convert
from .._convert.libraries import is_frame
from .._convert.prepared.input_graph import InputGraph
from .._convert.prepared.nodes import NodeIndex
from .._convert.rules import RULES
from .._core.graph import Flags, Floats, Indices
from .._core.labels import NO_LABEL, compact, isolate_nodes
from .._core.sets.agreement import adjusted_mutual_information, compare
from .._core.sets.matching import mean_matched_f1
from ..exceptions import NotAPartition

_USUAL = ("nmi", "ari", "rand", "vi", "purity")


def compare_partitions(
    G: Any,
    found: Any,
    truth: Any,
    *,
    scores: str | Iterable[str] | None = None,
    node_weights: Any = None,
) -> dict[str, float]:
    """Measure how far a partition agrees with the true one.

    Parameters
    ----------
    G : graph, matrix, frame or None
        The graph whose nodes are divided. None compares the partitions on the nodes that they
        share, as for two weeks of a changing graph.
    found, truth : communities
        Two partitions of the nodes. A node is not compared if `truth` leaves it out or labels it
        -1. A node that `found` labels -1 counts as alone. But if all labels are -1 or 1, they are
        simply two groups.
    scores : str or iterable of str, optional
        The measures to return. By default you get all but `ami`, which takes longer and cannot go
        with `node_weights`.
    node_weights : "degree", mapping by node, or sequence in node order, optional
        How much each node counts. With `"degree"`, misplacing a hub costs more. A pair of nodes
        counts with the product of their weights. Equal weights give the plain values.

    Returns
    -------
    dict
        The measures by name. For equal partitions `vi` is 0, and the others are 1.

        `nmi` is the mutual information divided by the mean of the two entropies. It flatters
        partitions with many communities; `ami` corrects that by adjusting for chance.

        `rand` is the share of the pairs of nodes that both partitions keep together or both keep
        apart. `ari` is the same, adjusted for chance.

        `vi` is the variation of information, in nats. `purity` is the share of nodes that are in
        the largest true group of their found community.

    See Also
    --------
    compare_covers : If communities overlap.
    matched_f1 : If you have only some communities, such as those around one node.

    Examples
    --------
    >>> scores = cs.compare_partitions(nx.path_graph(4), [{0, 1}, {2}, {3}], [0, 0, 1, 1])
    >>> {name: round(value, 2) for name, value in scores.items()}
    {'nmi': 0.8, 'ari': 0.57, 'rand': 0.83, 'vi': 0.35, 'purity': 1.0}
    >>> cs.compare_partitions(nx.path_graph(4), [0, 0, 1, 1], {0: "a", 2: "b"}, scores="ami")
    {'ami': 1.0}
    >>> cs.compare_partitions(None, [{"a", "b"}, {"c", "d"}], [{"b"}, {"c", "d", "e"}])["ari"]
    1.0

    References
    ----------
    Chakraborty, Srinivasan, Ganguly, Mukherjee and Bhowmick, ACM TKDD, 2016, section 8.3.
    """
    names = read_names(scores, _USUAL, [*_USUAL, "ami"])
    if "ami" in names and node_weights is not None:
        raise ValueError("ami has no form for node_weights. Ask for it in a call without them.")
    graph = None if G is None else convert(G)
    index, found, truth = parse_pair(found, truth) if graph is None else (graph.index, found, truth)
    found, truth, is_compared = _label_pair(index, found, truth, only_shared=graph is None)
    values = {}
    if set(names) - {"ami"}:
        values = compare(found, truth, _read_node_weights(graph, node_weights, is_compared))
    if "ami" in names:
        values["ami"] = adjusted_mutual_information(found, truth)
    return {name: values[name] for name in names}


def _label_pair(
    index: NodeIndex, found: Any, truth: Any, *, only_shared: bool
) -> tuple[Indices, Indices, Flags]:
    """Return the labels of the nodes that are compared, and which nodes those are."""
    minus_one = RULES["compare_partitions"].minus_one
    try:
        truth, is_labelled = read_truth(index, truth, minus_one)
        found, is_noise = read_with_noise(index, found, minus_one)
        is_compared = is_labelled & (found != NO_LABEL)
        if not only_shared and (is_missing := is_labelled & ~is_compared).any():
            node = index.labels[int(is_missing.argmax())]
            raise NotAPartition(f"Node {node!r} is in no community of found, but in one of truth.")
    except NotAPartition as error:
        if only_shared or type(error) is not NotAPartition:
            raise
        raise NotAPartition(
            f"{error} If nodes have come or gone, give both partitions by node and pass None for "
            "G. That compares them on the nodes that they share."
        ) from None
    if len(index) and not is_compared.any():
        raise NotAPartition("found and truth share no node that has a community in truth.")
    found = isolate_nodes(found[is_compared], is_noise[is_compared])
    return found, compact(truth[is_compared[is_labelled]]), is_compared


def _read_node_weights(graph: InputGraph | None, node_weights: Any, is_compared: Flags) -> Floats:
    if node_weights is None:
        return np.ones(np.count_nonzero(is_compared))
    if graph is None:
        raise TypeError("node_weights needs G. Pass the subgraph of the nodes that are compared.")
    return _list_node_weights(graph, node_weights)[is_compared]


def _list_node_weights(graph: InputGraph, node_weights: Any) -> Floats:
    if is_frame(node_weights) and list(node_weights.columns)[:-1] == ["side", "node"]:
        sides, nodes, weights = (node_weights[name] for name in node_weights.columns)
        node_weights = dict(zip(zip(sides, nodes, strict=True), weights, strict=True))
    elif is_frame(node_weights):
        if len(columns := list(node_weights.columns)) != 2 or columns[0] != "node":
            raise TypeError("A frame of node_weights must have the column 'node' and one other.")
        node_weights = dict(zip(*(node_weights[name] for name in columns), strict=True))
    if isinstance(node_weights, str | Set) or not isinstance(node_weights, Iterable):
        check_choice(
            "node_weights, unless it gives a weight per node,", node_weights, ["degree", None]
        )
        return graph.network(None).links.strengths()
    if hasattr(node_weights, "items"):
        pairs = list(node_weights.items())
        by_position: dict[int, Any] = {}
        positions = graph.index.require_all([node for node, _ in pairs]).tolist()
        for position, (node, weight) in zip(positions, pairs, strict=True):
            if by_position.setdefault(position, weight) not in (weight,):
                raise ValueError(f"node_weights gives node {node!r} two different weights.")
        node_weights = [by_position.get(position) for position in range(len(graph))]
    values = list(node_weights)
    if len(values) != len(graph):
        raise ValueError(f"There are {len(values)} node weights for {len(graph)} nodes.")
    by_node = zip(graph, values, strict=True)
    return np.array([check_number(f"The weight of node {v!r}", w, low=0) for v, w in by_node])


def matched_f1(found: Any, truth: Any) -> float:
    """Measure how well found sets match true ones, when they are paired one to one.

    The F1 of two sets is twice the number of nodes that they share, divided by the sum of their
    sizes. The sets are paired so that the mean F1 is highest. There are as many pairs as the
    shorter list has sets, so the sets left over cost nothing.

    Parameters
    ----------
    found, truth : communities
        They may overlap. The label -1 means no community, unless all labels are -1 or 1.

        A sequence of labels stands for the nodes 0, 1, 2 and so on. If one argument is an igraph
        clustering, the other may use its vertex names. You get an error if the two share no node
        because one goes by position, or has nodes of another type.

    Returns
    -------
    float
        The mean F1 of the pairs, from 0 to 1. If either list is empty, it is 0.

    See Also
    --------
    compare_covers : If a true community that was not found should lower the score.
    compare_partitions : If each node is in exactly one community.

    Examples
    --------
    >>> cs.matched_f1([{0, 1, 2}, {7, 8}], [{7, 8}, {2}, {4, 5}])
    0.75

    References
    ----------
    Yang and Leskovec, ICDM 2012, section V.
    """
    index, *sides = parse_pair(found, truth)
    families = (read_sets(index, side, RULES["matched_f1"].minus_one) for side in sides)
    few, many = sorted(families, key=lambda sets: sets.n_sets)
    return mean_matched_f1(few, many, len(index)) if few.n_sets else 0.0
