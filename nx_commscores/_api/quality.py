"""Measure the quality of a partition."""

from collections.abc import Callable, Hashable
from typing import Any, Literal

from .._calls.declarations import score
from .._calls.options import check_choice, check_number, make_thread_pool
from .._calls.pipeline import evaluate
from .._calls.result_types import gives_node_values
from .._convert.answers import as_node_values
from .._convert.communities.arrays import read_partition
from .._convert.graphs.networks import read_graph
from .._convert.graphs.weight_names import LEFT_OUT
from .._convert.rules import (
    DIRECTED_RULES,
    MODULARITY_RULES,
    PERMANENCE_RULES,
    RULES,
    UNDIRECTED_RULES,
    Negative,
    Rules,
)
from .._core.graph import Floats, Indices, SimpleNetwork
from .._core.methods.ceil import Ceil
from .._core.methods.inclusion import Inclusion, inclusion_by_node
from .._core.methods.modularity import Louvain
from .._core.methods.permanence.max_perm import MaxPerm, permanence_by_node
from .._core.methods.signed import SignedLeiden
from .._core.methods.weighted_modularity import WeightedModularity
from .._core.runtime.threads import ThreadPool


def _by_node(
    rules: Rules,
    name: str,
    measure: Callable[[SimpleNetwork, Indices, ThreadPool], Floats],
    G: Any,
    communities: Any,
    weight: Hashable | None,
) -> Any:
    graph, network, _ = read_graph(G, weight, rules)
    labels = read_partition(graph.index, communities)
    with make_thread_pool(network.links.n_arcs) as pool:
        return as_node_values(graph, measure(network, labels, pool), name)


@score(
    Louvain(), MODULARITY_RULES._replace(negative=Negative.NO_EDGE_WITH_WARNING), in_networkx=False
)
def modularity(
    G: Any,
    communities: Any,
    *,
    weight: Hashable | None = "weight",
    resolution: float = 1.0,
    metric: Literal["modularity", "signed"] = "modularity",
) -> float:
    """Return the modularity: how many more edges lie inside communities than by chance.

    In a graph of L edges, a community with a edges inside and a sum of degrees d adds

        a/L - resolution * (d/2L)**2.

    With weights, these are sums of weights. In a directed graph, `d**2 / 4` is replaced by the
    number of arcs that start in the community times the number that end in it. The value is
    NetworkX's, so loops and parallel edges count. A graph without edges scores 0.

    Parameters
    ----------
    G : graph, matrix or frame
        The graph may be directed.
    communities : communities
        A partition of the nodes.
    weight : hashable or None
        The edge attribute that holds weights. An edge without it weighs 1.
    resolution : float
        Higher values favour smaller communities.
    metric : {"modularity", "signed"}
        `"signed"` is the modularity of the positive edges minus that of the negative ones, each
        times its share of all the weight. It ignores direction if any edge is negative. With
        `"modularity"`, a negative weight is no edge, with a warning.

    Returns
    -------
    float
        Higher is better. Even a random graph has partitions that score well above 0.

    See Also
    --------
    community_report : To learn whether the partition is better than chance.
    weighted_modularity : Gives small, dense communities more credit.
    community_scores : To score each community on its own.
    leiden_communities : Maximises this score.

    Examples
    --------
    >>> G = nx.karate_club_graph()
    >>> round(cs.modularity(G, dict(G.nodes(data="club")), weight=None), 4)
    0.3582

    References
    ----------
    Newman and Girvan, Physical Review E, 2004. Leicht and Newman, Physical Review Letters, 2008.
    Gómez, Jensen and Arenas, Physical Review E, 2009.
    """
    check_choice("metric", metric, ["modularity", "signed"])
    resolution = check_number("resolution", resolution, low=0)
    rules = RULES["modularity"].with_signs() if metric == "signed" else RULES["modularity"]
    kind = SignedLeiden if metric == "signed" else Louvain
    return evaluate(G, weight, rules, kind(resolution=resolution), communities)


