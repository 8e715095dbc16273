"""Offer four methods of `igraph.Graph` as functions, with igraph's arguments and results."""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._calls.detector_options import DetectorOptions
from .._calls.igraph_spelling import draw_igraph_seed
from .._calls.options import check_number, make_thread_pool
from .._calls.pipeline import detect_levels
from .._convert.answers import as_clustering
from .._convert.libraries import import_extra
from .._convert.warn import warn
from .._core.classic.greedy import merge_by_modularity, weighted_degrees
from .._core.classic.propagation import spread_labels
from .._core.graph import Indices
from .._core.labels import NO_LABEL, has_merged, renumber, singletons
from .._core.methods.modularity import Louvain
from .._core.search.sweeps import MAX_SWEEPS
from ..exceptions import ConvergenceWarning
from .arguments import SIGNED_RULES, Given, read_igraph_arguments
from .leiden import run_as_igraph

if TYPE_CHECKING:
    from igraph import VertexClustering, VertexDendrogram


def community_leiden(
    graph: Any,
    objective_function: str = "CPM",
    weights: Any = None,
    resolution: float = 1.0,
    beta: float = 0.01,
    initial_membership: Any = None,
    n_iterations: int = 2,
    node_weights: Any = None,
    node_in_weights: Any = None,
    **kwds: Any,
) -> "VertexClustering":
    """Run Leiden in place of `graph.community_leiden`.

    Parameters
    ----------
    graph : igraph.Graph
        The graph may be directed. Loops and parallel edges count.
    objective_function : {"CPM", "modularity"}
        What to maximise. The default is igraph's, the constant Potts model. At a resolution of 1,
        it leaves each vertex of an unweighted graph alone.
    weights : str or a value per edge, optional
        The edge weights. They may be negative.
    resolution : float
        Higher values give smaller communities.
    beta : float
        How random the refinement is, in units of edge weight.
    initial_membership : str or a label per vertex, optional
        The partition to start from.
    n_iterations : int
        The number of passes. A negative number goes on until two in a row gain nothing.
    node_weights, node_in_weights : str or a value per vertex, optional
        A pair of vertices in one community costs the resolution times both their weights. By
        default a weight is 1 for CPM, and the strength for modularity. `node_in_weights` are for
        the heads of arcs in a directed graph.
    **kwds
        `resolution_parameter`, which is igraph's former name for `resolution`.

    Returns
    -------
    igraph.VertexClustering
        Its `quality` is the objective's value, divided by the total edge weight.

    Examples
    --------
    >>> import igraph
    >>> g = igraph.Graph.Full(4) + igraph.Graph.Full(3) + [(3, 4)]
    >>> cs.igraph.community_leiden(g, "modularity").membership
    [0, 0, 0, 0, 1, 1, 1]
    """
    if "resolution_parameter" in kwds:
        warn("resolution_parameter is deprecated in igraph. Pass resolution.", DeprecationWarning)
        resolution = kwds.pop("resolution_parameter")
    if kwds:
        raise TypeError(f"community_leiden has no argument {next(iter(kwds))!r}.")
    given = read_igraph_arguments(graph, weights, SIGNED_RULES)
    labels, method = run_as_igraph(
        given,
        draw_igraph_seed(),
        objective_function=objective_function,
        resolution=resolution,
        beta=beta,
        initial_membership=initial_membership,
        n_iterations=n_iterations,
        node_weights=node_weights,
        node_in_weights=node_in_weights,
    )
    with make_thread_pool(given.network.links.n_arcs) as pool, np.errstate(all="ignore"):
        quality = np.divide(method.evaluate(given.network, labels, pool), given.total_weight)
    return _as_clustering(given, labels, {"quality": float(quality)}, resolution=resolution)


def community_multilevel(
    graph: Any, weights: Any = None, return_levels: bool = False, resolution: float = 1
) -> "VertexClustering | list[VertexClustering]":
    """Run Louvain in place of `graph.community_multilevel`.

    Parameters
    ----------
    graph : igraph.Graph
        The graph must be undirected. Loops and parallel edges count.
    weights : str or a value per edge, optional
        The edge weights.
    return_levels : bool
        Whether to return every level, and not only the last.
    resolution : float
        Higher values give smaller communities.

    Returns
    -------
    igraph.VertexClustering, or a list of them
        The levels are nested, and the finest comes first. There are none if no vertices merge.

    Examples
    --------
    >>> import igraph
    >>> g = igraph.Graph.Full(4) + igraph.Graph.Full(3) + [(3, 4)]
    >>> cs.igraph.community_multilevel(g).sizes()
    [4, 3]
    """
    given = _read_undirected(graph, weights, "community_multilevel")
    method = Louvain(resolution=check_number("resolution", resolution, low=0))
    options = DetectorOptions(draw_igraph_seed())
    _, levels = detect_levels(given.graph, given.weight, method, options, not return_levels)
    kept = filter(has_merged, levels) if return_levels else levels
    found = [_as_clustering(given, labels, resolution=resolution) for labels in kept]
    return found if return_levels else found[-1]


