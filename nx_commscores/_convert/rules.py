"""Say how each public function reads its input.

Conversion, errors, warnings and the table in docs/inputs.md all come from `RULES`.
"""

from enum import Enum
from typing import NamedTuple


class OwnWeights(Enum):
    """It says what becomes of a graph's weights when the argument `weight` is left out."""

    USED = "used"
    GUESSED = "used, even under a name such as `count`"
    IF_FULL = "used only in a full matrix"
    IF_NAMED = "not used"
    REFUSED = "not used, and cannot be named"
    NO_ARGUMENT = "there is no `weight`"
    NO_EDGES = "no edges are read"


class Negative(Enum):
    """It says what a negative weight is, in a call that uses weights."""

    REFUSED = "an error"
    NO_EDGE = "no edge"
    NO_EDGE_WITH_WARNING = "no edge, with a warning"
    KEPT = "kept"


class Direction(Enum):
    REFUSED = "an error"
    IGNORED = "ignored"
    KEPT = "kept"


class MinusOne(Enum):
    """It says what the label -1 means."""

    LABEL = "a label"
    NONE = "no community"
    NONE_UNLESS_SIGNS = "no community, unless the labels are -1 and 1"


class Rules(NamedTuple):
    """It holds one way to read a graph and its communities."""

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


_DEFAULT = Rules(OwnWeights.IF_FULL, sorts_nodes=True)
_MODULARITY = Rules(OwnWeights.USED, Negative.REFUSED, Direction.KEPT, counts_loops=True)
_DIRECTED = Rules(OwnWeights.IF_NAMED, Negative.REFUSED, Direction.KEPT)
_UNDIRECTED = Rules(OwnWeights.IF_NAMED, Negative.REFUSED, Direction.REFUSED)
_PERMANENCE = Rules(OwnWeights.REFUSED, direction=Direction.REFUSED)
_DESCRIPTION = Rules(OwnWeights.IF_NAMED)
_COMPARISON = Rules(OwnWeights.NO_EDGES, minus_one=MinusOne.NONE_UNLESS_SIGNS)

_FUNCTIONS = [
    (_DEFAULT, "find_communities community_hierarchy"),
    (_DEFAULT._replace(weights=OwnWeights.GUESSED), "community_report"),
    (_DEFAULT._replace(sorts_nodes=False), "overlapping_communities"),
    (Rules(OwnWeights.USED, minus_one=MinusOne.NONE), "update_communities track_communities"),
    (_MODULARITY, "leiden_communities louvain_communities"),
    (_DIRECTED, "ceil_communities custom_communities"),
    (_UNDIRECTED, "weighted_modularity_communities inclusion_communities"),
    (_UNDIRECTED, "local_community local_communities local_community_batch sweep_curve"),
    (_PERMANENCE, "max_perm"),
    (_MODULARITY._replace(negative=Negative.NO_EDGE_WITH_WARNING), "modularity"),
    (_DIRECTED.for_scores(), "ceil_score constant_communities"),
    (_DESCRIPTION, "weighted_modularity inclusion node_inclusion description_length"),
    (_DESCRIPTION, "community_scores rank_communities running_goodness"),
    (_DESCRIPTION, "node_table community_table draw_communities draw_overview"),
    (_PERMANENCE.for_scores(), "permanence node_permanence"),
    (Rules(OwnWeights.NO_ARGUMENT), "permanence_assortativity node_farness community_initiators"),
    (Rules(OwnWeights.NO_ARGUMENT), "strengthen_communities split_connected"),
    (Rules(OwnWeights.NO_ARGUMENT), "perturb_communities perturb_partition perturbation_z_scores"),
    (_COMPARISON._replace(weights=OwnWeights.IF_NAMED, counts_loops=True), "compare_methods"),
    (_COMPARISON, "compare_partitions compare_covers matched_f1"),
    (Rules(OwnWeights.NO_EDGES, minus_one=MinusOne.NONE), "to_labels to_sets"),
    (Rules(OwnWeights.NO_EDGES), "hierarchy_table"),
    (_MODULARITY._replace(negative=Negative.KEPT), "prepare"),
]
RULES = {name: rules for rules, names in _FUNCTIONS for name in names.split()}
