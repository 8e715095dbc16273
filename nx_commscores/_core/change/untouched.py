"""Find the communities that a change to the graph has not touched."""

from typing import Any

import numpy as np

from ..graph import Counts, Flags, Indices, SimpleNetwork, sparse_matrix
from ..labels import NO_LABEL, count_labels, rows_of


def find_untouched(
    old: SimpleNetwork, new: SimpleNetwork, places: Counts, labels: Indices
) -> Flags:
    """Return the new graph's nodes whose old community has the very same members and edges.

    `places` has each old node's number in the new graph or -1, and `labels` its old community.
    """
    # The nodes that have left come after the others, so that their edges count as changes.
    n = new.n_nodes + np.count_nonzero(places < 0)
    numbers = np.where(places < 0, new.n_nodes - 1 + np.cumsum(places < 0), places)

    def as_matrix(network: SimpleNetwork, numbers: Counts) -> Any:
        graph = network.links
        weights = graph.weights * network.unit if graph.weights.size else network.unit
        ends = numbers.take(rows_of(graph.indptr)), numbers.take(graph.indices)
        return sparse_matrix(weights, *ends, (int(n), int(n)))

    differences = as_matrix(old, numbers) != as_matrix(new, np.arange(new.n_nodes))
    has_changed = (np.diff(differences.indptr).take(numbers) > 0) | (places < 0)
    is_placed, is_untouched = labels != NO_LABEL, np.zeros(new.n_nodes, np.bool_)
    labels, places = labels[is_placed], places[is_placed]
    is_touched = np.bincount(labels, has_changed[is_placed], count_labels(labels)) > 0
    is_untouched[places[~is_touched.take(labels)]] = True
    return is_untouched
