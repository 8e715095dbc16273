"""Find the communities around a node."""

from collections.abc import Hashable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

from .._calls.call_pool import CallPool
from .._calls.options import check_choice, check_number
from .._convert.graphs.networks import read_graph
from .._convert.graphs.weight_names import LEFT_OUT
from .._convert.rules import RULES
from .._core.graph import Floats, Indices, SimpleNetwork
from .._core.runtime.threads import ThreadPool, even_spans
from .._core.sets.scores import REPRESENTATIVE
from .._core.sets.seed_search import Query, make_query, sweep_from

_SCORES = (*REPRESENTATIVE, "ceil")
_TELEPORT, _TOLERANCE, _CONFIRMATION = 0.15, 1e-3, 1.2
_SEEDS_PER_TASK = 128


@dataclass(frozen=True, eq=False)
class SweepCurve:
    """A SweepCurve holds the scores of the growing sets around a seed node.

    `sweep_curve` makes one, and `plot.draw_sweep_curve` draws it.

    Attributes
    ----------
    nodes : list
        The seed, and then the nodes near it, from the highest PageRank per edge down.
    values : array
        `values[k - 1]` is the score of the first k nodes.
    optima : list of int
        The sizes k at which the curve has an optimum. For each, `nodes[:k]` is a community.
    score : str
        The name of the score.

    Examples
    --------
    >>> curve = cs.sweep_curve(nx.ring_of_cliques(10, 5), 2)
    >>> curve.score, curve.nodes[0], curve.optima[0]
    ('conductance', 2, 5)
    """

    nodes: list[Any]
    values: Floats
    optima: list[int]
    score: str


def _query(
    score: str,
    teleport: float = _TELEPORT,
    tolerance: float = _TOLERANCE,
    confirmation: float = _CONFIRMATION,
) -> Query:
    check_choice("score", score, _SCORES)
    return make_query(
        score,
        check_number("teleport", teleport, 1e-6, 1),
        check_number("tolerance", tolerance, 1e-15, 1),
        check_number("confirmation", confirmation, low=1),
    )


def sweep_curve(
    G: Any,
    node: Hashable,
    *,
    weight: Hashable | None = LEFT_OUT,
    score: str = "conductance",
    teleport: float = _TELEPORT,
    tolerance: float = _TOLERANCE,
    confirmation: float = _CONFIRMATION,
) -> SweepCurve:
    """Grow a set around a node, one node at a time, and score it at each size.

    Nodes are added in the order of their personalised PageRank, divided by their degree. That rank
    says how often a random walk that keeps returning to the seed node visits them. The sizes at
    which the score has an optimum are the communities around the seed.

    On a graph from `prepare`, the work depends only on the seed's surroundings. Any other graph is
    first converted whole.

    Parameters
    ----------
    G : graph, matrix or frame
        The graph must be undirected.
    node : node
        The seed: the node to start from.
    weight : hashable, optional
        The edge attribute that holds weights. By default none are used. With weights, the walk
        follows edges in proportion to them, and a degree is a sum of weights. This extension is
        ours.
    score : {"conductance", "flake_odf", "fomd", "tpr", "modularity", "cut_ratio", "ceil"}
        As in `community_scores`.
    teleport : float
        The chance that the lazy random walk returns to the seed at a step. By default 0.15.
    tolerance : float
        A node passes on its rank only if it has this much for each edge. By default 0.001. The
        degrees in the set add up to about `1 / tolerance` at most, so lower it to find larger
        communities. If the seed is a hub, it is lowered to `0.1 / degree`.
    confirmation : float
        An optimum counts only if the score then gets worse by this factor, before it gets as good
        again. By default 1.2. If no optimum counts, the best point of the whole curve is taken.

    Returns
    -------
    SweepCurve
        The nodes in order, the score at each size, and the optima.

    See Also
    --------
    local_community : If you want only the community.
    plot.draw_sweep_curve : To draw the result.

    Examples
    --------
    >>> curve = cs.sweep_curve(nx.ring_of_cliques(10, 5), 2)
    >>> sorted(curve.nodes[: curve.optima[0]]), round(float(curve.values[4]), 3)
    ([0, 1, 2, 3, 4], 0.091)

    References
    ----------
    Yang and Leskovec, ICDM 2012, Algorithm 1.
    """
    query = _query(score, teleport, tolerance, confirmation)
    graph, network, _ = read_graph(G, weight, RULES["sweep_curve"])
    nodes, values, optima = sweep_from(network, graph.index.require(node), query)
    return SweepCurve(graph.index.labels_at(nodes), values.copy(), optima.tolist(), score)


