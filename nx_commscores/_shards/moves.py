"""Make a round of moves: workers propose them against frozen state, and the client commits.

After Hamann, Strasser, Wagner and Zeitz, "Distributed graph clustering using modularity and map
equation", Euro-Par 2018.
"""

from collections.abc import Iterator
from math import ceil
from typing import NamedTuple

import numpy as np

from .._core.graph import CSRGraph, Flags, Indices, Records, read_only
from .._core.labels import compact
from .._core.runtime.jit import kernel
from .._core.search.move_gains import ALONE, best_target, move_gain, tally_other_communities
from .._core.search.move_options import MoveOptions
from .._core.search.moving import prefetch_communities, spare_settled_nodes
from .._core.search.partition import Partition, relabel
from .._core.search.sweeps import DUE
from .._core.tally import Tally, make_tally
from .._core.totals import TOTALS, LinkWeights, Objective, empty_totals
from .shard import Shard

_MAX_ROUNDS = 4  # to a sweep. The more nodes move at once, the more of them undo each other's gain.

_MOVE = np.dtype([("node", "u4"), ("target", "u4"), ("to_own", "f8"), ("to_target", "f8")])


class Communities(NamedTuple):
    labels: Indices  # compact, so that the totals that travel are few
    totals: Records


def find_due_nodes(
    objective: Objective,
    options: MoveOptions,
    nodes: Records,
    communities: Communities,
    links: LinkWeights,
) -> Flags:
    """Return the nodes that are not sure to stay where they are."""
    budgets = np.full(len(nodes), DUE, np.float32)
    spare_settled_nodes(objective, nodes, _freeze(communities), options, links, budgets)
    return budgets < 0


def plan_sweep(is_due: Flags, salt: int) -> Iterator[Flags]:
    """Share out the nodes that are due at random, in as few rounds as may hold them."""
    count = ceil(_MAX_ROUNDS * is_due.mean())
    numbers = np.random.default_rng(salt).integers(max(count, 1), size=len(is_due), dtype=np.uint8)
    for number in range(count):
        yield is_due & (numbers == number)


def propose(
    shard: Shard,
    objective: Objective,
    options: MoveOptions,
    is_visited: Flags,
    communities: Communities,
    parts: Records,
) -> Records:
    """Return the best move of each node that is visited. `parts` holds the rows' totals."""
    nodes, frozen = read_only(shard.nodes, np.uint32), _freeze(communities)
    queue = np.flatnonzero(is_visited.take(nodes)).astype(np.uint32)
    own, moves = (shard.rows, nodes, read_only(parts, TOTALS)), np.empty(len(queue), _MOVE)
    tally = make_tally(len(frozen.totals))
    return moves[: _propose(objective, options, *own, frozen, tally, queue, moves)].copy()


def commit(
    objective: Objective, nodes: Records, communities: Communities, proposals: list[Records]
) -> Communities:
    """Make the moves that still gain by then, in node order.

    A move's links are those of the frozen state, so the inside weights drift until they are
    counted again.
    """
    moves = np.concatenate(proposals)
    moves = moves.take(moves["node"].argsort())
    founders, count = np.flatnonzero(moves["target"] == ALONE), len(communities.totals)
    moves["target"][founders] = np.arange(count, count + len(founders))
    totals = empty_totals(count + len(founders))
    totals[:count] = communities.totals
    partition = Partition(communities.labels.copy(), totals, np.zeros(len(totals) + 1, np.uint32))
    _commit(objective, nodes, partition, moves)
    return Communities(compact(partition.labels), totals.compress(totals["members"] > 0))


def _freeze(communities: Communities) -> Partition:
    labels, totals = read_only(communities.labels, np.uint32), read_only(communities.totals, TOTALS)
    return Partition(labels, totals, np.empty(0, np.uint32))


@kernel
def _propose(
    objective: Objective,
    options: MoveOptions,
    rows: CSRGraph,
    nodes: Indices,
    parts: Records,
    frozen: Partition,
    tally: Tally,
    queue: Indices,
    moves: Records,
) -> int:
    count = 0
    for position in range(len(queue)):
        prefetch_communities(rows, frozen, tally, queue, position)
        row, move = queue[position], moves[count]
        own = frozen.labels[nodes[row]]
        n_seen = tally_other_communities(tally, rows, frozen, row, own)
        move["target"], _, move["to_own"], move["to_target"], _ = best_target(
            objective, frozen.totals, options, tally, n_seen, own, parts[row]
        )
        move["node"] = nodes[row]
        count += move["target"] != own
    return count


@kernel
def _commit(objective: Objective, nodes: Records, partition: Partition, moves: Records) -> None:
    for position in range(len(moves)):
        move = moves[position]
        node, target, links = move["node"], move["target"], (move["to_own"], move["to_target"])
        home, away = partition.totals[partition.labels[node]], partition.totals[target]
        is_deserted = away["members"] == 0 and move["to_target"] > 0  # as when two would swap
        if not is_deserted and move_gain(objective, home, away, nodes[node], *links) > 0:
            relabel(partition, node, nodes[node], target, *links)
