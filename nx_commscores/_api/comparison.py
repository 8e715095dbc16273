"""Run all the detectors side by side."""

from collections.abc import Hashable, Mapping
from concurrent.futures import Executor
from typing import Any

import numpy as np

from .._calls.call_pool import CallPool
from .._calls.declarations import DETECTORS, SCORES, Declaration
from .._calls.options import draw_seed
from .._convert.communities.arrays import read_truth
from .._convert.graphs.networks import apply_rules, order_nodes, read_graph, without_weights
from .._convert.graphs.weight_names import LEFT_OUT
from .._convert.prepared.input_graph import InputGraph
from .._convert.rules import RULES, OwnWeights, Rules
from .._core.labels import compact
from .._core.method import Method
from .._core.scale.comparison import Entry, try_detector
from .._core.sets.agreement import adjusted_mutual_information, compare

# Programs may go by position, so these keep their places. Any others follow.
_FIRST_ROWS = [
    "find_communities",
    "leiden_communities",
    "louvain_communities",
    "weighted_modularity_communities",
    "ceil_communities",
    "inclusion_communities",
    "max_perm",
]
_FIRST_SCORES = [
    "modularity",
    "weighted_modularity",
    "ceil_score",
    "inclusion",
    "permanence",
    "description_length",
]


def compare_methods(
    G: Any,
    *,
    weight: Hashable | None = LEFT_OUT,
    truth: Any = None,
    seed: Any = None,
    n_jobs: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> dict[str, list[Any]]:
    """Run every detector with its defaults, and tabulate what each makes of the graph.

    Each detector runs with three seeds. Its row describes the partition for the first, which is
    `seed`.

    Parameters
    ----------
    G : graph, matrix or frame
        A directed graph is read as undirected, and a negative weight as no edge. Loops count
        for Leiden, Louvain and modularity alone.
    weight : hashable, optional
        The edge attribute that holds weights. By default none are used. `max_perm` and `permanence`
        never use them.
    truth : communities, optional
        Known groups to compare with. They may leave nodes out, or label them -1.
    seed, n_jobs, executor, progress
        As for `leiden_communities`. Each detector is one task for the threads or the executor.

    Returns
    -------
    dict of lists
        A table by column, with a row for each detector. `pandas.DataFrame` takes it as it is.

        `method` is the detector's name. `n_communities` counts its communities, and `singletons`
        its lone nodes. `largest` is the size of the largest community. Higher is better for
        `modularity`, `weighted_modularity`, `ceil_score`, `inclusion` and `permanence`, and lower
        for `description_length`.

        `stability` is the mean adjusted mutual information between the three seeds' partitions: 1
        if they are the same. `seconds` is the median time of a run. If you gave `truth`, `ami` and
        `ari` measure the agreement with it, as in `compare_partitions`.

    See Also
    --------
    find_communities : If you would rather not choose a detector.
    compare_partitions : To compare two partitions that you already have.

    Examples
    --------
    >>> G = nx.ring_of_cliques(30, 5)
    >>> table = cs.compare_methods(G, truth=[v // 5 for v in G], seed=1)
    >>> [name for name, ami in zip(table["method"], table["ami"]) if ami < 1]
    ['leiden_communities', 'louvain_communities']
    """
    graph, network, weight = read_graph(G, weight, rules := RULES["compare_methods"])
    labelled = None if truth is None else read_truth(graph.index, truth, rules.minus_one)
    detectors = _list_entries(DETECTORS, _FIRST_ROWS, graph, weight)
    shared = detectors, _list_entries(SCORES, _FIRST_SCORES, graph, weight), draw_seed(seed)
    work = network.links.n_arcs * len(detectors)
    with CallPool(n_jobs, executor, progress) as pool:
        outcomes = pool.run_tasks(try_detector, shared, list(detectors), work=work, unit="detector")
    if labelled is not None:
        true_labels, is_labelled = labelled
        for labels, row in outcomes:
            found = compact(labels[is_labelled])
            row["ami"] = adjusted_mutual_information(found, true_labels)
            row["ari"] = compare(found, true_labels, np.ones(len(found)))["ari"]
    return {column: [row[column] for _, row in outcomes] for column in outcomes[0][1]}


def _list_entries(
    declared: Mapping[str, Declaration],
    first: list[str],
    graph: InputGraph,
    weight: Hashable | None,
) -> dict[str, Entry]:
    return {
        name: _read_for(method, RULES[name], graph, weight)
        for name in dict.fromkeys([*first, *declared])
        if (method := declared[name].method) is not None
    }


def _read_for(method: Method, rules: Rules, graph: InputGraph, weight: Hashable | None) -> Entry:
    graph, network = apply_rules(graph, weight, rules)
    if rules.weights is OwnWeights.REFUSED:
        network = without_weights(network)
    order, network = order_nodes(graph, network, weight, rules)
    return Entry(method, network, order.places)