@score(Ceil(), DIRECTED_RULES.for_scores())
def ceil_score(G: Any, communities: Any, *, weight: Hashable | None = LEFT_OUT) -> float:
    """Return the CEIL score, which is high if communities are dense and have few edges leaving.

    A community with n of the N nodes, a edges inside and b edges leaving adds

        n/N * a / (n(n-1)/2) * a / (a + b),

    and a single node adds 0. With weights, a and b are sums of weights, so the score can pass 1.
    In a directed graph they count the arcs that start in the community, and there are n(n-1)
    pairs.

    Parameters
    ----------
    G : graph, matrix or frame
        The graph may be directed.
    communities : communities
        A partition of the nodes.
    weight : hashable, optional
        The edge attribute that holds weights. By default none are used.

    Returns
    -------
    float
        Higher is better. Without weights, the score is from 0 to 1.

    See Also
    --------
    modularity : The usual score, which also suits large, sparse communities.
    ceil_communities : Maximises this score.

    Examples
    --------
    >>> G = nx.karate_club_graph()
    >>> round(cs.ceil_score(G, dict(G.nodes(data="club")), weight=None), 6)
    0.185457

    References
    ----------
    Sankar, Ravindran and Shivashankar, IJCAI 2015.
    """
    return evaluate(G, weight, RULES["ceil_score"], Ceil(), communities)


@score(WeightedModularity(), UNDIRECTED_RULES.for_scores())
def weighted_modularity(
    G: Any, communities: Any, *, weight: Hashable | None = LEFT_OUT, resolution: float = 1.0
) -> float:
    """Return the modularity of a partition, with each community weighted by its density.

    "Weighted" refers to that factor, not to edge weights. In a graph of L edges, a community with n
    nodes, a edges inside and a sum of degrees d adds

        (1 + density) * (a/L - resolution * (d/2L)**2),    density = a / (n(n-1)/2),

    and a single node has density 0.

    The paper has no edge weights; this extension is ours. With weights, a, d and L are sums of
    weights. The density then counts a in units of the mean edge weight, and is capped at 1. So
    equal weights give the paper's value, and scaling all weights changes nothing.

    Parameters
    ----------
    G : graph, matrix or frame
        A directed graph is read as undirected.
    communities : communities
        A partition of the nodes.
    weight : hashable, optional
        The edge attribute that holds weights. By default none are used.
    resolution : float
        Higher values favour smaller communities. The paper's measure has 1. Other values are our
        extension.

    Returns
    -------
    float
        Higher is better.

    See Also
    --------
    modularity : The usual score, which takes edge weights too.
    weighted_modularity_communities : Maximises this score.

    Examples
    --------
    >>> G = nx.karate_club_graph()
    >>> round(cs.weighted_modularity(G, dict(G.nodes(data="club")), weight=None), 6)
    0.446476

    References
    ----------
    Haq, Moradi and Wang, Pattern Recognition Letters, 2019.
    """
    resolution = check_number("resolution", resolution, low=0)
    method = WeightedModularity(resolution=resolution)
    return evaluate(G, weight, RULES["weighted_modularity"], method, communities)


@score(Inclusion(), UNDIRECTED_RULES.for_scores())
def inclusion(G: Any, communities: Any, *, weight: Hashable | None = LEFT_OUT) -> float:
    """Return how well communities hold their nodes' neighbours, and keep other nodes out.

    Parameters
    ----------
    G, communities, weight
        As for `node_inclusion`.

    Returns
    -------
    float
        The mean of `node_inclusion`, from 0 to 1. Higher is better.

    See Also
    --------
    node_inclusion : For the formula, and each node's value.
    inclusion_communities : Maximises this score.

    Examples
    --------
    >>> G = nx.karate_club_graph()
    >>> round(cs.inclusion(G, dict(G.nodes(data="club")), weight=None), 6)
    0.744302
    """
    return evaluate(G, weight, RULES["inclusion"], Inclusion(), communities)


