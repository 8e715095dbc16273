"""Find communities by Leiden or Louvain."""

from collections.abc import Hashable
from concurrent.futures import Executor
from typing import Any, Literal

from .._calls.declarations import detector
from .._calls.detector_options import DetectorOptions
from .._calls.options import check_choice, check_count, check_number
from .._calls.pipeline import detect
from .._convert.rules import MODULARITY_RULES, RULES
from .._core.methods.modularity import Leiden, Louvain
from .._core.methods.signed import SignedLeiden


@detector(Leiden(), MODULARITY_RULES, in_networkx=False)
def leiden_communities(
    G: Any,
    *,
    weight: Hashable | None = "weight",
    metric: Literal["modularity", "cpm", "signed"] = "modularity",
    resolution: float = 1.0,
    n_iterations: int = 2,
    n_communities: int | None = None,
    max_size: int | None = None,
    min_size: int | None = None,
    initial: Any = None,
    fixed: Any = None,
    together: Any = None,
    apart: Any = None,
    seed: Any = None,
    restarts: int = 1,
    n_jobs: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
) -> Any:
    """Find communities by the Leiden algorithm.

    Leiden maximises modularity, which rewards more edges inside communities than chance would give.
    It is Louvain with a step that refines communities before they merge, and as a rule it scores
    higher. In a large graph, modularity tends to merge small communities.

    Parameters
    ----------
    G : graph, matrix or frame
        The graph may be directed. As in NetworkX, loops and parallel edges count. Repeated rows of
        an edge list count once, unless they have weights.
    weight : hashable or None
        The edge attribute that holds weights. An edge without it weighs 1.
    metric : {"modularity", "cpm", "signed"}
        The score to maximise. `"cpm"` is the constant Potts model: a community's inside weight,
        minus `resolution` for each pair of its members. So it needs a resolution well below the
        usual weight of an edge.

        `"signed"` takes negative weights too, in an undirected graph, and keeps their ends apart.
        Common enemies alone may then hold a community together, so it need not be connected.
    resolution : float
        Higher values favour smaller communities.
    n_iterations : int
        How many passes to make, each from the result of the last. -1 goes on until two in a row
        gain nothing.
    {count}
    {bonds}
    {common}

    See Also
    --------
    find_communities : Chooses the resolution for you.
    louvain_communities : Faster, but usually with a slightly lower modularity.
    weighted_modularity_communities : If small, dense communities get merged.

    Examples
    --------
    >>> G = nx.karate_club_graph()
    >>> [len(S) for S in cs.leiden_communities(G, seed=0)]
    [12, 11, 6, 5]
    >>> len(cs.leiden_communities(G, n_communities=2, seed=1))
    2

    References
    ----------
    Traag, Waltman and van Eck, "From Louvain to Leiden: guaranteeing well-connected communities",
    Scientific Reports, 2019.
    """
    options = DetectorOptions.from_arguments(locals())
    check_choice("metric", metric, ["modularity", "cpm", "signed"])
    resolution = check_number("resolution", resolution, low=0)
    if (passes := check_count("n_iterations", n_iterations, minimum=-1)) == 0:
        raise ValueError("n_iterations must be at least 1, or -1 to go on while it gains, not 0.")
    kind, rules = Leiden, RULES["leiden_communities"]
    if metric == "signed":
        kind, rules = SignedLeiden, rules.with_signs()
    method = kind(metric=metric, resolution=resolution, passes=passes)
    return detect(G, weight, rules, method, options)


@detector(Louvain(), MODULARITY_RULES, in_networkx=False)
def louvain_communities(
    G: Any,
    *,
    weight: Hashable | None = "weight",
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
    """Find communities by the Louvain algorithm.

    Louvain maximises modularity, which rewards more edges inside communities than chance would
    give. In a large graph, modularity tends to merge small communities.

    Parameters
    ----------
    G : graph, matrix or frame
        The graph may be directed. As in NetworkX, loops and parallel edges count. Repeated rows of
        an edge list count once, unless they have weights.
    weight : hashable or None
        The edge attribute that holds weights. An edge without it weighs 1.
    resolution : float
        Higher values favour smaller communities.
    {count}
    {common}

    See Also
    --------
    leiden_communities : Takes about twice as long, and usually scores higher. It also takes
        negative weights, and nodes to keep together or apart.
    find_communities : Chooses the resolution for you.

    Examples
    --------
    >>> max(map(len, cs.louvain_communities(nx.ring_of_cliques(30, 5), max_size=5, seed=1)))
    5

    References
    ----------
    Blondel, Guillaume, Lambiotte and Lefebvre, "Fast unfolding of communities in large networks",
    Journal of Statistical Mechanics, 2008.
    """
    options = DetectorOptions.from_arguments(locals())
    resolution = check_number("resolution", resolution, low=0)
    return detect(G, weight, RULES["louvain_communities"], Louvain(resolution=resolution), options)
