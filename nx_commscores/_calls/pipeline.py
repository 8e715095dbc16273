"""Read a detector's arguments into a `Detection`, run it, and convert its labels to an answer."""

from collections.abc import Hashable, Iterator
from functools import partial
from typing import Any

import numpy as np

from .._convert.communities.arrays import read_partition
from .._convert.graphs.networks import apply_rules
from .._convert.graphs.weight_choice import resolve_weight
from .._convert.libraries import is_on_cluster
from .._convert.prepared.input_graph import InputGraph
from .._convert.rules import RULES, Rules
from .._core.detection import Detection
from .._core.graph import Indices
from .._core.labels import renumber
from .._core.method import Method
from .._core.methods.modularity import Multilevel
from .._core.recombination import evolve
from .._core.run import Outcome
from . import sharded
from .call_pool import TaskRunner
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
    runner = TaskRunner(options.n_jobs, options.executor, options.progress)
    call = read_call(G, weight, rules, method, options)
    _, labels = run_call(call, runner)
    return call.answer(labels, weight, runner.n_jobs)


def run_call(call: Call, runner: TaskRunner) -> tuple[Method, Indices]:
    """Return the fitted method, and labels in the order of the search, the largest first."""
    graph, order, detection = call
    work = detection.network.links.n_arcs
    with naming_nodes(graph, order), runner.thread_pool(work) as pool:
        with runner.progress:
            fitted = detection.method.fit(detection, runner.resources(detection.seed, pool))
            # A method that was fitted has shared out its searches, and little is left to do.
            outcomes = [] if fitted is detection else [fitted.run_restart(0, pool)]
        outcomes, detection = outcomes or _run_restarts(detection, runner), fitted
        labels = detection.pins.expand_labels(detection.choose_best(outcomes, pool))
    links, is_signed = detection.network.links, detection.problem.is_signed
    warn_about_limits(links, labels, detection.limits, is_connected=not is_signed)
    return detection.method, renumber(labels, largest_first=True)


def _run_restarts(detection: Detection, runner: TaskRunner) -> list[Outcome]:
    run_all = partial(runner.run, work=detection.network.links.n_arcs * detection.restarts)
    outcomes = run_all(Detection.run_restart, detection, range(detection.restarts), unit="run")
    if not detection.recombines:
        return outcomes
    breed_all = partial(run_all, Detection.recombine, detection, unit="child")
    with runner.progress:
        # The runs stay in the choice, as a child that scores higher may miss `min_size`.
        return evolve(outcomes, breed_all, np.random.default_rng(detection.seed)) + outcomes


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
