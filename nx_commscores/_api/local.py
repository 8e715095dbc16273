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

    Attributes
    ----------
    nodes : list
        The seed, then the nodes near it by falling PageRank over degree.
    values : array
        `values[k - 1]` is the score of the first k nodes.
    optima : list of int
        The sizes k at which the curve has a confirmed optimum.
    score : str
        The name of the score.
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
    """Rank the nodes near a seed by personalised PageRank, and score each prefix of the ranking.

    On a prepared graph the work depends on the seed's surroundings alone. Any other graph is
    first converted whole.

    Parameters
    ----------
    G : graph, matrix or frame
        It must be undirected.
    node : node
        The seed.
    weight : hashable, optional
        The edge attribute that holds weights. The walk then follows edges in proportion to them,
        and ranks are taken over strength. This extension is ours.
    score : {"conductance", "flake_odf", "fomd", "tpr", "modularity", "cut_ratio", "ceil"}
        As in `community_scores`.
    teleport : float
        By default 0.15. The chance that the lazy random walk returns to the seed.
    tolerance : float
        By default 0.001. The rank per edge that is too little to pass on. The volume is about
        1 / tolerance at most, so lower it to find larger communities. For a hub it is lowered
        to 0.1 / degree.
    confirmation : float
        By default 1.2. An optimum counts once the score gets worse by this factor without first
        getting as good again. If none does, the best point of the whole curve stands in.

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
    """Return the community around a node: the first optimum of its sweep curve.

    It takes the arguments of `sweep_curve`.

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
    """Return the nested communities around a node, which are the optima of its sweep curve.

    The smallest comes first.

    It takes the arguments of `sweep_curve`.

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
    """Return `local_community` for each of many seed nodes, in order.

    With `all_optima`, each entry is the list that
    `local_communities` gives. `n_jobs`, `executor` and
    `progress` are as for `ceil_communities`.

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
