"""Read a detector's graph and demands into a `Detection`."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from .. import exceptions
from .._convert.answers import as_partition
from .._convert.communities.arrays import read_nodes, read_partition
from .._convert.communities.groups import read_groups
from .._convert.graphs.full_matrices import warn_if_distances
from .._convert.graphs.networks import require_undirected, to_network
from .._convert.graphs.node_order import NodeOrder, given_order
from .._convert.graphs.reading import convert
from .._convert.graphs.weight_choice import choose_weight
from .._convert.prepared.input_graph import InputGraph
from .._convert.warn import warn
from .._core.detection import Detection
from .._core.graph import Indices, SimpleNetwork
from .._core.labels import NO_LABEL, renumber
from .._core.limits.barriers import contract_groups
from .._core.limits.conflict import ConflictError
from .._core.limits.feasibility import check_feasible
from .._core.limits.pinning import make_pins
from .._core.method import Method
from ..exceptions import SuspectWeightsWarning
from .detector_options import DetectorOptions, refuse_weights
from .options import check_choice, check_count, draw_seed, make_thread_pool
from .phrases import join_words

_NAMED = 8  # nodes in an error


class Call(NamedTuple):
    """It holds a detector's arguments in arrays. The detection has the nodes in `order`."""

    graph: InputGraph
    order: NodeOrder
    detection: Detection

    def answer(self, labels: Indices, weight: Hashable | None, n_jobs: int | None) -> Any:
        """Return labels of the search in the graph's own kind. They keep their numbers."""
        network, method = self.detection.network, self.detection.method

        def scores() -> dict[str, float]:
            with make_thread_pool(network.links.n_arcs, n_jobs) as pool:
                return {method.score_name: method.evaluate(network, labels, pool)}

        return as_partition(self.graph, self.order.restore(labels), weight, scores, keep_order=True)


def read_call(G: Any, weight: Hashable | None, method: Method, options: DetectorOptions) -> Call:
    check_choice("method", method.variant, method.variants)
    restarts, limits = check_count("restarts", options.restarts), options.read_limits(method)
    graph, network = read_for_method(method, G, weight)
    order = given_order(len(graph))
    if method.takes_any_graph:
        order, network = graph.order_by_name, graph.sorted_network(weight)
    initial = fixed_labels = None
    if options.initial is not None:
        initial = order.sort(read_partition(graph.index, options.initial, may_leave_out=True))
        if method.takes_any_graph:  # The numbers of its communities must not matter either.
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


def choose_weight_for(
    method: Method, G: Any, weight: Hashable | None
) -> tuple[Any, Hashable | None]:
    if not method.takes_weights:
        refuse_weights(method.score_name, weight)
    return choose_weight(
        G,
        weight,
        may_be_absent=method.follows_networkx,
        is_usable=method.takes_weights,
        reads_full_matrix=method.takes_any_graph,
    )


def read_for_method(
    method: Method, G: Any, weight: Hashable | None
) -> tuple[InputGraph, SimpleNetwork]:
    graph = convert(G, weight)
    if method.takes_any_graph:
        graph, network = to_network(graph, weight, "symmetrise", drop_negative=True)
        warn_if_distances(graph, network.links)
        return graph, network
    is_signed = method.takes_negative and weight is not None and graph.report.signed
    if method.takes_negative and weight is not None and not graph.report.found and graph.n_edges:
        warn(
            "metric='signed' reads the signs from the weights, but the graph has none, so every "
            "edge is positive. Name the attribute or the column that holds them, with weight=.",
            SuspectWeightsWarning,
        )
    if is_signed or not method.takes_directed:
        require_undirected(graph, weight)
    if method.follows_networkx:
        return graph, graph.network(weight, "count", loops=True, signed_ok=is_signed)
    return graph, graph.network(weight)


def _read_fixed(graph: InputGraph, order: NodeOrder, nodes: Any, initial: Indices) -> Indices:
    """Return the label of each fixed node, and NO_LABEL for the others."""
    fixed = order.sort(read_nodes(graph.index, nodes, "fixed"))
    if len(lost := np.flatnonzero(fixed & (initial == NO_LABEL))):
        message = "Node {nodes} is fixed, but initial gives it no community to keep."
        raise ConflictError(message, lost[:1])
    return np.where(fixed, initial, NO_LABEL)
