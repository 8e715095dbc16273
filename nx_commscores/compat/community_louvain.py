"""Stand in for python-louvain, whose module is called `community`.

Write `from nx_commscores.compat import community_louvain` in place of
`import community as community_louvain`.
"""

from collections.abc import Hashable, Mapping, Sequence
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np

from .._calls.detector_options import DetectorOptions as _DetectorOptions
from .._calls.options import check_number as _check_number
from .._calls.pipeline import detect_levels as _detect_levels
from .._calls.pipeline import evaluate as _evaluate
from .._convert.graphs.reading import convert as _convert
from .._convert.graphs.weight_choice import resolve_weight as _resolve_weight
from .._convert.prepared.input_graph import InputGraph as _InputGraph
from .._convert.rules import MODULARITY_RULES as _RULES
from .._convert.warn import warn as _warn
from .._core.graph import Indices as _Indices
from .._core.labels import find_parents as _find_parents
from .._core.labels import renumber as _renumber
from .._core.methods.modularity import Louvain as _Louvain

__all__ = [
    "best_partition",
    "generate_dendrogram",
    "induced_graph",
    "modularity",
    "partition_at_level",
]


def best_partition(
    graph: Any,
    partition: Mapping[Any, Any] | None = None,
    weight: Hashable | None = "weight",
    resolution: float = 1.0,
    randomize: bool | None = None,
    random_state: Any = None,
) -> dict[Any, int]:
    """Find communities by the Louvain algorithm.

    Parameters
    ----------
    graph : graph, matrix or frame
        The graph must be undirected.
    partition : dict, optional
        The community of each node to start from. The result numbers its communities in the order
        of these labels, so labels from 0 stay as they are if no community changes.
    weight : hashable or None
        The edge attribute that holds weights. An edge without it weighs 1.
    resolution : float
        Higher values give smaller communities.
    randomize : bool, optional
        Deprecated in python-louvain. False stands for `random_state=0`.
    random_state : int or numpy.random.RandomState, optional
        The seed. By default it is drawn from `numpy.random`.

    Returns
    -------
    dict
        The community of each node, numbered from 0.

    Examples
    --------
    >>> from nx_commscores.compat import community_louvain
    >>> community_louvain.best_partition(nx.path_graph("abcd"), random_state=0)
    {'a': 0, 'b': 0, 'c': 1, 'd': 1}
    """
    arguments = graph, partition, weight, resolution, randomize, random_state
    nodes, (labels,) = _search(*arguments, last_only=True)
    return dict(zip(nodes, labels.tolist(), strict=True))


def generate_dendrogram(
    graph: Any,
    part_init: Mapping[Any, Any] | None = None,
    weight: Hashable | None = "weight",
    resolution: float = 1.0,
    randomize: bool | None = None,
    random_state: Any = None,
) -> list[dict[Any, int]]:
    """Find the nested levels of the Louvain algorithm. The last is that of `best_partition`.

    Parameters
    ----------
    graph, weight, resolution, randomize, random_state
        As for `best_partition`.
    part_init : dict, optional
        The community of each node to start from.

    Returns
    -------
    list of dicts
        The first maps the nodes to their communities. Each further one maps the communities of
        the level before it to larger ones.

    Examples
    --------
    >>> from nx_commscores.compat import community_louvain
    >>> levels = community_louvain.generate_dendrogram(nx.ring_of_cliques(30, 5), random_state=0)
    >>> [len(level) for level in levels]
    [150, 30]
    """
    arguments = graph, part_init, weight, resolution, randomize, random_state
    nodes, levels = _search(*arguments, last_only=False)
    parents = (_find_parents(coarse, fine).tolist() for fine, coarse in pairwise(levels))
    first = dict(zip(nodes, levels[0].tolist(), strict=True))
    return [first, *(dict(enumerate(level)) for level in parents)]


def partition_at_level(dendrogram: Sequence[Mapping[Any, Any]], level: int) -> dict[Any, Any]:
    """Return the communities at one level of a dendrogram.

    Parameters
    ----------
    dendrogram : list of dicts
        The result of `generate_dendrogram`.
    level : int
        From 0, for the smallest communities, to `len(dendrogram) - 1`.

    Returns
    -------
    dict
        The community of each node.

    Examples
    --------
    >>> from nx_commscores.compat import community_louvain
    >>> community_louvain.partition_at_level([{"a": 0, "b": 1, "c": 2}, {0: 0, 1: 0, 2: 1}], 1)
    {'a': 0, 'b': 0, 'c': 1}
    """
    if level >= len(dendrogram):
        raise IndexError(f"level is {level}, but the last one is {len(dendrogram) - 1}.")
    found = dict(dendrogram[0])
    for step in range(1, level + 1):
        found = {node: dendrogram[step][label] for node, label in found.items()}
    return found


