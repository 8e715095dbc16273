"""Stand in for leidenalg, with its three common partition types. This module needs igraph.

Write `from nx_commscores.compat import leidenalg` in place of `import leidenalg`.
"""

import sys as _sys
from typing import Any

import numpy as np

from .._calls.options import make_rng as _make_rng
from .._compat.leiden import name_partition_type as _name_partition_type
from .._compat.leiden import run_as_leidenalg as _run
from .._compat.partitions import (
    CPMVertexPartition,
    ModularityVertexPartition,
    RBConfigurationVertexPartition,
)
from .._core.labels import count_labels as _count_labels
from .._core.labels import renumber as _renumber

__all__ = [
    "CPMVertexPartition",
    "ModularityVertexPartition",
    "Optimiser",
    "RBConfigurationVertexPartition",
    "find_partition",
]


def find_partition(
    graph: Any,
    partition_type: type,
    initial_membership: Any = None,
    weights: Any = None,
    n_iterations: int = 2,
    max_comm_size: int = 0,
    seed: Any = None,
    **kwargs: Any,
) -> Any:
    """Find communities by the Leiden algorithm.

    Parameters
    ----------
    graph : igraph.Graph
        The graph may be directed. Loops and parallel edges count.
    partition_type : class
        `ModularityVertexPartition`, `RBConfigurationVertexPartition` or `CPMVertexPartition`.
        leidenalg's own classes of these names will do too.
    initial_membership : a label per vertex, optional
        The partition to start from.
    weights : str or a value per edge, optional
        The edge weights.
    n_iterations : int
        The number of passes. A negative number goes on until two in a row gain nothing.
    max_comm_size : int
        No community has more vertices, or a higher sum of `node_sizes`. 0 sets no limit.
    seed : int, optional
        The seed. By default it is drawn from Python's `random` module.
    **kwargs
        Further arguments of the partition type, such as `resolution_parameter` and `node_sizes`.

    Returns
    -------
    a partition of that type
        An `igraph.VertexClustering` with a method `quality()`. The largest community comes first.

    Examples
    --------
    >>> import igraph
    >>> from nx_commscores.compat import leidenalg
    >>> g = igraph.Graph.Famous("Zachary")
    >>> found = leidenalg.find_partition(g, leidenalg.ModularityVertexPartition, seed=0)
    >>> found.sizes(), round(found.quality(), 4)
    ([12, 11, 6, 5], 0.4198)
    """
    ours = globals()[_name_partition_type(partition_type)]
    partition = ours(graph, initial_membership, weights, **kwargs)
    _improve(partition, n_iterations=n_iterations, max_comm_size=max_comm_size, seed=seed)
    return partition


class Optimiser:
    """An Optimiser improves a partition in place. Its only setting is `max_comm_size`.

    Examples
    --------
    >>> import igraph
    >>> from nx_commscores.compat import leidenalg
    >>> partition = leidenalg.ModularityVertexPartition(igraph.Graph.Full(3) * 2)
    >>> round(leidenalg.Optimiser().optimise_partition(partition), 2), partition.membership
    (0.67, [0, 0, 0, 1, 1, 1])
    """

    def __init__(self) -> None:
        self.max_comm_size = 0
        self._rng: Any = None

    def __setattr__(self, name: str, value: Any) -> None:
        if name not in ("max_comm_size", "_rng"):
            raise NotImplementedError(
                f"This Optimiser cannot honour {name}. Its only setting is max_comm_size."
            )
        super().__setattr__(name, value)

    def set_rng_seed(self, value: int) -> None:
        """Seed the searches that follow."""
        self._rng = _make_rng(value)

    def optimise_partition(
        self, partition: Any, n_iterations: int = 2, is_membership_fixed: Any = None
    ) -> float:
        """Run Leiden from a partition, and return the gain. Fixed vertices keep their labels."""
        return self._improve(partition, is_membership_fixed, n_iterations=n_iterations)

    def move_nodes(self, partition: Any, is_membership_fixed: Any = None) -> float:
        """Move single vertices while that pays, and return the gain."""
        return self._improve(partition, is_membership_fixed, only_moves=True)

    def _improve(self, partition: Any, fixed: Any, **options: Any) -> float:
        if not hasattr(partition, "_given"):
            raise TypeError("This Optimiser takes only the partitions of its own module.")
        before = partition.quality()
        _improve(partition, fixed, max_comm_size=self.max_comm_size, seed=self._rng, **options)
        return partition.quality() - before


def _improve(partition: Any, fixed: Any = None, **options: Any) -> None:
    given, start = partition._given, partition._labels
    is_fixed = None
    if fixed is not None:
        is_fixed = np.array(given.node_values(fixed, "is_membership_fixed"), np.bool_)
    is_needed = is_fixed is not None or not np.array_equal(start, np.arange(len(start)))
    initial = start if is_needed else None
    found = _run(given, partition._method, initial_membership=initial, fixed=is_fixed, **options)
    found = _renumber(found, largest_first=True)
    if is_fixed is not None:
        numbers = np.full(_count_labels(found), -1)
        numbers[found[is_fixed]] = start[is_fixed]
        free = np.setdiff1d(np.arange(len(numbers)), numbers)
        numbers[numbers < 0] = free[: np.count_nonzero(numbers < 0)]
        found = numbers.take(found)
    partition._set_labels(found)


VertexPartition = _sys.modules[__name__]  # leidenalg also has its types under this name.


class _Missing:
    """Take the place of a partition type that we lack, so that its use gets a clear error."""

    def __init__(self, *_: Any, **__: Any) -> None:
        _name_partition_type(type(self))


class RBERVertexPartition(_Missing): ...


class SignificanceVertexPartition(_Missing): ...


class SurpriseVertexPartition(_Missing): ...


def __getattr__(name: str) -> Any:
    advice = f"It has {', '.join(__all__)}. For time slices, use nx_commscores.track_communities."
    raise AttributeError(f"This stand-in for leidenalg has no {name}. {advice}")
