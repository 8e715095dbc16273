"""Catch this package's errors, or filter its warnings, by their kind.

Other bad arguments raise Python's `ValueError` or `TypeError`, or NetworkX's own errors.

Examples
--------
>>> import warnings
>>> with warnings.catch_warnings():
...     warnings.simplefilter("ignore", cs.exceptions.IgnoredWeightsWarning)
...     found = cs.ceil_communities(nx.karate_club_graph(), seed=0)
"""

import networkx as _nx
from networkx.algorithms.community import quality as _quality

__all__ = [
    "AmbiguousError",
    "BadWeightError",
    "CommunityWarning",
    "ConflictError",
    "ConvergenceWarning",
    "IgnoredWeightsWarning",
    "LimitWarning",
    "ListOfPartitionsError",
    "NeedsWholeGraphError",
    "NoCommunitiesWarning",
    "NoWeightsError",
    "NodeIdWarning",
    "NotAPartition",
    "SuspectWeightsWarning",
    "TimeWarning",
]


class NotAPartition(_quality.NotAPartition):  # type: ignore[misc]
    """The communities overlap, miss a node or name an unknown one, where a partition is needed.

    NetworkX's error of the same name catches it too.
    """

    def __init__(self, message: str) -> None:
        # NetworkX's own message prints the whole partition.
        _nx.NetworkXError.__init__(self, message)


class AmbiguousError(NotAPartition, ValueError, TypeError):
    """The communities can be read in two ways."""


class ListOfPartitionsError(NotAPartition, _nx.NodeNotFound, ValueError, TypeError):  # type: ignore[misc]
    """Several partitions were passed, such as a whole hierarchy, where one is needed."""


class BadWeightError(ValueError, TypeError):
    """An edge weight is of the wrong type, or out of range."""

    def __init__(self, fault: str, keyword: str = "weight") -> None:
        super().__init__(fault)
        self._keyword = keyword

    def __str__(self) -> str:
        return f"{super().__str__()} To leave the weights out, pass {self._keyword}=None."


class NoWeightsError(ValueError, TypeError):
    """Edge weights were asked of a method that has no form for them."""


class NeedsWholeGraphError(ValueError, TypeError):
    """A function or an option has no form for a graph on a Dask cluster."""


class ConflictError(ValueError):
    """Demands on some nodes, such as `together` and `apart`, contradict each other."""


class CommunityWarning(UserWarning):
    """Every warning of this package is of this class."""


class IgnoredWeightsWarning(CommunityWarning):
    """The graph has edge weights that the call does not use."""


class SuspectWeightsWarning(CommunityWarning):
    """The weights that were asked for are missing, or look like distances."""


class NodeIdWarning(CommunityWarning):
    """Node ids may not mean what was intended, as when two differ only in letter case."""


class TimeWarning(CommunityWarning):
    """Times give snapshots that are too small to have communities, or have no clear order."""


class LimitWarning(CommunityWarning):
    """A count or a size limit could not be met as it was meant."""


class NoCommunitiesWarning(CommunityWarning):
    """The snapshots show no communities beyond chance."""


class ConvergenceWarning(CommunityWarning):
    """A search was stopped before it had settled."""
