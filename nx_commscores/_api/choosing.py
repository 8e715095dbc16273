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
    """Find communities at the scale that the graph itself supports, with nothing to choose.

    It searches the graph and a few copies with noise on the weights, for modularity at many
    resolutions and for weighted modularity. It keeps the scale that has both a high modularity and
    the same communities on each copy. Then it divides any community that is plainly several tight
    groups. A graph that is no better than a random one gets a community for each component.

    Demands change only the communities that conflict with them. A count changes the scale.

    Parameters
    ----------
    G : graph, matrix or frame
        A directed graph is read as undirected, with the weights of opposite arcs added up.
    weight : hashable, optional
        The edge attribute that holds weights; for a matrix, `"weight"`. They are read by their rank
        among each node's edges, so neither their scale nor a few huge ones matter. Where the
        weights between two nodes add up to less than 0 there is no edge, so a correlation matrix
        works as it is. Left out, it uses them only where nearly all pairs of nodes have an edge.
        Otherwise it warns if the graph has some.
    {count}
    min_size : int, optional
        A smaller community joins an adjacent one. One that stays small gives a warning. Without
        it, a node that has an edge is alone only if a demand leaves it no community.
    max_size : int, optional
        No community has more nodes.
    initial : communities, optional
        The search at the chosen scale starts from these. They may leave nodes out.
    fixed : nodes, or a truth value for each node, optional
        These keep their `initial` community: together if they were together, and apart if apart.
    {bonds}
    seed, n_jobs, executor, progress
        As for `leiden_communities`; the copies are shared out. If the nodes can be sorted, a seed
        gives one answer whatever the order of the nodes and the edges.

    Returns
    -------
    a partition
        A list of sets for a NetworkX graph, a `VertexClustering` for igraph, an array of labels for
        a matrix, a Series by node for a pandas frame, and a frame of `node` and `community` for
        Polars. The largest community comes first. Each is connected, unless a demand prevents it.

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
    """Return the nats that it takes to describe a graph by way of a partition. Lower is better.

    It compares partitions of one graph, however many communities each has. The graph has N nodes
    and L edges, X of them between the B communities. One of those has n nodes, a edges inside and
    volume d. The length is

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
        The edge attribute that holds weights.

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

    One level is the result of `find_communities`, unless that is a single community that is
    divided. Below it, each community that is still too large is divided by the same rule, as a
    graph of its own. Above it, and wherever a community has more than a dozen parts, further levels
    gather the parts into groups, if the edges between them show any.

    Parameters
    ----------
    G, weight, seed, n_jobs, progress
        As for `find_communities`.
    max_size : int
        Larger communities are divided.
    strict : bool
        What becomes of a larger community that has no parts of its own, such as a hub with its
        leaves. True cuts it to size, which may leave nodes alone. False keeps it whole.

    Returns
    -------
    list of partitions
        Coarsest first, each as `find_communities` gives one. `hierarchy_table` makes a table of it.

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
