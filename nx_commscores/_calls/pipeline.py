"""Read a detector's arguments into a `Detection`, run it, and convert its labels to an answer."""

from collections.abc import Hashable, Iterator
from functools import partial
from typing import Any

import numpy as np

from .._convert.answers import as_partition
from .._convert.communities.arrays import read_nodes, read_partition
from .._convert.graphs.networks import require_undirected
from .._convert.graphs.on_cluster import is_on_cluster
from .._convert.graphs.reading import convert
from .._convert.graphs.weight_choice import choose_weight
from .._convert.prepared.input_graph import InputGraph
from .._convert.warn import warn
from .._core.detection import Detection
from .._core.graph import Flags, Indices, SimpleNetwork
from .._core.labels import NO_LABEL
from .._core.limits.constraints import check_feasible
from .._core.method import Method
from .._core.methods.modularity import Multilevel
from .._core.recombination import evolve
from . import sharded
from .detector_options import DetectorOptions, refuse_weights
from .limit_warnings import warn_about_limits
from .options import check_choice, check_count, draw_seed, make_thread_pool
from .task_runner import TaskRunner


def detect(G: Any, weight: Hashable | None, method: Method, options: DetectorOptions) -> Any:
    """Run a method with the shared options, and return a partition in the graph's own kind."""
    G, weight = choose_weight_for(method, G, weight)
    if is_on_cluster(G):
        return sharded.detect(G, weight, method, options)
    runner = TaskRunner(options.n_jobs, options.executor, options.progress)
    graph, detection = _make_detection(G, weight, method, options)
    work, runs = detection.network.links.n_arcs, range(detection.restarts)
    outcomes = runner.run(Detection.run_restart, detection, runs, work=work * len(runs), unit="run")
    if detection.recombines:
        breed_all = partial(
            runner.run, Detection.recombine, detection, work=work * len(runs), unit="child"
        )
        with runner.progress:
            # The runs stay in the choice, as a child that scores higher may miss `min_size`.
            outcomes = evolve(outcomes, breed_all, np.random.default_rng(detection.seed)) + outcomes
    with make_thread_pool(work, runner.n_jobs) as pool:
        best = detection.choose_best(outcomes, pool)
        labels = detection.pins.expand_labels(best)
        links, is_signed = detection.network.links, detection.problem.is_signed
        warn_about_limits(links, labels, detection.limits, is_connected=not is_signed)
        return as_partition(
            graph, labels, weight, lambda: {method.score_name: detection.score(best, pool)}
        )


def detect_levels(
    G: Any,
    weight: Hashable | None,
    method: Multilevel,
    options: DetectorOptions,
    last_only: bool = False,
) -> tuple[InputGraph, Iterator[Indices]]:
    """Check the arguments now, and search when the levels are iterated."""
    graph, detection = _make_detection(G, weight, method, options)
    pool = make_thread_pool(detection.network.links.n_arcs, options.n_jobs)

    def levels() -> Iterator[Indices]:
        with pool:
            run = detection.start_run(0, pool)
            yield from [method.search(run)] if last_only else method.levels(run)

    return graph, levels()


def evaluate(G: Any, weight: Hashable | None, method: Method, communities: Any) -> float:
    """Return a method's score for the caller's communities."""
    G, weight = choose_weight_for(method, G, weight)
    if is_on_cluster(G):
        return sharded.evaluate(G, weight, method, communities)
    graph, network = read_for_method(method, G, weight)
    labels = read_partition(graph.index, communities)
    with make_thread_pool(network.links.n_arcs) as pool:
        return method.evaluate(network, labels, pool)


def choose_weight_for(
    method: Method, G: Any, weight: Hashable | None
) -> tuple[Any, Hashable | None]:
    if not method.takes_weights:
        refuse_weights(method.score_name, weight)
    return choose_weight(
        G, weight, may_be_absent=method.follows_networkx, is_usable=method.takes_weights
    )


def read_for_method(
    method: Method, G: Any, weight: Hashable | None
) -> tuple[InputGraph, SimpleNetwork]:
    graph = convert(G, weight)
    is_signed = method.takes_negative and weight is not None and graph.report.signed
    if method.takes_negative and weight is not None and not graph.report.found and graph.n_edges:
        warn(
            "metric='signed' reads the signs from the weights, but the graph has none, so every "
            "edge is positive. Name the attribute or the column that holds them, with weight=."
        )
    if is_signed or not method.takes_directed:
        require_undirected(graph, weight)
    if method.follows_networkx:
        return graph, graph.network(weight, "count", loops=True, signed_ok=is_signed)
    return graph, graph.network(weight)


def _make_detection(
    G: Any, weight: Hashable | None, method: Method, options: DetectorOptions
) -> tuple[InputGraph, Detection]:
    check_choice("method", method.variant, method.variants)
    restarts, limits = check_count("restarts", options.restarts), options.read_limits(method)
    graph, network = read_for_method(method, G, weight)
    initial = fixed = None
    if options.initial is not None:
        initial = read_partition(graph.index, options.initial, may_leave_out=True)
        if options.fixed is not None:
            fixed = _read_fixed(graph, options.fixed, initial)
    detection = Detection(
        network, method, initial, fixed, limits, draw_seed(options.seed), restarts
    )
    check_feasible(detection.problem, limits)
    return graph, detection


def _read_fixed(graph: InputGraph, nodes: Any, initial: Indices) -> Flags:
    fixed = read_nodes(graph.index, nodes, "fixed")
    if (is_lost := fixed & (initial == NO_LABEL)).any():
        node = graph.index.labels[int(is_lost.argmax())]
        raise ValueError(f"Node {node!r} is fixed, but initial gives it no community to keep.")
    return fixed
