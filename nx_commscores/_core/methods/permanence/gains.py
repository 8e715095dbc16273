"""Find the best move of one node, judged by its own permanence and its neighbours'.

One pass over the node's row gives a bound on the gain for every adjacent community. The bound
leaves out only the neighbours whose strongest pull the target would raise, and that costs a
table look-up each, so it is done just for the targets that could still win.
"""

from typing import NamedTuple

import numpy as np

from ...graph import CSRGraph, Indices, Records
from ...rows import arcs_of
from ...runtime.jit import helper, int64
from .pulls import pull_of
from .state import PermanenceState, permanence_of

TOLERANCE = 1e-12  # permanence lies in [-1, 1], so an absolute one will do

_TARGET = np.dtype(
    [("bonus", "f8"), ("support", "i8"), ("count", "u4"), ("label", "u4")], align=True
)
# A neighbour that loses `loss` if the target already has `pull` of its neighbours.
_RISK = np.dtype([("loss", "f8"), ("node", "u4"), ("pull", "u4")], align=True)


class MoveWorkspace(NamedTuple):
    """Hold the possible moves of one node while their gains are computed."""

    entry_of: Indices  # by label: 1 + its place in `targets`, or 0
    targets: Records
    risks: Records
    max_size: int


def make_move_workspace(graph: CSRGraph, max_size: int) -> MoveWorkspace:
    entry_of, max_degree = np.zeros(graph.n_nodes, np.uint32), graph.max_degree()
    targets, risks = np.empty(max_degree + 1, _TARGET), np.empty(max_degree + 1, _RISK)
    return MoveWorkspace(entry_of, targets, risks, max_size)


@helper
def _weigh_neighbours(
    state: PermanenceState, workspace: MoveWorkspace, node: int
) -> tuple[float, int, int]:
    """Fill the workspace. Return what neighbours gain wherever the node goes, and two counts."""
    own = state.labels[node]
    leaving, n_targets, n_risks = 0.0, 0, 0
    for arc in arcs_of(state.graph, node):
        other = state.graph.indices[arc]
        label, counts = state.labels[other], state.node_counts[other]
        if workspace.entry_of[label] == 0:
            fresh = workspace.targets[n_targets]
            fresh["bonus"], fresh["support"], fresh["count"], fresh["label"] = 0.0, 0, 0, label
            n_targets += 1
            workspace.entry_of[label] = n_targets
        target = workspace.targets[workspace.entry_of[label] - 1]
        support = int64(state.support[arc])
        target["count"] += 1
        target["support"] += support

        inside, triangles = int64(counts["inside"]), counts["triangles"]
        pull, degree = int64(counts["pull"]), int64(counts["degree"])
        if label == own:
            inside -= 1
            triangles -= support
        elif counts["ties"] == 1 and pull_of(state.pulls, other, own) == pull:
            pull -= 1
        after = permanence_of(inside, triangles, pull, degree)
        leaving += after - counts["value"]
        if label != own:
            target["bonus"] += permanence_of(inside + 1, triangles + support, pull, degree) - after
        elif state.sizes[own] == 2:
            leaving += 1.0  # left alone, it has 0 where the formula gives -1
        if inside and pull:
            risk = workspace.risks[n_risks]
            risk["node"], risk["pull"] = other, pull
            risk["loss"] = inside / (float(degree) * pull * (pull + 1))
            n_risks += 1
    return leaving, n_targets, n_risks


@helper
def _two_strongest(workspace: MoveWorkspace, n_targets: int) -> tuple[int, int]:
    first = second = 0
    for position in range(n_targets):
        count = int64(workspace.targets[position]["count"])
        first, second = max(first, count), max(second, min(first, count))
    return first, second


@helper
def _after_risks(
    state: PermanenceState,
    workspace: MoveWorkspace,
    n_risks: int,
    label: int,
    gain: float,
    needed: float,
) -> float:
    """Take the losses that come true from a gain, stopping once it is no more than `needed`."""
    for position in range(n_risks):
        if gain <= needed:
            break
        risk = workspace.risks[position]
        if pull_of(state.pulls, risk["node"], label) == risk["pull"]:
            gain -= risk["loss"]
    return gain


@helper
def best_move(
    state: PermanenceState, workspace: MoveWorkspace, node: int, both_must_gain: bool
) -> tuple[int, float]:
    """Return the best target, which may be the node's own label, and the gain in permanence.

    With `both_must_gain`, the paper's rule: the node takes the community that is best for
    itself, among those where its neighbours gain too.
    """
    own, counts = state.labels[node], state.node_counts[node]
    leaving, n_targets, n_risks = _weigh_neighbours(state, workspace, node)
    first, second = _two_strongest(workspace, n_targets)
    now = counts["value"] if state.sizes[own] > 1 else 0.0
    last_member_gain = 0.0  # what a last member that is no neighbour gains by being left alone
    if state.sizes[own] == 2 and counts["inside"] == 0:
        last_member_gain = -state.node_counts[state.member_xor[own] ^ node]["value"]

    choice, gain, to_beat = own, 0.0, 0.0
    for position in range(n_targets):
        target = workspace.targets[position]
        label, count = target["label"], int64(target["count"])
        workspace.entry_of[label] = 0
        if label == own or state.sizes[label] >= workspace.max_size:
            continue
        pull = second if count == first else first
        mine = permanence_of(count, target["support"] // 2, pull, int64(counts["degree"])) - now
        if both_must_gain and mine <= to_beat + TOLERANCE:
            continue
        needed = TOLERANCE if both_must_gain else to_beat + TOLERANCE - mine - last_member_gain
        theirs = leaving + target["bonus"]
        if theirs > needed and state.sizes[label] == 1:
            theirs -= 1.0  # alone it had 0, not the formula's -1
        theirs = _after_risks(state, workspace, n_risks, label, theirs, needed)
        if theirs > needed:
            choice, gain = label, mine + theirs + last_member_gain
            to_beat = mine if both_must_gain else gain
    return choice, gain
