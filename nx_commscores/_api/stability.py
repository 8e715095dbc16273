"""Find what stays the same when the nodes come in another order."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._calls.call_pool import CallPool
from .._calls.options import check_count, draw_seed, make_rng
from .._convert.answers import as_partition, as_source_graph
from .._convert.communities.arrays import read_partition
from .._convert.graphs.networks import read_graph
from .._convert.graphs.weight_names import LEFT_OUT
from .._convert.prepared.nodes import NodeIndex
from .._convert.rules import RULES, Direction, Rules
from .._convert.warn import warn
from .._core.graph import Floats, Indices
from .._core.labels import count_labels
from .._core.runtime.threads import ThreadPool
from .._core.sets.agreement import common_refinement
from ..exceptions import IgnoredWeightsWarning
from .detection import max_perm


@dataclass(frozen=True, eq=False)
class ConstantCommunities:
    """Hold the groups of nodes that a detector kept together in every node order.

    `constant_communities` makes one.

    Attributes
    ----------
    communities : a partition
        The groups, in the form that a detector returns for the graph.
    sensitivity : float
        The number of groups divided by the number of nodes. Lower is steadier.
    sensitivities : array
        The sensitivity after 1, 2, 3... orders.

    Examples
    --------
    >>> cs.constant_communities(nx.ring_of_cliques(6, 5), orders=3, seed=1).sensitivities
    array([0.2, 0.2, 0.2])
    """

    communities: Any
    sensitivity: float
    sensitivities: Floats


def constant_communities(
    G: Any,
    detector: Callable[[Any], Any] | None = None,
    *,
    orders: int = 20,
    weight: Hashable | None = LEFT_OUT,
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> ConstantCommunities:
    """Run a detector on random orders of the nodes, and find the groups that it never splits.

    Parameters
    ----------
    G : graph, matrix or frame
        The default detector reads a directed graph as undirected. Your own gets the direction.
    detector : callable, optional
        A function from a graph to a partition; by default `max_perm`. It gets a graph without
        repeated edges, whose shuffled nodes are called 0, 1, 2 and so on. That graph is of the same
        library as `G`, or a NetworkX graph if `G` is a frame.
    orders : int
        How many orders to try.
    weight : hashable, optional
        The edge attribute to hand on to your detector. `max_perm` has no form for weights.
    seed : int, random generator or None
        The seed for the orders, and for the default detector.
    n_jobs : int, optional
        Threads, which try orders side by side. The result is the same for any number. None uses
        every core for the default detector on a large graph, and one thread for your own.
    progress : bool
        Show a progress bar.

    Returns
    -------
    ConstantCommunities
        The groups, and how much the detector depends on the order.

    See Also
    --------
    community_report : To test a partition against noise in the weights, community by community.

    Examples
    --------
    >>> result = cs.constant_communities(nx.ring_of_cliques(6, 5), orders=5, seed=1)
    >>> len(result.communities), result.sensitivity
    (6, 0.2)

    References
    ----------
    Chakraborty, Srinivasan, Ganguly, Mukherjee and Bhowmick, ACM TKDD, 2016, section 9.
    """
    orders, rng = check_count("orders", orders), make_rng(seed)
    if detector is not None and not callable(detector):
        raise TypeError(
            f"detector must be a function from a graph to a partition, not {detector!r}."
        )
    graph, network, weight = read_graph(G, weight, _choose_rules(detector, weight))
    n, matrix = len(graph), network.arcs.to_scipy() * network.unit

    def detect_in(_: None, trial: tuple[Indices, int], pool: ThreadPool) -> Indices:
        order, seed = trial
        shuffled = matrix[order][:, order].sorted_indices()
        if detector is None:
            found = max_perm(shuffled, weight=None, seed=seed, n_jobs=pool.n_threads)
        else:
            found = detector(as_source_graph(graph, shuffled, weight))
        return read_partition(NodeIndex(range(n)), found)[np.argsort(order)]

    trials = [(rng.permutation(n).astype(np.uint32), draw_seed(rng)) for _ in range(orders)]
    work = network.links.n_arcs * orders if detector is None else 0  # theirs may not bear threads
    with CallPool(n_jobs, None, progress) as pool:
        partitions = pool.run_tasks(detect_in, None, trials, work=work, unit="order")
    together, counts = np.zeros(n, np.uint32), []
    for labels in partitions:
        together = common_refinement(together, labels)[0]
        counts.append(count_labels(together))
    sensitivities = np.array(counts) / max(n, 1)
    return ConstantCommunities(
        as_partition(graph, together), float(sensitivities[-1]), sensitivities
    )


def _choose_rules(detector: Any, weight: Hashable | None) -> Rules:
    rules = RULES["constant_communities"]
    if detector is not None:
        return rules
    if weight is None or weight is LEFT_OUT:
        return RULES["permanence"]
    warn(
        "The default detector, max_perm, has no form for edge weights. Pass "
        "detector=nx_commscores.leiden_communities to use them, or weight=None to go without.",
        IgnoredWeightsWarning,
    )
    return rules._replace(direction=Direction.IGNORED)
