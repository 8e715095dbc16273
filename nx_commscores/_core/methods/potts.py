"""Run Leiden with weights on the nodes, as igraph and leidenalg offer it."""

from dataclasses import dataclass

import numpy as np

from ..graph import Counts, Floats, Indices, SimpleNetwork
from ..runtime.threads import ThreadPool
from ..totals import Problem, make_level
from .modularity import Leiden, ModularityValue, modularity_problem


@dataclass(frozen=True, kw_only=True)
class Potts(Leiden):
    """Maximise the inside weight, less the resolution for each pair of nodes times their weights.

    Left out, a node's weight is 1 for CPM and its strength for modularity, which also divides the
    resolution by the sum of all of them. Any of these numbers may be negative.
    """

    may_disconnect = True  # Leiden does not split communities if there are negative weights.

    outgoing: Floats | None = None  # the nodes' weights
    incoming: Floats | None = None  # those at the heads of arcs, if they differ
    members: Counts | None = None  # what each node counts towards `max_size`

    @property
    def is_connected(self) -> bool:
        return self.resolution >= 0

    def problem(self, network: SimpleNetwork) -> Problem:
        outgoing, incoming, divisor = self._node_weights(network)
        if self.metric == "modularity":
            if outgoing.sum() < 0:
                raise ValueError("The nodes' weights add up to less than 0, so use CPM.")
            divisor *= float(outgoing.sum()) or 1.0
        divisor *= 1 if network.directed else 2
        level = make_level(network.links, incoming, outgoing, inside=network.loop_weights())
        if self.members is not None:
            level.nodes["members"] = self.members
        is_signed = (
            min(network.links.lightest(), outgoing.min(initial=0), incoming.min(initial=0)) < 0
        )
        objective = ModularityValue(divisor, self.resolution)
        return Problem(objective, level, scale=network.unit / divisor, is_signed=is_signed)

    def evaluate(self, network: SimpleNetwork, labels: Indices, pool: ThreadPool) -> float:
        return self.problem(network).score(labels, pool)  # Its scale has the unit in it already.

    def _node_weights(self, network: SimpleNetwork) -> tuple[Floats, Floats, float]:
        """Return both kinds of weight, and the divisor that brings their product into `unit`s."""
        outgoing = incoming = np.ones(network.n_nodes)
        divisor = network.unit
        if self.outgoing is not None:
            outgoing = incoming = self.outgoing
        elif self.metric == "modularity":
            halves, factor = modularity_problem(network, 1.0).level.nodes, 2 - network.directed
            outgoing, incoming, divisor = factor * halves["volume"], factor * halves["size"], 1.0
        if self.incoming is not None:
            incoming, divisor = self.incoming, network.unit
        return outgoing, incoming, divisor
