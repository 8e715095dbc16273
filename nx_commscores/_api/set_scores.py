"""Score single communities, and rank them by those scores."""

from collections.abc import Hashable, Iterable, Sequence
from concurrent.futures import Executor
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._calls.call_pool import CallPool
from .._calls.options import check_count, read_names
from .._convert.communities.arrays import read_sets
from .._convert.graphs.networks import read_graph
from .._convert.graphs.weight_choice import resolve_weight
from .._convert.graphs.weight_names import LEFT_OUT
from .._convert.rules import RULES
from .._core.graph import Floats, SimpleNetwork
from .._core.labels import NodeSets
from .._core.runtime.threads import SPAN_WORK, ThreadPool, spans
from .._core.sets.induced import connected_subsets
from .._core.sets.scores import ALL_SCORES, COUNTED, REPRESENTATIVE, badness, score_sets

_MAX_TASKS = 256
ScoreNames = str | Iterable[str] | None


def read_score_names(scores: ScoreNames, default: Iterable[str]) -> list[str]:
    return read_names(scores, default, ALL_SCORES)


def community_scores(
    G: Any,
    communities: Any,
    *,
    weight: Hashable | None = LEFT_OUT,
    scores: ScoreNames = None,
    n_jobs: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> dict[str, NDArray[Any]]:
    """Score each community on its own.

    In a graph of N nodes and L edges, a set has n nodes, a edges inside, b edges leaving, and a sum
    of degrees d = 2a + b. A member's ODF (out-degree fraction) is the share of its edges that
    leave. A ratio 0/0 is 0.

        Name                    Value                                                        Better
        size                    n
        internal_density        a / (n(n-1)/2)                                               higher
        edges_inside            a                                                            higher
        average_degree          2a / n                                                       higher
        fomd                    share of members with inside degree above G's median degree  higher
        tpr                     share of members in a triangle inside                        higher
        expansion               b / n                                                        lower
        cut_ratio               b / (n(N - n))                                               lower
        conductance             b / d                                                        lower
        normalized_cut          b / d + b / (2(L - a) + b)                                   lower
        max_odf, average_odf    the largest and the mean ODF                                 lower
        flake_odf               share of members with ODF above 1/2                          lower
        modularity              (a - d²/4L) / 4                                              higher
        ceil                    internal_density * a / (a + b)                               higher
        separability            a / b; infinite if only b is 0                               higher
        clustering_coefficient  closed over connected triplets inside                        higher
        cohesiveness            the lowest conductance of a cut inside; 0 if disconnected    higher

    The paper has no edge weights; this extension is ours. Counts of edges become sums of weights,
    and so do degrees. Triangles and triplets stay counts.

    `cohesiveness` is exact up to 16 nodes. Above that it is the best cut of a spectral sweep,
    and so an upper bound. NetworkX's `conductance` and `normalized_cut_size` are other measures.

    Parameters
    ----------
    G : graph, matrix or frame
        A directed graph is read as undirected, with the weights of opposite arcs added up.
    communities : communities
        They may overlap, and need not cover the graph.
    weight : hashable, optional
        The edge attribute that holds weights. By default none are used.
    scores : str or iterable of str, optional
        Names from the table above. By default you get all but `cohesiveness`.
    n_jobs, executor, progress
        As for `leiden_communities`. The communities are shared out in batches.

    Returns
    -------
    dict of arrays
        An array for each score's name, with an entry for each community in the order given.
        Communities with integer labels come in rising order.

    See Also
    --------
    community_table : The same scores as a pandas frame, under your own labels.
    rank_communities : To combine several scores into one ranking.
    modularity : For one number for the whole partition.

    Examples
    --------
    >>> G = nx.barbell_graph(4, 0)
    >>> cs.community_scores(G, [{0, 1, 2, 3}, {3, 4}], scores=["size", "tpr"])
    {'size': array([4, 2]), 'tpr': array([1., 0.])}

    References
    ----------
    Yang and Leskovec, "Defining and evaluating network communities based on ground-truth",
    ICDM 2012.
    """
    names = read_score_names(scores, COUNTED)
    graph, network, weight = read_graph(G, weight, RULES["community_scores"])
    with CallPool(n_jobs, executor, progress) as pool:
        return score_columns(network, read_sets(graph.index, communities), names, weight, pool)


def score_columns(
    network: SimpleNetwork,
    sets: NodeSets,
    names: Sequence[str],
    weight: Hashable | None,
    pool: ThreadPool,
) -> dict[str, NDArray[Any]]:
    volumes = sets.volume_offsets(network.links)
    work = int(volumes[-1])
    parts = [sets.part(span) for span in spans(volumes, max(SPAN_WORK, work // _MAX_TASKS))]
    tables = pool.run_tasks(_score_part, (network, names), parts or [sets], work=work, unit="batch")
    columns = {name: np.concatenate([table[name] for table in tables]) for name in names}
    if weight is None and "edges_inside" in columns:
        columns["edges_inside"] = columns["edges_inside"].astype(np.int64)
    return columns


def _score_part(
    shared: tuple[SimpleNetwork, Sequence[str]], sets: NodeSets, _: ThreadPool
) -> dict[str, NDArray[Any]]:
    return score_sets(shared[0], sets.copy(), shared[1])


def rank_communities(
    G: Any, communities: Any, *, weight: Hashable | None = LEFT_OUT, scores: ScoreNames = None
) -> Floats:
    """Rank communities from best to worst, by their mean rank over several scores.

    Parameters
    ----------
    G, communities, weight
        As for `community_scores`.
    scores : str or iterable of str, optional
        Names from `community_scores`. The default is the six by which Yang and Leskovec (ICDM 2012)
        chose their top 5,000 communities: `conductance`, `flake_odf`, `fomd`, `tpr`, `modularity`
        and `cut_ratio`.

    Returns
    -------
    array
        Each community's mean rank, in the order given. The best rank is 1, and ties share their
        mean rank.

    See Also
    --------
    community_scores : For the scores themselves.

    Examples
    --------
    >>> cs.rank_communities(nx.barbell_graph(4, 0), [{3, 4}, {0, 1, 2, 3}]).round(2)
    array([1.92, 1.08])
    """
    from scipy.stats import rankdata

    names = read_score_names(scores, REPRESENTATIVE)
    G, weight = resolve_weight(G, weight, RULES["rank_communities"])
    table = community_scores(G, communities, weight=weight, scores=names)
    if not table:
        raise ValueError("scores must name at least one score.")
    return np.mean([rankdata(badness(name, values)) for name, values in table.items()], axis=0)


def running_goodness(
    G: Any, communities: Any, *, score: str, goodness: str, weight: Hashable | None = LEFT_OUT
) -> Floats:
    """Test a score: see how good the communities are that it ranks highest.

    The communities are sorted by `score`, best first, and then measured by `goodness`. The faster
    the resulting curve falls, the better the score tells good communities from bad.

    Parameters
    ----------
    G, communities, weight
        As for `community_scores`.
    score : str
        The score to test, by its name in `community_scores`.
    goodness : str
        The score to judge it by. Yang and Leskovec (ICDM 2012) use `separability`,
        `internal_density`, `cohesiveness` and `clustering_coefficient`.

    Returns
    -------
    array
        Entry k - 1 is the mean goodness of the best k communities.

    See Also
    --------
    perturbation_z_scores : To test whether a score notices damage to the communities.

    Examples
    --------
    >>> G, sets = nx.barbell_graph(4, 0), [{3, 4}, {0, 1, 2, 3}]
    >>> cs.running_goodness(G, sets, score="conductance", goodness="clustering_coefficient")
    array([1. , 0.5])
    """
    G, weight = resolve_weight(G, weight, RULES["running_goodness"])
    table = community_scores(G, communities, weight=weight, scores=[score, goodness])
    order = np.argsort(badness(score, table[score]), kind="stable")
    return np.cumsum(table[goodness][order]) / np.arange(1, len(order) + 1)


def split_connected(G: Any, communities: Any, *, min_size: int = 1) -> list[set[Any]]:
    """Split each community into its connected parts.

    Yang and Leskovec (ICDM 2012) count each part of a ground-truth group as a community.

    Parameters
    ----------
    G : graph, matrix or frame
        Direction and weights are ignored.
    communities : communities
        They may overlap, and need not cover the graph.
    min_size : int
        Parts with fewer nodes are left out.

    Returns
    -------
    list of sets
        The parts of the first community, then those of the second, and so on.

    Examples
    --------
    >>> cs.split_connected(nx.path_graph(6), [{0, 1, 3, 4}, {2, 5}], min_size=2)
    [{0, 1}, {3, 4}]
    """
    min_size = check_count("min_size", min_size)
    graph, network, _ = read_graph(G, None, RULES["split_connected"])
    parts = connected_subsets(network.links, read_sets(graph.index, communities))
    return [part for part in graph.index.label_sets(parts) if len(part) >= min_size]
