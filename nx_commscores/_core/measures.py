"""The quality of a partition, by the same formulas that the searches use."""

from collections.abc import Callable

from .graph import Floats, Indices, Network
from .methods.ceil import ceil_problem
from .methods.inclusion import inclusion_problem
from .methods.permanence.state import make_state
from .methods.weighted_modularity import weighted_modularity_problem
from .runtime.threads import Team

Measure = Callable[[Network, Indices, Team], float]


# Each name is also the attribute that carries the score on an igraph result.
def ceil(network: Network, labels: Indices, team: Team) -> float:
    return ceil_problem(network).score(labels, team)


def weighted_modularity(network: Network, labels: Indices, team: Team) -> float:
    return weighted_modularity_problem(network).score(labels, team)


def inclusion(network: Network, labels: Indices, team: Team) -> float:
    return inclusion_problem(network).score(labels, team)


def permanence(network: Network, labels: Indices, team: Team) -> float:
    return make_state(network.links, labels, team).score()


def permanence_by_node(network: Network, labels: Indices, team: Team) -> Floats:
    return make_state(network.links, labels, team).by_node()
