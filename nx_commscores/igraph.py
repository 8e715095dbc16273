"""Offer the detectors and quality functions in igraph's spelling.

They are the functions of the same names in `nx_commscores`, with `weights=` (an edge attribute's
name, or a value per edge) for `weight=`, and `initial_membership=` for `initial=`. Every other
function of the package takes an `igraph.Graph` as it is.

Examples
--------
>>> import igraph
>>> from nx_commscores.igraph import max_perm
>>> clustering = max_perm(igraph.Graph.Full(4) + igraph.Graph.Full(3))
>>> clustering.membership, clustering.permanence
([0, 0, 0, 0, 1, 1, 1], 1.0)
"""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, Literal

from ._api import choosing as _choosing
from ._api import custom as _custom
from ._api import detection as _detection
from ._api import modularity as _modularity
from ._api import quality as _quality
from ._convert.graphs.weight_choice import resolve_weight as _resolve_weight
from ._convert.graphs.weight_names import LEFT_OUT as _LEFT_OUT
from ._convert.libraries import import_extra as _import_extra
from ._convert.libraries import is_igraph as _is_igraph
from ._convert.rules import RULES as _RULES
from ._report import report as _report

if TYPE_CHECKING:
    from igraph import VertexClustering

__all__ = [
    "ceil_communities",
    "ceil_score",
    "community_hierarchy",
    "community_report",
    "custom_communities",
    "description_length",
    "find_communities",
    "inclusion",
    "inclusion_communities",
    "leiden_communities",
    "louvain_communities",
    "max_perm",
    "modularity",
    "node_inclusion",
    "node_permanence",
    "permanence",
    "weighted_modularity",
    "weighted_modularity_communities",
]

_import_extra("igraph", "igraph")
_Weights = str | Iterable[float] | None


def _call(function: Callable[..., Any], graph: Any, weights: _Weights, **arguments: Any) -> Any:
    """Call one of the package's functions, with the weights resolved in igraph's spelling."""
    if not (weights is None or weights is _LEFT_OUT or isinstance(weights, Iterable)):
        raise TypeError(
            "weights must be an attribute's name or a value per edge in the order of the edges, "
            f"not a {type(weights).__name__}."
        )
    if isinstance(weights, Iterable) and not isinstance(weights, str) and not _is_igraph(graph):
        raise TypeError(f"A value per edge needs an igraph.Graph, not a {type(graph).__name__}.")
    rules = _RULES[function.__name__]._replace(keyword="weights")
    if weights is _LEFT_OUT:
        rules = rules.as_in_igraph()
    if arguments.get("metric") == "signed":
        rules = rules.with_signs()
    # A report reads the graph later, when the caller may have changed it.
    keep = function is _report.community_report
    graph, weight = _resolve_weight(graph, weights, rules, keep=keep)
    return function(graph, weight=weight, **arguments)


def _detect(
    detector: Callable[..., Any], graph: Any, weights: _Weights, start: Any, options: dict[str, Any]
) -> Any:
    if "weight" in options or "initial" in options:
        raise TypeError("In igraph's spelling, the keywords are weights and initial_membership.")
    return _call(detector, graph, weights, initial=start, **options)


def find_communities(
    graph: Any, weights: _Weights = _LEFT_OUT, *, initial_membership: Any = None, **options: Any
) -> "VertexClustering":
    """Find communities at the scale that the graph itself supports.

    The clustering has `.description_length`.
    The options are those of `nx_commscores.find_communities`.
    """
    return _detect(_choosing.find_communities, graph, weights, initial_membership, options)


def community_report(
    graph: Any,
    membership: Any = None,
    weights: _Weights = _LEFT_OUT,
    *,
    initial_membership: Any = None,
    **options: Any,
) -> _report.CommunityReport:
    """Find communities, or take yours, and tell how far to trust them.

    The report's `communities` is a `VertexClustering`.
    The options are those of `nx_commscores.community_report`.
    """
    options["communities"] = membership
    return _detect(_report.community_report, graph, weights, initial_membership, options)


def community_hierarchy(
    graph: Any, weights: _Weights = _LEFT_OUT, *, max_size: int, **options: Any
) -> "list[VertexClustering]":
    """Find nested partitions, coarsest first.

    It gives a `VertexClustering` for each level.
    The options are those of `nx_commscores.community_hierarchy`.
    """
    return _call(_choosing.community_hierarchy, graph, weights, max_size=max_size, **options)


def leiden_communities(
    graph: Any, weights: _Weights = _LEFT_OUT, *, initial_membership: Any = None, **options: Any
) -> "VertexClustering":
    """Run Leiden, which rewards more edges inside communities than chance would give.

    The clustering has `.quality`. The options are those of `nx_commscores.leiden_communities`.
    """
    return _detect(_modularity.leiden_communities, graph, weights, initial_membership, options)


