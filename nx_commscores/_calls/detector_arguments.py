"""Read a detector's graph and demands into a `Detection`."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from .. import exceptions
from .._convert.answers import as_partition
from .._convert.communities.arrays import read_nodes, read_partition
from .._convert.communities.groups import read_groups
from .._convert.graphs.networks import apply_rules, order_nodes
from .._convert.prepared.input_graph import InputGraph
from .._convert.prepared.node_order import NodeOrder
from .._convert.rules import Rules
from .._core.detection import Detection
from .._core.graph import Indices
from .._core.labels import NO_LABEL, renumber
from .._core.limits.barriers import contract_groups
from .._core.limits.constraints import ConflictError
from .._core.limits.feasibility import check_feasible
from .._core.limits.pinning import make_pins
from .._core.method import Method
from .detector_options import DetectorOptions
from .options import check_choice, check_count, draw_seed, make_thread_pool
from .phrases import join_words

_NAMED = 8  # nodes in an error


class Call(NamedTuple):
    """Hold a detector's arguments in arrays. The detection has the nodes in `order`."""

    graph: InputGraph
    order: NodeOrder
    detection: Detection

    def answer(self, labels: Indices, weight: Hashable | None, n_jobs: int | None) -> Any:
        """Return labels of the search in the graph's own kind, the largest community first."""
        labels = renumber(labels, largest_first=True)  # The search's order breaks ties.
        network, method = self.detection.network, self.detection.method

        def scores() -> dict[str, float]:
            with make_thread_pool(network.links.n_arcs, n_jobs) as pool:
                return {method.score_name: method.evaluate(network, labels, pool)}

        return as_partition(self.graph, self.order.restore(labels), weight, scores, keep_order=True)


def read_call(
    G: Any, weight: Hashable | None, rules: Rules, method: Method, options: DetectorOptions
) -> Call:
    """Read the arguments of a call whose weight is resolved."""
    check_choice("method", method.variant, method.variants)
    restarts, limits = check_count("restarts", options.restarts), options.read_limits(method)
    graph, network = apply_rules(G, weight, rules)
    order, network = order_nodes(graph, network, weight, rules)
    initial = fixed_labels = None
    if options.initial is not None:
        initial = order.sort(_read_initial(graph, options.initial))
        if rules.sorts_nodes:  # The numbers of its communities must not matter either.
            is_placed = initial != NO_LABEL
            initial[is_placed] = renumber(initial[is_placed], largest_first=False)
    together = read_groups(graph.index, order, options.together, "together")
    apart = read_groups(graph.index, order, options.apart, "apart")
    with naming_nodes(graph, order):
        if initial is not None and options.fixed is not None:
            fixed_labels = _read_fixed(graph, order, options.fixed, initial)
        pins = make_pins(len(graph), fixed_labels, together)
        apart, seed = contract_groups(apart, pins), draw_seed(options.seed)
        detection = Detection(network, method, initial, pins, apart, limits, seed, restarts)
        check_feasible(detection.problem, limits, pins, apart)
    return Call(graph, order, detection)


@contextmanager
def naming_nodes(graph: InputGraph, order: NodeOrder) -> Iterator[None]:
    """Put the names of the nodes into the error for a conflict between demands."""
    try:
        yield
    except ConflictError as error:
        nodes, names = order.nodes.take(error.nodes), graph.index.labels
        words = [repr(names[node]) for node in nodes[:_NAMED].tolist()]
        words += [f"{len(nodes) - _NAMED:,} more"] * (len(nodes) > _NAMED)
        message = error.message.replace("{nodes}", join_words(words, "and"))
        raise exceptions.ConflictError(message) from None


def _read_initial(graph: InputGraph, initial: Any) -> Indices:
    try:
        return read_partition(graph.index, initial, may_leave_out=True)
    except exceptions.NotAPartition as error:
        error.add_note("That is in initial. If the graph has lost nodes, use update_communities.")
        raise


def _read_fixed(graph: InputGraph, order: NodeOrder, nodes: Any, initial: Indices) -> Indices:
    """Return the label of each fixed node, and NO_LABEL for the others."""
    fixed = order.sort(read_nodes(graph.index, nodes, "fixed"))
    if len(lost := np.flatnonzero(fixed & (initial == NO_LABEL))):
        message = "Node {nodes} is fixed, but initial gives it no community to keep."
        raise ConflictError(message, lost[:1])
    return np.where(fixed, initial, NO_LABEL)
