"""Offer the package in igraph's spelling, and four of igraph's own methods on its core.

`community_leiden`, `community_multilevel`, `community_fastgreedy` and
`community_label_propagation` take the arguments of the methods of `igraph.Graph`.

The others are the functions of the same names in `nx_commscores`, with `weights=` (an edge
attribute's name, or a value per edge) for `weight=`, and `initial_membership=` for `initial=`.
Every other function of the package takes an `igraph.Graph` as it is.

Without a seed, a search draws one from igraph's generator. So `random.seed` and
`igraph.set_random_number_generator` repeat a run, as they do for igraph.

Examples
--------
>>> import igraph
>>> from nx_commscores.igraph import max_perm
>>> clustering = max_perm(igraph.Graph.Full(4) + igraph.Graph.Full(3))
>>> clustering.membership, clustering.permanence
([0, 0, 0, 0, 1, 1, 1], 1.0)
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from . import community_hierarchy as _hierarchy
from . import community_report as _report
from . import overlapping_communities as _overlap
from . import update_communities as _update
from ._calls.declarations import DETECTORS as _DETECTORS
from ._calls.declarations import SCORES as _SCORES
from ._calls.igraph_spelling import in_igraph_spelling as _respell
from ._compat.igraph_methods import (
    community_fastgreedy,
    community_label_propagation,
    community_leiden,
    community_multilevel,
)
from ._compat.igraph_results import as_cover as _as_cover
from ._compat.igraph_results import as_labelled_clustering as _as_labelled_clustering
from ._compat.igraph_results import track_communities
from ._convert.libraries import import_extra as _import_extra

_import_extra("igraph", "igraph")

_FUNCTIONS: list[Callable[..., Any]] = [
    community_fastgreedy,
    community_label_propagation,
    community_leiden,
    community_multilevel,
    track_communities,
    _respell(
        _update,
        "The result is a `VertexClustering`. Labels that are integers from 0 stay the numbers of "
        "its clusters, of which some may be empty. Its `labels` has the label of each cluster.",
        answer=_as_labelled_clustering,
    ),
    _respell(_overlap, "The result is a `VertexCover`.", answer=_as_cover),
    # A report reads the graph later, when the caller may have changed it.
    _respell(_report, "The report's `communities` is a `VertexClustering`.", keeps_graph=True),
    _respell(_hierarchy, "Each level is a `VertexClustering`."),
    *(_respell(declared.function) for declared in _SCORES.values()),
    *(
        _respell(
            declared.function,
            f"The `VertexClustering` has its score in `.{declared.score_name}`.",
        )
        for declared in _DETECTORS.values()
    ),
]
globals().update({function.__name__: function for function in _FUNCTIONS})
__all__ = sorted(function.__name__ for function in _FUNCTIONS)

if TYPE_CHECKING:
    from igraph import VertexClustering, VertexCover

    from . import CommunityReport
    from ._calls.result_types import IgraphDetector, IgraphScore

    community_report: Callable[..., CommunityReport]
    community_hierarchy: Callable[..., list[VertexClustering]]
    update_communities: Callable[..., VertexClustering]
    overlapping_communities: Callable[..., VertexCover]
    find_communities: IgraphDetector
    leiden_communities: IgraphDetector
    louvain_communities: IgraphDetector
    custom_communities: Callable[..., VertexClustering]
    ceil_communities: IgraphDetector
    weighted_modularity_communities: IgraphDetector
    inclusion_communities: IgraphDetector
    max_perm: IgraphDetector
    description_length: IgraphScore[float]
    modularity: IgraphScore[float]
    ceil_score: IgraphScore[float]
    weighted_modularity: IgraphScore[float]
    inclusion: IgraphScore[float]
    permanence: IgraphScore[float]
    node_inclusion: IgraphScore[list[float]]
    node_permanence: IgraphScore[list[float]]

    def __getattr__(name: str) -> Callable[..., Any]:
        """Let type checkers accept a declared function that is not listed above."""