def louvain_communities(
    graph: Any, weights: _Weights = _LEFT_OUT, *, initial_membership: Any = None, **options: Any
) -> "VertexClustering":
    """Run Louvain, which rewards more edges inside communities than chance would give.

    The clustering has `.quality`. The options are those of `nx_commscores.louvain_communities`.
    """
    return _detect(_modularity.louvain_communities, graph, weights, initial_membership, options)


def custom_communities(
    graph: Any,
    value: Callable[[float, float, float], float],
    weights: _Weights = _LEFT_OUT,
    *,
    initial_membership: Any = None,
    **options: Any,
) -> "VertexClustering":
    """Find the communities that your own function rewards most.

    The clustering has `.quality`. The options are those of `nx_commscores.custom_communities`.
    """
    options["value"] = value
    return _detect(_custom.custom_communities, graph, weights, initial_membership, options)


def ceil_communities(
    graph: Any, weights: _Weights = _LEFT_OUT, *, initial_membership: Any = None, **options: Any
) -> "VertexClustering":
    """Maximise CEIL, which rewards dense communities that keep their edges inside.

    The clustering has `.ceil`. The options are those of `nx_commscores.ceil_communities`.
    """
    return _detect(_detection.ceil_communities, graph, weights, initial_membership, options)


def weighted_modularity_communities(
    graph: Any, weights: _Weights = _LEFT_OUT, *, initial_membership: Any = None, **options: Any
) -> "VertexClustering":
    """Maximise weighted modularity, which rewards modularity more where a community is dense.

    The clustering has `.weighted_modularity`.
    The options are those of `nx_commscores.weighted_modularity_communities`.
    """
    return _detect(
        _detection.weighted_modularity_communities, graph, weights, initial_membership, options
    )


def inclusion_communities(
    graph: Any, weights: _Weights = _LEFT_OUT, *, initial_membership: Any = None, **options: Any
) -> "VertexClustering":
    """Maximise inclusion, which rewards a node's edges inside and its non-edges outside.

    The clustering has `.inclusion`. The options are those of `nx_commscores.inclusion_communities`.
    """
    return _detect(_detection.inclusion_communities, graph, weights, initial_membership, options)


def max_perm(
    graph: Any, weights: _Weights = _LEFT_OUT, *, initial_membership: Any = None, **options: Any
) -> "VertexClustering":
    """Run MaxPerm, which rewards nodes that are tightly knit inside and not pulled outside.

    The clustering has `.permanence`. The options are those of `nx_commscores.max_perm`.
    """
    return _detect(_detection.max_perm, graph, weights, initial_membership, options)


def description_length(graph: Any, membership: Any, weights: _Weights = _LEFT_OUT) -> float:
    """Return `nx_commscores.description_length`, given igraph's arguments."""
    return _call(_choosing.description_length, graph, weights, communities=membership)


def modularity(
    graph: Any,
    membership: Any,
    weights: _Weights = _LEFT_OUT,
    *,
    resolution: float = 1.0,
    metric: Literal["modularity", "signed"] = "modularity",
) -> float:
    """Return `nx_commscores.modularity`, given igraph's arguments."""
    options = {"resolution": resolution, "metric": metric}
    return _call(_quality.modularity, graph, weights, communities=membership, **options)


def ceil_score(graph: Any, membership: Any, weights: _Weights = _LEFT_OUT) -> float:
    """Return `nx_commscores.ceil_score`, given igraph's arguments."""
    return _call(_quality.ceil_score, graph, weights, communities=membership)


def weighted_modularity(
    graph: Any, membership: Any, weights: _Weights = _LEFT_OUT, *, resolution: float = 1.0
) -> float:
    """Return `nx_commscores.weighted_modularity`, given igraph's arguments."""
    score = _quality.weighted_modularity
    return _call(score, graph, weights, communities=membership, resolution=resolution)


def inclusion(graph: Any, membership: Any, weights: _Weights = _LEFT_OUT) -> float:
    """Return `nx_commscores.inclusion`, given igraph's arguments."""
    return _call(_quality.inclusion, graph, weights, communities=membership)


def node_inclusion(graph: Any, membership: Any, weights: _Weights = _LEFT_OUT) -> list[float]:
    """Return `nx_commscores.node_inclusion`, given igraph's arguments."""
    return _call(_quality.node_inclusion, graph, weights, communities=membership)


def permanence(graph: Any, membership: Any, weights: _Weights = _LEFT_OUT) -> float:
    """Return `nx_commscores.permanence`, given igraph's arguments."""
    return _call(_quality.permanence, graph, weights, communities=membership)


def node_permanence(graph: Any, membership: Any, weights: _Weights = _LEFT_OUT) -> list[float]:
    """Return `nx_commscores.node_permanence`, given igraph's arguments."""
    return _call(_quality.node_permanence, graph, weights, communities=membership)
