"""Fast community detection and scoring for NetworkX, igraph and SciPy graphs."""

from _nx_commscores import OWN_FUNCTIONS as _OWN_FUNCTIONS

from ._api.detection import (
    ceil_communities,
    inclusion_communities,
    max_perm,
    weighted_modularity_communities,
)
from ._api.quality import (
    ceil_score,
    inclusion,
    node_inclusion,
    node_permanence,
    permanence,
    weighted_modularity,
)
from ._backend.own import publish as _publish
from ._convert.prepared import PreparedGraph, prepare

__version__ = "0.1.0"
__all__ = [
    "PreparedGraph",
    "ceil_communities",
    "ceil_score",
    "inclusion",
    "inclusion_communities",
    "max_perm",
    "node_inclusion",
    "node_permanence",
    "permanence",
    "prepare",
    "weighted_modularity",
    "weighted_modularity_communities",
]

for _name in _OWN_FUNCTIONS:
    _publish(globals()[_name])
