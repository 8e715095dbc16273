"""What reading a graph yields, whichever library it came from."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from .._core.arcs import Arcs
from .._core.graph import Floats
from .weights import WeightReport


@dataclass(frozen=True)
class Snapshot:
    library: Literal["networkx", "igraph", "scipy"]
    arcs: Arcs
    nodes: Sequence[Hashable]  # a range if they are the integers from 0, in order
    multigraph: bool
    weight: Hashable | None
    report: WeightReport
    igraph: Any = None  # the graph, which its clusterings must refer to
    igraph_weights: Floats | None = None  # in its edge order
    owns_igraph: bool = False  # a private copy, which results must not expose