@gives_node_values
@score(None, UNDIRECTED_RULES.for_scores())
def node_inclusion(G: Any, communities: Any, *, weight: Hashable | None = LEFT_OUT) -> Any:
    """Return how well each node's community holds its neighbours, and keeps other nodes out.

    In a graph of N nodes, take a node of degree k, with i neighbours in its community of n nodes.
    Its inclusion, from 0 to 1, is

        (i/k + (N - n - (k - i) + 1) / (N - k)) / 2.

    The paper has no edge weights; this extension is ours. With weights, i/k becomes the share of
    the node's weight that is inside, and the second term still counts nodes.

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
    a value for each node
        A dict for a NetworkX graph, a list for igraph, an array for a matrix, a Series for a pandas
        frame, and a frame for Polars.

    See Also
    --------
    inclusion : For the mean over all nodes.
    node_table : For inclusion, permanence and degrees in one pandas frame.

    Examples
    --------
    >>> cs.node_inclusion(nx.path_graph(3), [{0, 1}, {2}])
    {0: 1.0, 1: 0.75, 2: 0.5}

    References
    ----------
    Koufos and Likas, ASONAM 2018.
    """
    return _by_node(RULES["node_inclusion"], "inclusion", inclusion_by_node, G, communities, weight)


@score(MaxPerm(), PERMANENCE_RULES.for_scores())
def permanence(G: Any, communities: Any, *, weight: None = LEFT_OUT) -> float:
    """Return how firmly the nodes belong to their communities, on average.

    Parameters
    ----------
    G, communities, weight
        As for `node_permanence`.

    Returns
    -------
    float
        The mean of `node_permanence`, from -1 to 1. Higher is better.

    See Also
    --------
    node_permanence : For the formula, and each node's value.
    max_perm : Maximises this score.

    Examples
    --------
    >>> G = nx.karate_club_graph()
    >>> round(cs.permanence(G, dict(G.nodes(data="club")), weight=None), 6)
    0.507823
    """
    return evaluate(G, weight, RULES["permanence"], MaxPerm(), communities)


@gives_node_values
@score(None, PERMANENCE_RULES.for_scores())
def node_permanence(G: Any, communities: Any, *, weight: None = LEFT_OUT) -> Any:
    """Return how firmly each node belongs to its community, from -1 to 1.

    Take a node of degree D, with I neighbours inside its community and at most E in any one other
    community. Let c be the share of the pairs of its inside neighbours that are linked, or 0 if
    there is no pair. Its permanence is

        I / (E * D) - (1 - c).

    A node with no neighbour outside has the permanence c. A node that is alone in its community has
    0.

    Parameters
    ----------
    G : graph, matrix or frame
        A directed graph is read as undirected.
    communities : communities
        A partition of the nodes.
    weight : None
        Permanence has no form for edge weights.

    Returns
    -------
    a value for each node
        A dict for a NetworkX graph, a list for igraph, an array for a matrix, a Series for a pandas
        frame, and a frame for Polars.

    See Also
    --------
    permanence : For the mean over all nodes.
    node_inclusion : If edges have weights, or the graph has few triangles.
    node_table : For permanence, inclusion and degrees in one pandas frame.

    Examples
    --------
    >>> cs.node_permanence(nx.lollipop_graph(4, 1), [{0, 1, 2, 3}, {4}])
    {0: 1.0, 1: 1.0, 2: 1.0, 3: 0.75, 4: 0.0}

    References
    ----------
    Chakraborty, Srinivasan, Ganguly, Mukherjee and Bhowmick, ACM TKDD, 2016.
    """
    return _by_node(
        RULES["node_permanence"], "permanence", permanence_by_node, G, communities, weight
    )
