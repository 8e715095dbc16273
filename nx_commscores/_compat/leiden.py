"""Run Leiden by the arguments of igraph or of leidenalg. scanpy passes on either kind."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from .._calls.detector_options import DetectorOptions
from .._calls.options import check_count, check_number
from .._convert.rules import MODULARITY_RULES
from .._core.graph import MAX_SIZE, Counts, Floats, Indices
from .._core.labels import singletons
from .._core.methods.potts import Potts
from .arguments import SIGNED_RULES, Given


def run_as_igraph(
    given: Given,
    seed: Any,
    *,
    objective_function: str = "CPM",
    resolution: float = 1.0,
    beta: float = 0.01,
    initial_membership: Any = None,
    n_iterations: int = 2,
    node_weights: Any = None,
    node_in_weights: Any = None,
) -> tuple[Indices, Potts]:
    """Return the labels for the arguments of `Graph.community_leiden`, and the method."""
    metric = str(objective_function).lower()
    if metric not in ("cpm", "modularity"):
        raise ValueError(
            f"objective_function must be 'CPM' or 'modularity', not {objective_function!r}."
        )
    if node_in_weights is not None and not given.graph.directed:
        raise ValueError("node_in_weights is for directed graphs. Pass only node_weights.")
    network = given.network
    mean_weight = network.unit * (
        abs(network.links.weights).mean() if network.links.weights.size else 1
    )
    method = Potts(
        metric=metric,
        resolution=check_number("resolution", resolution),
        theta=check_number("beta", beta, low=0) / mean_weight,
        outgoing=given.node_numbers(node_weights, "node_weights"),
        incoming=given.node_numbers(node_in_weights, "node_in_weights"),
    )
    start = given.node_labels(initial_membership, "initial_membership")
    return _search(given, method, n_iterations, DetectorOptions(seed, start)), method


def run_as_leidenalg(
    given: Given,
    method: Potts,
    *,
    initial_membership: Any = None,
    n_iterations: int = 2,
    max_comm_size: int = 0,
    seed: Any = None,
    fixed: Any = None,
    only_moves: bool = False,
) -> Indices:
    """Return the labels for the arguments of `leidenalg.find_partition`."""
    max_size = check_count("max_comm_size", max_comm_size, minimum=0) or None
    if max_size is not None and method.outgoing is not None:
        method = replace(method, members=_count_members(method.outgoing, max_size))
    start = given.node_labels(initial_membership, "initial_membership")
    options = DetectorOptions(seed, start, max_size=max_size, fixed=fixed)
    if only_moves:
        return given.detect(replace(method, passes=0), options)
    return _search(given, method, n_iterations, options)


def _search(given: Given, method: Potts, n_iterations: int, options: DetectorOptions) -> Indices:
    if passes := check_count("n_iterations", n_iterations, minimum=-MAX_SIZE):
        return given.detect(replace(method, passes=passes), options)
    if options.initial is None:
        return singletons(len(given.graph))
    return np.unique(options.initial, return_inverse=True)[1].astype(np.uint32)


def _count_members(sizes: Floats, max_size: int) -> Counts:
    """Return what each node counts towards the limit. One that is too large stays alone."""
    counted = np.minimum(sizes, max_size)
    if (sizes < 1).any() or (sizes % 1).any() or counted.sum() > MAX_SIZE:
        raise NotImplementedError(
            "With max_comm_size, node_sizes must be whole numbers from 1, which add up to at most "
            f"{MAX_SIZE:,}. Rescale and round both, and the resolution to match."
        )
    return counted.astype(np.int64)


def _modularity(given: Given) -> Potts:
    return Potts()


def _configuration(given: Given, resolution_parameter: float = 1.0) -> Potts:
    return Potts(resolution=check_number("resolution_parameter", resolution_parameter))


def _constant_potts(
    given: Given,
    node_sizes: Any = None,
    resolution_parameter: float = 1.0,
    correct_self_loops: bool | None = None,  # It adds a constant to the quality, and no more.
) -> Potts:
    sizes = given.node_numbers(node_sizes, "node_sizes")
    return replace(_configuration(given, resolution_parameter), metric="cpm", outgoing=sizes)


# By leidenalg's name: how the graph is read, and the method for the further arguments.
PARTITION_TYPES: dict[str, tuple[Any, Callable[..., Potts]]] = {
    "ModularityVertexPartition": (MODULARITY_RULES, _modularity),
    "RBConfigurationVertexPartition": (MODULARITY_RULES, _configuration),
    "CPMVertexPartition": (SIGNED_RULES, _constant_potts),
}


def name_partition_type(partition_type: Any) -> str:
    """Return the name of one of our partition types, or of leidenalg's own of that name."""
    name = getattr(partition_type, "__name__", None)
    if not isinstance(partition_type, type) or not str(name).endswith("VertexPartition"):
        raise TypeError(
            f"partition_type must be a class such as ModularityVertexPartition, not "
            f"{partition_type!r}."
        )
    if name not in PARTITION_TYPES:
        raise NotImplementedError(
            f"nx_commscores has no {name}. It has {', '.join(PARTITION_TYPES)}."
        )
    if not partition_type.__module__.startswith(("leidenalg.", "nx_commscores.")):
        raise NotImplementedError(f"A subclass of {name} cannot change the compiled search.")
    return name
