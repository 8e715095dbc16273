"""Read a graph and its values as igraph and leidenalg take them."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from .._calls.detector_arguments import read_call
from .._calls.detector_options import DetectorOptions
from .._calls.igraph_spelling import resolve_weights
from .._calls.pipeline import run_call
from .._convert.graphs.networks import apply_rules
from .._convert.libraries import is_igraph
from .._convert.prepared.input_graph import InputGraph
from .._convert.rules import MODULARITY_RULES, Negative, Rules
from .._core.graph import Floats, Indices, SimpleNetwork
from .._core.method import Method

SIGNED_RULES = MODULARITY_RULES._replace(negative=Negative.KEPT)


class Given(NamedTuple):
    """Hold a converted graph, with the weights and the rules by which it is read."""

    graph: InputGraph
    weight: Hashable | None
    rules: Rules

    @property
    def network(self) -> SimpleNetwork:
        return apply_rules(*self)[1]

    @property
    def total_weight(self) -> float:
        network = self.network
        stored = network.links.strengths().sum() / 2 + network.loop_weights().sum()
        return float(stored * network.unit)

    def detect(self, method: Method, options: DetectorOptions) -> Indices:
        return run_call(read_call(*self, method, options), options).labels

    def node_values(self, values: Any, keyword: str) -> Any:
        """Return a list with a value for each vertex, given those or an attribute's name."""
        if isinstance(values, str):
            if self.graph.igraph is None or values not in self.graph.igraph.vs.attributes():
                raise KeyError(f"{keyword} is {values!r}, but no vertex has that attribute.")
            return self.graph.igraph.vs[values]
        values = list(values.membership if is_igraph(values, "Clustering") else values)
        if len(values) != len(self.graph):
            raise ValueError(f"{keyword} has {len(values)} values for {len(self.graph)} vertices.")
        return values

    def node_numbers(self, values: Any, keyword: str) -> Floats | None:
        """Return `node_values` as finite numbers, or None for None."""
        if values is None:
            return None
        numbers = np.array(self.node_values(values, keyword))
        if numbers.dtype.kind not in "biuf" or numbers.ndim != 1 or not np.isfinite(numbers).all():
            raise ValueError(f"{keyword} must be a finite number for each vertex.")
        return numbers.astype(np.float64)

    def node_labels(self, values: Any, keyword: str) -> Any:
        """Return `node_values` as an array of integers, or None for None."""
        numbers = self.node_numbers(values, keyword)
        if numbers is not None and (numbers % 1).any():
            raise ValueError(f"{keyword} must be an integer for each vertex.")
        return None if numbers is None else numbers.astype(np.int64)


def read_igraph_arguments(graph: Any, weights: Any, rules: Rules = MODULARITY_RULES) -> Given:
    """Read an igraph graph. As in igraph, it has no weights unless they are passed."""
    if not is_igraph(graph):
        raise TypeError(
            f"This function takes an igraph.Graph, as the original does, not a "
            f"{type(graph).__name__}. nx_commscores.leiden_communities takes any kind of graph."
        )
    if isinstance(weights, str) and weights not in graph.es.attributes():
        if graph.ecount():
            raise KeyError(f"weights is {weights!r}, but no edge has that attribute.")
        weights = None
    return Given(*resolve_weights(graph, weights, rules), rules)
