"""What reading a graph yields, whichever library it came from."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ..._core.arcs import Arcs, arcs_from_edges
from ..._core.graph import Floats, Indices
from ..graphs.weights import Integers, WeightReport, Weights


@dataclass(frozen=True)
class Snapshot:
    library: Literal["networkx", "igraph", "scipy", "numpy", "pandas", "polars"]
    arcs: Arcs
    nodes: Sequence[Hashable]  # a range if they are the integers from 0, in order
    multigraph: bool
    weight: Hashable | None
    report: WeightReport
    igraph: Any = None  # the graph, which its clusterings must refer to
    igraph_weights: Floats | None = None  # in its edge order
    owns_igraph: bool = False  # a private copy, which results must not expose
    integers: Integers | None = None  # the arcs' weights, if floats cannot hold them
    asymmetry: str | None = None  # why a matrix was read as directed
    id_type: Any = None  # of the frame's ids, if an answer must have it too

    @property
    def is_bare_matrix(self) -> bool:
        return self.library in ("scipy", "numpy")


def place_edges(
    n_nodes: int, ends: Indices, weights: Weights, directed: bool
) -> tuple[Arcs, Integers | None]:
    """The arcs of a list of edges and, in their order, the weights that must stay integers."""
    arcs = arcs_from_edges(n_nodes, ends, weights.floats, directed)
    if weights.integers is None:
        return arcs, None
    numbered: Any = arcs_from_edges(n_nodes, ends, np.arange(len(ends), dtype=float), directed)
    return arcs, weights.integers[numbered.weights.astype(np.int64)]