def modularity(
    partition: Mapping[Any, Any], graph: Any, weight: Hashable | None = "weight"
) -> float:
    """Return the modularity of a partition.

    Parameters
    ----------
    partition : dict
        The community of each node.
    graph, weight
        As for `best_partition`. The graph must have an edge.

    Returns
    -------
    float
        How much more of the weight lies inside communities than chance would give.

    Examples
    --------
    >>> from nx_commscores.compat import community_louvain
    >>> G = nx.karate_club_graph()
    >>> round(community_louvain.modularity(dict(G.nodes(data="club")), G), 4)
    0.3914
    """
    converted, weight = _read_undirected(graph, weight)
    weights = converted.arcs_with(weight).weights
    if not converted.n_edges or (weights is not None and not weights.any()):
        raise ValueError("A graph without any edge weight has no modularity.")
    return _evaluate(converted, weight, _RULES, _Louvain(), _read_labels(partition, converted)[0])


def induced_graph(
    partition: Mapping[Any, Any], graph: Any, weight: Hashable | None = "weight"
) -> "nx.Graph[Any]":
    """Return the graph whose nodes are the communities.

    Parameters
    ----------
    partition : dict
        The community of each node.
    graph : graph, matrix or frame
        The graph. Direction is ignored.
    weight : hashable or None
        The edge attribute that holds weights, in the graph and in the result.

    Returns
    -------
    networkx.Graph
        An edge has the weight of all edges between its two communities, and a loop that of the
        edges inside.

    Examples
    --------
    >>> from nx_commscores.compat import community_louvain
    >>> halves = {node: node // 3 for node in range(6)}
    >>> list(community_louvain.induced_graph(halves, nx.barbell_graph(3, 0)).edges(data="weight"))
    [(0, 0, 3), (0, 1, 1), (1, 1, 3)]
    """
    converted = _convert(graph, weight)
    converted.check_weight(weight, signed_ok=True)
    (labels, names), arcs = _read_labels(partition, converted), converted.arcs
    sources = arcs.sources()
    is_kept = arcs.directed | (sources <= arcs.indices)
    low, high = np.sort(labels.take([sources[is_kept], arcs.indices[is_kept]]), axis=0)
    pairs, places = np.unique(low * len(names) + high, return_inverse=True)
    sums = np.bincount(
        places, None if weight is None or arcs.weights is None else arcs.weights[is_kept]
    )
    values = map(int if converted.report.integral else float, sums.tolist())
    induced: nx.Graph[Any] = nx.empty_graph(list(dict.fromkeys(dict(partition).values())))
    for pair, value in zip(pairs.tolist(), values, strict=True):
        one, other = divmod(pair, len(names))
        induced.add_edges_from([(names[one], names[other], {weight or "weight": value})])
    return induced


def _read_undirected(graph: Any, weight: Hashable | None) -> tuple[_InputGraph, Hashable | None]:
    graph, weight = _resolve_weight(graph, weight, _RULES)
    if (converted := _convert(graph, weight)).directed:
        raise TypeError(
            "As in python-louvain, the graph must be undirected. Pass graph.to_undirected(), or "
            "use nx_commscores.louvain_communities, which follows the arcs."
        )
    return converted, weight


def _read_labels(partition: Mapping[Any, Any], graph: _InputGraph) -> tuple[Any, list[Any]]:
    """Return a number for each node's label, and the labels. Those are sorted if they can be."""
    try:
        given = [partition[node] for node in graph]
    except KeyError as error:
        error.add_note("The partition must give a community to every node, but lacks this one.")
        raise
    names = list(dict.fromkeys(given))
    if all(isinstance(name, int | np.integer) for name in names):
        names.sort()
    numbers = {name: number for number, name in enumerate(names)}
    return np.array([numbers[name] for name in given], np.int64), names


def _search(
    graph: Any,
    start: Mapping[Any, Any] | None,
    weight: Hashable | None,
    resolution: float,
    randomize: bool | None,
    random_state: Any,
    *,
    last_only: bool,
) -> tuple[_InputGraph, list[_Indices]]:
    converted, weight = _read_undirected(graph, weight)
    if randomize is not None:
        _warn("randomize is deprecated in python-louvain. Pass random_state.", DeprecationWarning)
        if randomize and random_state is not None:
            raise ValueError("randomize=True and random_state contradict each other. Give one.")
    seed = 0 if randomize is False else np.random if random_state is None else random_state
    initial = None if start is None or not converted.n_edges else _read_labels(start, converted)[0]
    method = _Louvain(resolution=_check_number("resolution", resolution))
    _, levels = _detect_levels(
        converted, weight, method, _DetectorOptions(seed, initial), last_only
    )
    return converted, [_number(labels, initial) for labels in levels]


def _number(labels: _Indices, initial: Any) -> _Indices:
    """Number the communities by their first node, in the order of any initial labels."""
    if initial is None:
        return _renumber(labels, largest_first=False)
    order, numbered = np.argsort(initial, kind="stable"), np.empty_like(labels)
    numbered[order] = _renumber(labels[order], largest_first=False)
    return numbered
