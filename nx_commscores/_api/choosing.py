"""Finding communities without choosing a method or a scale."""

from collections.abc import Hashable, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import Any

from .._calls.kinds import gives_partition, gives_partitions
from .._calls.options import check_count, draw_seed, make_team
from .._calls.spread import Spread
from .._convert.answers import as_partition
from .._convert.communities import read_partition
from .._convert.opening import open_undirected
from .._core.graph import Indices
from .._core.method import Method
from .._core.runtime.threads import Team
from .._core.scale.choice import Contest, find_partition
from .._core.scale.description import make_describer
from .._core.scale.hierarchy import find_hierarchy


@gives_partition
def find_communities(
    G: Any,
    *,
    weight: Hashable | None = None,
    seed: Any = None,
    n_jobs: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> Any:
    """Find communities at the scale that the graph itself supports, with nothing to choose.

    It runs Leiden at many resolutions and the package's own objectives, and returns the partition
    with the shortest `description_length`. That rewards communities which explain where the edges
    lie, and charges for each one. A graph without structure gets one community for each connected
    component, if that leads clearly.

    Parameters
    ----------
    G : graph, matrix or frame
        A directed graph is read as undirected, with the
        weights of opposite arcs added up.
    weight : hashable, optional
        The edge attribute that holds weights. Their scale does not matter.
    seed, n_jobs, executor, progress
        As for `leiden_communities`; the candidates are shared out.

    Returns
    -------
    a partition
        A list of sets for a NetworkX graph, a `VertexClustering` for igraph, an array of labels for
        a matrix, a Series by node for a pandas frame, and a frame of `node` and `community` for
        Polars. Each community is connected, and the largest comes first.

    Examples
    --------
    >>> len(cs.find_communities(nx.ring_of_cliques(30, 5), seed=1))
    30
    >>> len(cs.find_communities(nx.gnm_random_graph(300, 2000, seed=1), seed=1))
    1
    """
    spread = Spread(n_jobs, executor, progress)
    graph, network = open_undirected(G, weight)
    contest = Contest(network, draw_seed(seed))
    with spread.progress, spread.team(network.links.n_arcs) as team:
        labels = find_with(spread, team, contest)
        return as_partition(graph, labels, weight, partial(_scores, contest, labels, team))


def description_length(G: Any, communities: Any, *, weight: Hashable | None = None) -> float:
    """How many nats it takes to describe a graph by way of a partition. Lower is better.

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
    graph, network = open_undirected(G, weight)
    labels = read_partition(graph.index, communities)
    with make_team(network.links.n_arcs) as team:
        return make_describer(network.links).length(labels, team).total


@gives_partitions
def community_hierarchy(
    G: Any,
    *,
    max_size: int,
    weight: Hashable | None = None,
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> list[Any]:
    """Find nested partitions, down to communities of at most `max_size` nodes.

    One level is the result of `find_communities`, unless that is
    a single community that is too large. The levels above group its communities, as far as the
    edges between them show groups. Each level below divides the communities that are still too
    large: into their own parts if they have any, and otherwise to size.

    Parameters
    ----------
    G, weight, seed, n_jobs, progress
        As for `find_communities`.
    max_size : int
        No community of the last level has more nodes.

    Returns
    -------
    list of partitions
        Coarsest first, each as `find_communities` gives one.

    Examples
    --------
    >>> G = nx.planted_partition_graph(4, 40, 0.15, 0.003, seed=1)
    >>> G.add_edges_from((u, v) for u in G for v in range(u // 10 * 10, u))
    >>> [len(level) for level in cs.community_hierarchy(G, max_size=10, seed=1)]
    [4, 16]
    """
    max_size, spread = check_count("max_size", max_size), Spread(n_jobs, None, progress)
    graph, network = open_undirected(G, weight)
    contest = Contest(network, draw_seed(seed))
    with spread.progress, spread.team(network.links.n_arcs) as team:
        return [
            as_partition(graph, labels, weight, partial(_scores, contest, labels, team))
            for labels in find_hierarchy(contest, max_size, partial(find_with, spread, team), team)
        ]


def find_with(spread: Spread, team: Team, contest: Contest) -> Indices:
    def enter_all(methods: Sequence[Method | None]) -> list[Any]:
        work = contest.network.links.n_arcs * len(methods)
        return spread.run(Contest.enter, contest, methods, work=work, unit="candidate")

    return find_partition(contest, enter_all, team)


def _scores(contest: Contest, labels: Indices, team: Team) -> dict[str, float]:
    return {"description_length": contest.describer.length(labels, team).total}
