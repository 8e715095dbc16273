"""Find and score communities in NetworkX and igraph graphs, matrices and data frames.

A community is a group of nodes with more edges among themselves than to the rest. A partition puts
each node in exactly one community. Start with `community_report`, which finds communities and tells
you how far to trust them. Then go by what you want to do:

    Get just the communities        find_communities
    Choose the method yourself      leiden_communities, compare_methods
    Allow overlap or nesting        overlapping_communities, community_hierarchy
    Search around one node          local_community
    Follow a graph that changes     update_communities, track_communities
    Score or describe communities   modularity, community_table, node_table
    Compare with known groups       compare_partitions
    Convert once, for many calls    prepare

A graph may be a NetworkX or igraph graph, a square SciPy or NumPy matrix, or a pandas or Polars
frame with the columns `source` and `target`. Answers come in a form that suits it. Where a function
asks for communities, pass a detector's result, a list of sets of nodes, or a label for each node.

The module `plot` draws communities, `igraph` has the detectors in igraph's spelling, and
`exceptions` has the errors and warnings. The examples in all docstrings assume the two imports
below.

Examples
--------
>>> import networkx as nx
>>> import nx_commscores as cs
>>> report = cs.community_report(nx.barbell_graph(5, 0), seed=1)
>>> report.communities
[{0, 1, 2, 3, 4}, {5, 6, 7, 8, 9}]
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from . import exceptions as exceptions
from ._api.agreement import compare_partitions, matched_f1
from ._api.change import community_events, track_communities, update_communities
from ._api.choosing import community_hierarchy, description_length, find_communities
from ._api.comparison import compare_methods
from ._api.conversion import prepare, to_labels, to_sets
from ._api.custom import custom_communities
from ._api.detection import (
    ceil_communities,
    inclusion_communities,
    max_perm,
    weighted_modularity_communities,
)
from ._api.local import (
    SweepCurve,
    local_communities,
    local_community,
    local_community_batch,
    sweep_curve,
)
from ._api.modularity import leiden_communities, louvain_communities
from ._api.overlap import compare_covers, overlapping_communities
from ._api.perturbation import perturb_communities, perturb_partition, perturbation_z_scores
from ._api.quality import (
    ceil_score,
    inclusion,
    modularity,
    node_inclusion,
    node_permanence,
    permanence,
    weighted_modularity,
)
from ._api.set_scores import community_scores, rank_communities, running_goodness, split_connected
from ._api.stability import ConstantCommunities, constant_communities
from ._api.structure import (
    community_initiators,
    node_farness,
    permanence_assortativity,
    strengthen_communities,
)
from ._api.tables import community_table, hierarchy_table, node_table
from ._backend.own import publish as _publish
from ._calls.declarations import DETECTORS as _DETECTORS
from ._calls.declarations import SCORES as _SCORES
from ._convert.prepared.graph import PreparedGraph
from ._report.report import CommunityReport, community_report

__version__ = "0.4.0"
__all__ = [
    "CommunityReport",
    "ConstantCommunities",
    "PreparedGraph",
    "SweepCurve",
    "ceil_communities",
    "ceil_score",
    "community_events",
    "community_hierarchy",
    "community_initiators",
    "community_report",
    "community_scores",
    "community_table",
    "compare_covers",
    "compare_methods",
    "compare_partitions",
    "constant_communities",
    "custom_communities",
    "description_length",
    "find_communities",
    "hierarchy_table",
    "inclusion",
    "inclusion_communities",
    "leiden_communities",
    "local_communities",
    "local_community",
    "local_community_batch",
    "louvain_communities",
    "matched_f1",
    "max_perm",
    "modularity",
    "node_farness",
    "node_inclusion",
    "node_permanence",
    "node_table",
    "overlapping_communities",
    "permanence",
    "permanence_assortativity",
    "perturb_communities",
    "perturb_partition",
    "perturbation_z_scores",
    "prepare",
    "rank_communities",
    "running_goodness",
    "split_connected",
    "strengthen_communities",
    "sweep_curve",
    "to_labels",
    "to_sets",
    "track_communities",
    "update_communities",
    "weighted_modularity",
    "weighted_modularity_communities",
]

for _declared in (*_DETECTORS.values(), *_SCORES.values()):
    if _declared.in_networkx:
        _publish(_declared.function)

if TYPE_CHECKING:
    from . import compat as compat
    from . import igraph as igraph
    from . import plot as plot
else:

    def __getattr__(name: str) -> object:
        if name in ("compat", "igraph", "plot"):  # they need extras, which are slow to import
            return _import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
