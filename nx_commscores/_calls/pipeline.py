"""Read a detector's arguments into a `Detection`, run it, and convert its labels to an answer."""

from collections.abc import Hashable, Iterator
from typing import Any

from .._convert.communities.arrays import read_partition
from .._convert.graphs.networks import apply_rules
from .._convert.graphs.weight_choice import resolve_weight
from .._convert.libraries import is_on_cluster
from .._convert.prepared.input_graph import InputGraph
from .._convert.rules import RULES, Rules
from .._core.detection import Detected
from .._core.graph import Indices
from .._core.method import Method
from .._core.methods.modularity import Multilevel
from . import sharded
from .detector_arguments import Call, naming_nodes, read_call
from .detector_options import DetectorOptions
from .limit_warnings import warn_about_limits
from .options import make_thread_pool


def detect(
    G: Any, weight: Hashable | None, rules: Rules, method: Method, options: DetectorOptions
) -> Any:
    """Run a method with the shared options, and return a partition in the graph's own kind."""
    G, weight = resolve_weight(G, weight, rules)
    if is_on_cluster(G):
        return sharded.detect(G, weight, rules, method, options)
    call = read_call(G, weight, rules, method, options)
    return call.answer(run_call(call, options).labels, weight, options.n_jobs)


def run_call(call: Call, options: DetectorOptions) -> Detected:
    """Run a call's detection, and warn of any limit that it misses."""
    graph, order, detection = call
    links = detection.network.links
    with naming_nodes(graph, order), options.make_pool(links.n_arcs) as pool:
        found = detection.run(pool)
    is_connected = not detection.problem.is_signed
    warn_about_limits(links, found.labels, detection.limits, is_connected=is_connected)
    return found


def detect_levels(
    G: Any,
    weight: Hashable | None,
    method: Multilevel,
    options: DetectorOptions,
    last_only: bool = False,
) -> tuple[InputGraph, Iterator[Indices]]:
    """Check the arguments now, and search when the levels are iterated."""
    graph, _, detection = read_call(G, weight, RULES["louvain_communities"], method, options)
    pool = make_thread_pool(detection.network.links.n_arcs, options.n_jobs)

    def levels() -> Iterator[Indices]:
        with pool:
            run = detection.start_run(0, pool)
            yield from [method.search(run)] if last_only else method.levels(run)

    return graph, levels()


def evaluate(
    G: Any, weight: Hashable | None, rules: Rules, method: Method, communities: Any
) -> float:
    """Return a method's score for the caller's communities."""
    G, weight = resolve_weight(G, weight, rules)
    if is_on_cluster(G):
        return sharded.evaluate(G, weight, rules, method, communities)
    graph, network = apply_rules(G, weight, rules)
    labels = read_partition(graph.index, communities)
    with make_thread_pool(network.links.n_arcs) as pool:
        return method.evaluate(network, labels, pool)