def community_fastgreedy(graph: Any, weights: Any = None) -> "VertexDendrogram":
    """Merge communities greedily by modularity, in place of `graph.community_fastgreedy`.

    Parameters
    ----------
    graph : igraph.Graph
        The graph must be undirected. Loops and parallel edges count.
    weights : str or a value per edge, optional
        The edge weights.

    Returns
    -------
    igraph.VertexDendrogram
        The merges, down to one community for each component. `as_clustering()` cuts it where the
        modularity is highest.

    Examples
    --------
    >>> import igraph
    >>> g = igraph.Graph.Full(4) + igraph.Graph.Full(3) + [(3, 4)]
    >>> cs.igraph.community_fastgreedy(g).as_clustering().sizes()
    [4, 3]
    """
    given = _read_undirected(graph, weights, "community_fastgreedy")
    arcs, n = given.graph.arcs_with(given.weight), len(given.graph)
    with make_thread_pool(len(arcs.indices)) as pool:
        merges = merge_by_modularity(
            arcs, weighted_degrees(arcs), singletons(n), 1.0, range(n, n), pool
        )
    # In a dendrogram, the result of each merge gets the next free number.
    numbers, pairs = list(range(n)), list[tuple[int, int]]()
    for absorbed, into in zip(merges.absorbed.tolist(), merges.into.tolist(), strict=True):
        pairs.append((numbers[into], numbers[absorbed]))
        numbers[into] = n + len(pairs) - 1
    best_count = n - int(np.cumsum(np.append(0, merges.gains)).argmax())
    scored_with = {"weights": None if given.weight is None else given.graph.igraph_weights}
    return import_extra("igraph", "igraph").VertexDendrogram(graph, pairs, best_count, scored_with)


def community_label_propagation(
    graph: Any, weights: Any = None, initial: Any = None, fixed: Any = None
) -> "VertexClustering":
    """Propagate labels in place of `graph.community_label_propagation`.

    Each vertex takes the label that weighs most among its neighbours, until all have such a label.
    Single runs vary widely, so it keeps the one of the highest modularity among two to four.

    Parameters
    ----------
    graph : igraph.Graph
        In a directed graph, labels travel along the arcs.
    weights : str or a value per edge, optional
        The edge weights.
    initial : str or an integer per vertex, optional
        The labels to start from. A vertex with a negative one starts without a label.
    fixed : str or a truth value per vertex, optional
        The vertices that keep their initial label.

    Returns
    -------
    igraph.VertexClustering
        The labels are numbered anew. Vertices that no label reaches get one for each connected
        group of them.

    Examples
    --------
    >>> import igraph
    >>> g = igraph.Graph([(0, 1), (1, 2), (2, 3)])
    >>> cs.igraph.community_label_propagation(g, [2, 1, 2], [0, -1, -1, 1], [1, 0, 0, 1]).membership
    [0, 0, 1, 1]
    """
    given = read_igraph_arguments(graph, weights)
    start, n = given.node_labels(initial, "initial"), len(given.graph)
    is_fixed = np.zeros(n, np.bool_)
    if fixed is not None:
        is_fixed[:] = [bool(value) for value in given.node_values(fixed, "fixed")]
    if is_fixed.any() and (start is None or (start[is_fixed] < 0).any()):
        raise ValueError(
            "A fixed vertex needs a label to keep, from initial. It must be 0 or more."
        )
    if start is not None:
        start = np.where(start < 0, NO_LABEL, np.unique(start, return_inverse=True)[1])
    with make_thread_pool(given.network.links.n_arcs) as pool:
        labels, has_settled = spread_labels(
            given.network, start, is_fixed, draw_igraph_seed(), pool
        )
    if not has_settled:
        warn(f"Label propagation was stopped after {MAX_SWEEPS:,} sweeps.", ConvergenceWarning)
    return _as_clustering(given, labels)


def _read_undirected(graph: Any, weights: Any, name: str) -> Given:
    given = read_igraph_arguments(graph, weights)
    if given.graph.directed:
        raise ValueError(
            f"As in igraph, {name} needs an undirected graph. Pass graph.as_undirected(), or use "
            "community_leiden, which follows the arcs."
        )
    return given


def _as_clustering(
    given: Given, labels: Indices, params: dict[str, float] | None = None, **scored_with: Any
) -> "VertexClustering":
    labels = renumber(labels, largest_first=False)
    return as_clustering(given.graph, labels, given.weight, params or {}, **scored_with)
