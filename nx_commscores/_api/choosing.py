"""Find communities without choosing a method or a scale."""

from collections.abc import Hashable
from concurrent.futures import Executor
from typing import Any

import numpy as np

from .._calls.call_pool import CallPool
from .._calls.declarations import detector, score
from .._calls.detector_arguments import read_call
from .._calls.detector_options import DetectorOptions
from .._calls.options import check_count, make_thread_pool
from .._calls.pipeline import detect
from .._calls.result_types import gives_partitions
from .._convert.communities.arrays import read_partition
from .._convert.graphs.networks import read_graph
from .._convert.graphs.weight_choice import resolve_weight
from .._convert.graphs.weight_names import LEFT_OUT
from .._convert.rules import (
    DEFAULT_RULES,
    RULES,
    UNDIRECTED_RULES,
)
from .._core.scale.default import Default
from .._core.scale.description import partition_description_length
from .._core.scale.hierarchy import find_hierarchy


@detector(Default(), DEFAULT_RULES, in_networkx=False)
def find_communities(
    G: Any,
    *,
    weight: Hashable | None = LEFT_OUT,
    n_communities: int | None = None,
    min_size: int | None = None,
    max_size: int | None = None,
    initial: Any = None,
    fixed: Any = None,
    together: Any = None,
    apart: Any = None,
    seed: Any = None,
    n_jobs: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> Any:
    """Find communities without having to choose a method or a scale.

    The search tries many scales, from a few large communities to many small ones, on the graph and
    on copies with noisy weights. It keeps a scale whose communities have a high modularity and come
    back in the copies. Then it divides any community that is plainly several tight groups. If the
    graph is no better than a random one, each connected component becomes one community.

    You can steer the answer with the keywords from `n_communities` to `apart`. A count changes the
    scale. The others change only the communities that conflict with them.

    Parameters
    ----------
    G : graph, matrix or frame
        A directed graph is read as undirected, with the weights of opposite arcs added up.
    weight : hashable, optional
        The edge attribute that holds weights; for a matrix, `"weight"`. By default, weights are
        used only if nearly all pairs of nodes have an edge. Otherwise you get a warning if the
        graph has some. None ignores them without a warning.

        Only a weight's rank among each node's edges counts, so a few huge weights do no harm. Two
        nodes whose weights add up to less than 0 have no edge, so a correlation matrix works as it
        is.
    {count}
    min_size : int, optional
        A smaller community joins an adjacent one, and you get a warning if one stays too small.
        Even without `min_size`, a node that has an edge is alone only if another keyword forces
        that.
    max_size : int, optional
        No community gets more nodes than this.
    initial : communities, optional
        Communities to start from, at the scale that was chosen. They may leave nodes out.
    fixed : nodes, or a truth value for each node, optional
        These nodes keep their `initial` community: together if they were together, and otherwise
        apart.
    {bonds}
    seed, n_jobs, executor, progress
        As for `leiden_communities`. The threads or the executor share out the noisy copies. If
        the nodes can be sorted, a seed gives one answer whatever the order of the nodes and the
        edges.

    Returns
    -------
    a partition
        A list of sets for a NetworkX graph, a `VertexClustering` for igraph, an array of labels for
        a matrix, a Series by node for a pandas frame, and a frame of `node` and `community` for
        Polars. The largest community comes first. Each is connected, unless your keywords prevent
        that.

    See Also
    --------
    community_report : The same search, with a verdict on how far to trust the answer.
    leiden_communities : Faster, if you want plain modularity, or the direction of edges matters.
    overlapping_communities : If a node may be in several communities.
    community_hierarchy : For communities inside communities.
    compare_methods : To try every detector on your graph.

    Examples
    --------
    >>> len(cs.find_communities(nx.ring_of_cliques(30, 5), seed=1))
    30
    >>> len(cs.find_communities(nx.gnm_random_graph(300, 2000, seed=1), seed=1))
    1
    >>> cs.find_communities(nx.barbell_graph(3, 0), together=[(0, 1)], apart=[(0, 2)], seed=1)
    [{2, 3, 4, 5}, {0, 1}]
    """
    options = DetectorOptions.from_arguments(locals())
    return detect(G, weight, RULES["find_communities"], Default(), options)


@score(Default(), UNDIRECTED_RULES.for_scores(), in_networkx=False)
def description_length(G: Any, communities: Any, *, weight: Hashable | None = LEFT_OUT) -> float:
    """Return how briefly a partition describes the graph, in nats. Lower is better.

    Use it to compare partitions of one graph, even if their numbers of communities differ. A nat is
    a unit of information, about 1.44 bits. The graph has N nodes and L edges, X of them between the
    B communities. A community has n nodes, a edges inside, and a sum of degrees d. The length is

        - max over mu of [X ln(mu/2L) + sum of a ln((1 - mu)/d + mu/2L)]
        + 1.25 [ln N! - sum of ln n! + ln C(N - 1, B - 1) - ln min(B, N/3)!].

    The first line describes the edges, by a model in which each node sends a share mu of them
    anywhere and the rest into its community. The second names the partition; its factor was chosen
    on labelled graphs. Isolated nodes are left out. Weights count in units of the mean weight of a
    node's heaviest edge.

    Parameters
    ----------
    G : graph, matrix or frame
        A directed graph is read as undirected.
    communities : communities
        A partition of the nodes.
    weight : hashable, optional
        The edge attribute that holds weights. By default none are used.

    Returns
    -------
    float
        The length, which can be compared only with others for the same graph.

    See Also
    --------
    modularity : The usual score, which favours large communities in a large graph.

    Examples
    --------
    >>> ring = nx.ring_of_cliques(30, 5)
    >>> [round(cs.description_length(ring, [v // size for v in ring])) for size in (5, 10, 150)]
    [1794, 1843, 2142]

    References
    ----------
    Prokhorenkova and Tikhonov, "Community detection through likelihood optimization: in search of
    a sound model", WWW 2019.
    """
    graph, network, _ = read_graph(G, weight, RULES["description_length"])
    labels = read_partition(graph.index, communities)
    with make_thread_pool(network.links.n_arcs) as pool:
        return partition_description_length(network.links, labels, pool)


@gives_partitions
def community_hierarchy(
    G: Any,
    *,
    max_size: int,
    strict: bool = True,
    weight: Hashable | None = LEFT_OUT,
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> list[Any]:
    """Find nested partitions, down to communities of at most `max_size` nodes.

    One level is the result of `find_communities`. That level is left out if it is a single
    community that gets divided. The finer levels divide each community that is still too large, as
    a graph of its own. Further levels gather communities into groups, if the edges between them
    show any. Such levels lie above the result of `find_communities`, and wherever a community has
    more than a dozen parts.

    Parameters
    ----------
    G, weight, seed, n_jobs, progress
        As for `find_communities`.
    max_size : int
        Larger communities are divided.
    strict : bool
        Some communities are too large but have no natural parts, such as a hub with its leaves.
        True cuts them to size, which may leave nodes alone. False keeps them whole.

    Returns
    -------
    list of partitions
        The coarsest comes first. Each has the form that `find_communities` returns.

    See Also
    --------
    hierarchy_table : To turn the levels into a table, with each community's parent.
    find_communities : For a single partition. It takes `max_size` too.

    Examples
    --------
    >>> G = nx.planted_partition_graph(4, 40, 0.15, 0.003, seed=1)
    >>> G.add_edges_from((u, v) for u in G for v in range(u // 10 * 10, u))
    >>> [len(level) for level in cs.community_hierarchy(G, max_size=10, seed=1)]
    [4, 16]
    >>> [len(S) for S in cs.community_hierarchy(nx.star_graph(20), max_size=10, strict=False)[-1]]
    [21]
    """
    max_size = check_count("max_size", max_size)
    if not isinstance(strict, bool | np.bool_):
        raise TypeError(f"strict must be True or False, not {strict!r}.")
    G, weight = resolve_weight(G, weight, rules := RULES["community_hierarchy"])
    call = read_call(G, weight, rules, Default(), DetectorOptions(seed))
    links = call.detection.network.links
    with CallPool(n_jobs, None, progress, work=links.n_arcs) as pool:
        levels = find_hierarchy(links, max_size, strict, call.detection.seed, pool)
    return [call.answer(labels, weight, n_jobs) for labels in levels]
