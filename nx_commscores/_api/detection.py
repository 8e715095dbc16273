"""Find communities by CEIL, weighted modularity, inclusion or permanence."""

from collections.abc import Hashable, Iterable
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any, Literal

from .._calls.declarations import detector
from .._calls.detector_options import DetectorOptions
from .._calls.limit_warnings import warn_about_spectral_count
from .._calls.options import check_choice, check_count, check_number
from .._calls.pipeline import detect
from .._convert.communities.arrays import read_partition
from .._convert.graphs.reading import convert
from .._convert.graphs.weight_choice import resolve_weight
from .._convert.graphs.weight_names import LEFT_OUT
from .._convert.rules import DIRECTED_RULES, PERMANENCE_RULES, RULES, UNDIRECTED_RULES
from .._core.methods.ceil import Ceil
from .._core.methods.inclusion import Inclusion
from .._core.methods.permanence.max_perm import MaxPerm
from .._core.methods.permanence.seeding import SEEDINGS
from .._core.methods.weighted_modularity import WeightedModularity


@detector(Ceil(), DIRECTED_RULES)
def ceil_communities(
    G: Any,
    *,
    weight: Hashable | None = LEFT_OUT,
    method: Literal["auto", "paper"] = "auto",
    n_communities: int | None = None,
    max_size: int | None = None,
    min_size: int | None = None,
    initial: Any = None,
    fixed: Any = None,
    seed: Any = None,
    restarts: int = 1,
    n_jobs: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> Any:
    """Find small, dense communities by maximising `ceil_score`.

    CEIL (community detection using external and internal scores in large networks) rewards a
    community for being dense, and for keeping its members' edges inside. Unlike modularity, it does
    not merge small communities as the graph grows. But it favours cliques, and so splits
    communities that are large or sparse.

    Parameters
    ----------
    G : graph, matrix or frame
        The graph may be directed.
    weight : hashable, optional
        The edge attribute that holds weights. By default none are used.
    method : {"auto", "paper"}
        `"paper"` is the published search: Louvain's moves and merges, in node order. `"auto"` skips
        nodes that have settled, and moves nodes once more after the merges.
    {no count}
    {common}

    See Also
    --------
    weighted_modularity_communities : If some communities are large or sparse.
    find_communities : If you do not know what kind of community to expect.

    Examples
    --------
    >>> len(cs.ceil_communities(nx.ring_of_cliques(30, 5), seed=1))
    30

    References
    ----------
    Sankar, Ravindran and Shivashankar, "CEIL: A scalable, resolution limit free approach for
    detecting communities in large networks", IJCAI 2015.
    """
    options = DetectorOptions.from_arguments(locals())
    return detect(G, weight, RULES["ceil_communities"], Ceil(variant=method), options)


@detector(WeightedModularity(), UNDIRECTED_RULES)
def weighted_modularity_communities(
    G: Any,
    *,
    weight: Hashable | None = LEFT_OUT,
    method: Literal["auto", "paper"] = "auto",
    resolution: float = 1.0,
    n_communities: int | None = None,
    max_size: int | None = None,
    min_size: int | None = None,
    initial: Any = None,
    fixed: Any = None,
    seed: Any = None,
    restarts: int = 1,
    n_jobs: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> Any:
    """Find both small and large communities by maximising `weighted_modularity`.

    Weighted modularity rewards more edges inside a community than chance would give, with a bonus
    for dense communities. "Weighted" refers to that bonus, not to edge weights. The bonus keeps
    apart the small, dense communities that plain modularity would merge.

    Parameters
    ----------
    G : graph, matrix or frame
        The graph must be undirected.
    weight : hashable, optional
        The edge attribute that holds weights. By default none are used.
    method : {"auto", "paper"}
        `"paper"` is the published search, which is slow around hubs. It merges the best adjacent
        pair again and again, takes the best partition on the way, and then moves single nodes.
        `"auto"` is a multilevel search, which is faster and scores higher.
    resolution : float
        Above 1 it favours smaller communities, and below 1 larger ones. This extension is ours.
    {count}
    {common}

    See Also
    --------
    leiden_communities : For plain modularity, with or without edge weights, or a directed graph.
    ceil_communities : If all communities are small and tight.
    find_communities : If you do not know what kind of community to expect.

    Examples
    --------
    >>> len(cs.weighted_modularity_communities(nx.ring_of_cliques(30, 5), seed=1))
    30

    References
    ----------
    Haq, Moradi and Wang, "Community structure detection from networks with weighted modularity",
    Pattern Recognition Letters, 2019.
    """
    options = DetectorOptions.from_arguments(locals())
    resolution = check_number("resolution", resolution, low=0)
    objective = WeightedModularity(variant=method, resolution=resolution)
    return detect(G, weight, RULES["weighted_modularity_communities"], objective, options)


@detector(Inclusion(), UNDIRECTED_RULES)
def inclusion_communities(
    G: Any,
    *,
    weight: Hashable | None = LEFT_OUT,
    method: Literal["auto", "paper", "multilevel", "spectral"] = "auto",
    n_communities: int | Iterable[int] | None = None,
    max_size: int | None = None,
    min_size: int | None = None,
    initial: Any = None,
    fixed: Any = None,
    seed: Any = None,
    restarts: int = 1,
    n_jobs: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> Any:
    """Find communities by maximising `inclusion`.

    Inclusion rewards a node for having its neighbours inside its community, and all other nodes
    outside. In a large graph the score favours merging small communities. The methods `"auto"` and
    `"paper"` avoid that, as they move only single nodes.

    Parameters
    ----------
    G : graph, matrix or frame
        The graph must be undirected.
    weight : hashable, optional
        The edge attribute that holds weights. By default none are used. The paper has none; this
        extension is ours.
    method : {"auto", "paper", "multilevel", "spectral"}
        `"paper"` takes each node's first improving move, trying neighbours in node order, which can
        let a few communities grow very large. `"auto"` opens with a few sweeps of modularity and
        then takes the best moves. `"multilevel"` also merges whole communities, which gives higher
        inclusion and larger communities. `"spectral"` keeps the best of several spectral
        clusterings, whose communities need not be connected.
    n_communities : int or iterable of int, optional
        For `"spectral"`: a count, or the counts to try (default 2 to 20). Isolated nodes stay
        alone, and come on top of the count, with a warning.
    {common}

    See Also
    --------
    weighted_modularity_communities : If communities differ widely in size.
    find_communities : If you do not know what kind of community to expect.

    Examples
    --------
    >>> ring = nx.ring_of_cliques(30, 5)
    >>> len(cs.inclusion_communities(ring, seed=1))
    30
    >>> len(cs.inclusion_communities(ring, method="multilevel", seed=1)) < 30
    True

    References
    ----------
    Koufos and Likas, "The inclusion measure for community evaluation and detection in unweighted
    networks", ASONAM 2018.
    """
    options, rules = DetectorOptions.from_arguments(locals()), RULES["inclusion_communities"]
    if method != "spectral":
        return detect(G, weight, rules, Inclusion(variant=method), options)
    G, weight = resolve_weight(G, weight, rules)
    graph = convert(G, weight)
    counts = _spectral_counts(n_communities, len(graph))
    spectral = Inclusion(variant=method, spectral_counts=counts)
    found = detect(graph, weight, rules, spectral, replace(options, n_communities=None))
    if n_communities is not None:
        warn_about_spectral_count(read_partition(graph.index, found), counts)
    return found


def _spectral_counts(n_communities: int | Iterable[int] | None, n_nodes: int) -> tuple[int, ...]:
    if n_communities is None:
        return tuple(range(2, 21))
    asked = n_communities if isinstance(n_communities, Iterable) else [n_communities]
    counts = [check_count("n_communities", count) for count in asked]
    if not counts:
        raise ValueError("n_communities must hold at least one count.")
    if min(counts) > n_nodes > 0:
        raise ValueError(f"n_communities is {min(counts)}, but there are only {n_nodes} nodes.")
    return tuple(counts)


@detector(MaxPerm(), PERMANENCE_RULES)
def max_perm(
    G: Any,
    *,
    weight: None = LEFT_OUT,
    method: Literal["auto", "paper"] = "auto",
    seeding: Literal["high_degree", "pairwise", "high_cc", "modularity"] | None = None,
    max_iter: int = 100,
    n_communities: int | None = None,
    max_size: int | None = None,
    min_size: int | None = None,
    initial: Any = None,
    fixed: Any = None,
    seed: Any = None,
    restarts: int = 1,
    n_jobs: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> Any:
    """Find communities by maximising `permanence`.

    Permanence rewards a node whose neighbours in its community are linked to each other, and that
    has few neighbours in any one other community. The search finds small communities, and needs a
    graph with many triangles.

    Parameters
    ----------
    G : graph, matrix or frame
        The graph must be undirected.
    weight : None
        Permanence has no form for edge weights.
    method : {"auto", "paper"}
        With `"paper"`, a move must raise both the node's permanence and the sum of its
        neighbours'. `"auto"` makes any move to an adjacent community that raises the total.
    seeding : {"high_degree", "pairwise", "high_cc", "modularity"}, optional
        The communities to start from, in place of `initial`. Three choices are the paper's. With
        `"high_degree"` and `"high_cc"`, nodes claim their free neighbours, in order of degree or of
        clustering coefficient. With `"pairwise"`, nodes pair up. By default, the method `"paper"`
        uses `"high_degree"`, and the method `"auto"` starts from the small, dense groups that
        weighted modularity finds. On a graph of up to 25,000 edges it also tries `"high_degree"`,
        and keeps the better result.

        `"modularity"` starts from the coarse communities that modularity finds. On a large sparse
        graph that gives a higher permanence, and nearly Louvain's partition. `"auto"` then tries
        the small groups and `"high_degree"` as well, and keeps the best of the three.
    max_iter : int
        The search stops after this many sweeps over the nodes.
    {no count}
    {common}

    See Also
    --------
    ceil_communities : For small, tight communities, if edges have weights or a direction.
    find_communities : If you do not know what kind of community to expect.

    Examples
    --------
    >>> len(cs.max_perm(nx.ring_of_cliques(30, 5), seed=1))
    30

    References
    ----------
    Chakraborty, Srinivasan, Ganguly, Mukherjee and Bhowmick, "Permanence and community structure
    in complex networks", ACM Transactions on Knowledge Discovery from Data, 2016.
    """
    check_choice("seeding", seeding, [*SEEDINGS, "modularity", None])
    if seeding is not None and initial is not None:
        raise ValueError("seeding and initial both say where to start. Give one of them.")
    max_iter = check_count("max_iter", max_iter, minimum=0)
    options = DetectorOptions.from_arguments(locals())
    objective = MaxPerm(variant=method, seeding=seeding, max_iter=max_iter)
    return detect(G, weight, RULES["max_perm"], objective, options)