def local_community(
    G: Any,
    node: Hashable,
    *,
    weight: Hashable | None = LEFT_OUT,
    score: str = "conductance",
    **options: float,
) -> set[Any]:
    """Find the community around one node, without dividing the whole graph.

    The community is the first optimum of the node's `sweep_curve`.

    Parameters
    ----------
    G : graph, matrix or frame
        The graph must be undirected. For many calls, convert it once with `prepare`.
    node : node
        The seed: the node to start from.
    weight, score
        As for `sweep_curve`.
    **options
        `teleport`, `tolerance` and `confirmation`, as for `sweep_curve`. Lower `tolerance` to find
        larger communities.

    Returns
    -------
    set
        The members, among them the seed.

    See Also
    --------
    local_communities : For the larger communities around the same node too.
    local_community_batch : For many seeds in one call.
    sweep_curve : To see the scores behind the answer.

    Examples
    --------
    >>> cs.local_community(nx.ring_of_cliques(10, 5), 2)
    {0, 1, 2, 3, 4}
    """
    query = _query(score, **options)
    graph, network, _ = read_graph(G, weight, RULES["local_community"])
    nodes, _, optima = sweep_from(network, graph.index.require(node), query)
    return set(graph.index.labels_at(nodes[: optima[0]]))


def local_communities(
    G: Any,
    node: Hashable,
    *,
    weight: Hashable | None = LEFT_OUT,
    score: str = "conductance",
    **options: float,
) -> list[set[Any]]:
    """Find the nested communities around one node, from small to large.

    The communities are the optima of the node's `sweep_curve`.

    Parameters
    ----------
    G : graph, matrix or frame
        The graph must be undirected. For many calls, convert it once with `prepare`.
    node : node
        The seed: the node to start from.
    weight, score
        As for `sweep_curve`.
    **options
        `teleport`, `tolerance` and `confirmation`, as for `sweep_curve`. Lower `tolerance` to find
        larger communities.

    Returns
    -------
    list of sets
        The smallest comes first, and each contains the one before it.

    See Also
    --------
    local_community : For the smallest community only.
    local_community_batch : For many seeds in one call, with `all_optima=True`.

    Examples
    --------
    >>> [len(S) for S in cs.local_communities(nx.ring_of_cliques(10, 5), 2, tolerance=1e-4)]
    [5, 15]
    """
    curve = sweep_curve(G, node, weight=weight, score=score, **options)
    return [set(curve.nodes[:size]) for size in curve.optima]


def local_community_batch(
    G: Any,
    nodes: Iterable[Hashable],
    *,
    weight: Hashable | None = LEFT_OUT,
    score: str = "conductance",
    all_optima: bool = False,
    teleport: float = _TELEPORT,
    tolerance: float = _TOLERANCE,
    confirmation: float = _CONFIRMATION,
    n_jobs: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> list[Any]:
    """Find the community around each of many nodes.

    The answers are those of `local_community`, but the graph is converted only once and the seeds
    can be searched in parallel.

    Parameters
    ----------
    G, weight, score, teleport, tolerance, confirmation
        As for `sweep_curve`.
    nodes : iterable of nodes
        The seeds.
    all_optima : bool
        True gives each seed the list of nested sets that `local_communities` returns.
    n_jobs, executor, progress
        As for `leiden_communities`. The seeds are shared out in batches.

    Returns
    -------
    list
        A set for each seed, in the order given, or a list of sets with `all_optima`.

    See Also
    --------
    local_community : For a single seed.
    overlapping_communities : To cover the whole graph with communities that may overlap.

    Examples
    --------
    >>> cs.local_community_batch(nx.ring_of_cliques(10, 5), [2, 7])
    [{0, 1, 2, 3, 4}, {5, 6, 7, 8, 9}]
    """
    query = _query(score, teleport, tolerance, confirmation)
    graph, network, _ = read_graph(G, weight, RULES["local_community_batch"])
    seeds = graph.index.require_all(list(nodes)).tolist()
    batches = [seeds[span] for span in even_spans(len(seeds), _SEEDS_PER_TASK)]
    work = int(len(seeds) / query.tolerance)
    with CallPool(n_jobs, executor, progress) as pool:
        shared = network, query, all_optima
        found = pool.run_tasks(_search_batch, shared, batches, work=work, unit="batch")
    nested = [
        [set(graph.index.labels_at(members)) for members in optima]
        for batch in found
        for optima in batch
    ]
    return nested if all_optima else [sets[0] for sets in nested]


def _search_batch(
    shared: tuple[SimpleNetwork, Query, bool], seeds: list[int], pool: ThreadPool
) -> list[list[Indices]]:
    network, query, all_optima = shared
    found = []
    for seed in seeds:
        pool.checkpoint()
        nodes, _, optima = sweep_from(network, seed, query)
        found.append([nodes[:size].copy() for size in optima[: None if all_optima else 1]])
    return found
