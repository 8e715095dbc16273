"""Say how each public function reads its input.

Conversion, errors, warnings and the table in docs/inputs.md all come from `RULES`. A detector or a
score adds its own entry, where it is declared.
"""

from enum import Enum
from typing import NamedTuple


class OwnWeights(Enum):
    """Say what becomes of a graph's weights when the argument `weight` is left out."""

    USED = "used"
    GUESSED = "used, even under a name such as `count`"
    IF_FULL = "used only in a full matrix"
    IF_NAMED = "not used"
    REFUSED = "not used, and cannot be named"
    NO_ARGUMENT = "there is no `weight`"
    NO_EDGES = "no edges are read"


class Negative(Enum):
    """Say what a negative weight is, in a call that uses weights."""

    REFUSED = "an error"
    NO_EDGE = "no edge"
    NO_EDGE_WITH_WARNING = "no edge, with a warning"
    KEPT = "kept"


class Direction(Enum):
    REFUSED = "an error"
    IGNORED = "ignored"
    KEPT = "kept"


class MinusOne(Enum):
    """Say what the label -1 means."""

    LABEL = "a label"
    NONE = "no community"
    NONE_UNLESS_SIGNS = "no community, unless the labels are -1 and 1"


class Rules(NamedTuple):
    """Describe one way to read a graph and its communities."""

    weights: OwnWeights
    negative: Negative = Negative.NO_EDGE
    direction: Direction = Direction.IGNORED
    counts_loops: bool = False  # and unweighted parallel edges, as NetworkX does
    minus_one: MinusOne = MinusOne.LABEL
    sorts_nodes: bool = False  # so that their order cannot change the answer
    keyword: str = "weight"  # as advice must spell it
    signed_direction: Direction = Direction.KEPT  # where negative weights are kept

    def for_scores(self) -> "Rules":
        """Return these rules without their refusals, so that any search's answer can be scored."""
        negative = Negative.NO_EDGE if self.negative is Negative.REFUSED else self.negative
        direction = Direction.IGNORED if self.direction is Direction.REFUSED else self.direction
        return self._replace(negative=negative, direction=direction)

    def with_signs(self) -> "Rules":
        """Return the rules for `metric="signed"`, which has no directed form."""
        direction = Direction.REFUSED if self.negative is Negative.REFUSED else Direction.IGNORED
        return self._replace(negative=Negative.KEPT, signed_direction=direction)

    def as_in_igraph(self) -> "Rules":
        """Return the rules for `nx_commscores.igraph` when `weights` is left out."""
        unasked = {OwnWeights.USED: OwnWeights.IF_NAMED, OwnWeights.GUESSED: OwnWeights.IF_FULL}
        return self._replace(weights=unasked.get(self.weights, self.weights))


DEFAULT_RULES = Rules(OwnWeights.IF_FULL, sorts_nodes=True)
MODULARITY_RULES = Rules(OwnWeights.USED, Negative.REFUSED, Direction.KEPT, counts_loops=True)
DIRECTED_RULES = Rules(OwnWeights.IF_NAMED, Negative.REFUSED, Direction.KEPT)
UNDIRECTED_RULES = Rules(OwnWeights.IF_NAMED, Negative.REFUSED, Direction.REFUSED)
PERMANENCE_RULES = Rules(OwnWeights.REFUSED, direction=Direction.REFUSED)
_DESCRIPTION = Rules(OwnWeights.IF_NAMED)
_COMPARISON = Rules(OwnWeights.NO_EDGES, minus_one=MinusOne.NONE_UNLESS_SIGNS)

_FUNCTIONS = [
    (DEFAULT_RULES, "community_hierarchy"),
    (DEFAULT_RULES._replace(weights=OwnWeights.GUESSED), "community_report"),
    (DEFAULT_RULES._replace(sorts_nodes=False), "overlapping_communities"),
    (Rules(OwnWeights.USED, minus_one=MinusOne.NONE), "update_communities track_communities"),
    (UNDIRECTED_RULES, "local_community local_communities local_community_batch sweep_curve"),
    (DIRECTED_RULES.for_scores(), "constant_communities"),
    (_DESCRIPTION, "community_scores rank_communities running_goodness"),
    (_DESCRIPTION, "node_table community_table draw_communities draw_overview"),
    (Rules(OwnWeights.NO_ARGUMENT), "permanence_assortativity node_farness community_initiators"),
    (Rules(OwnWeights.NO_ARGUMENT), "strengthen_communities split_connected"),
    (Rules(OwnWeights.NO_ARGUMENT), "perturb_communities perturb_partition perturbation_z_scores"),
    (_COMPARISON._replace(weights=OwnWeights.IF_NAMED, counts_loops=True), "compare_methods"),
    (_COMPARISON, "compare_partitions compare_covers matched_f1"),
    (Rules(OwnWeights.NO_EDGES, minus_one=MinusOne.NONE), "to_labels to_sets"),
    (Rules(OwnWeights.NO_EDGES), "hierarchy_table"),
    (MODULARITY_RULES._replace(negative=Negative.KEPT), "prepare"),
]
RULES = {name: rules for rules, names in _FUNCTIONS for name in names.split()}
