"""Perturb a node set in each of Yang and Leskovec's four ways."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..graph import Counts, CSRGraph, Flags, Indices
from ..labels import NO_LABEL, NodeSets, offsets_from
from ..rows import arcs_of, degree_of
from ..runtime.jit import helper, int64, kernel, uint32
from ..runtime.random import draw_salt, uniform
from ..runtime.threads import spans
from .node_table import NodeTable, cleared, make_table, number_of, number_or_add


class Perturbation(NamedTuple):
    """Each step picks a member and an outsider: the ends of a boundary edge, or any two."""

    along_edges: bool
    removes: bool
    adds: bool


PERTURBATIONS = {
    "node_swap": Perturbation(along_edges=True, removes=True, adds=True),
    "random": Perturbation(along_edges=False, removes=True, adds=True),
    "expand": Perturbation(along_edges=True, removes=False, adds=True),
    "shrink": Perturbation(along_edges=True, removes=True, adds=False),
}


class Perturbed(NamedTuple):
    sets: NodeSets
    steps: Indices  # rows of (member, outsider), set after set; NO_LABEL where none was possible


class _SetState(NamedTuple):
    """Hold every node that has been in the set, by its number in the table."""

    table: NodeTable
    nodes: Indices
    present: Flags
    chances: Counts  # of a member to be picked: its boundary edges, or 1
    tree: Counts  # Fenwick's, over the chances; cell 0 holds their total
    outsiders: Indices  # listed only if they are too few to hit by drawing from all nodes


def count_steps(exact: ArrayLike, rng: np.random.Generator) -> Counts:
    """Round at random, so that small sets get their share of a weak perturbation on average."""
    return np.floor(np.round(np.asarray(exact), 9) + rng.random(np.shape(exact))).astype(np.int64)


def perturb_sets(
    graph: CSRGraph, sets: NodeSets, how: Perturbation, intensity: float, rng: np.random.Generator
) -> Perturbed:
    n_steps = count_steps(intensity * sets.sizes(), rng)
    capacity = int((sets.sizes() + n_steps).max(initial=0))
    state = _SetState(
        make_table(capacity),
        np.empty(capacity, np.uint32),
        np.empty(capacity, np.bool_),
        np.empty(capacity, np.int64),
        np.empty(capacity + 1, np.int64),
        np.empty(capacity, np.uint32),
    )
    step_offsets = offsets_from(n_steps)
    members = np.empty(len(sets.members) + step_offsets[-1], np.uint32)
    out = Perturbed(
        NodeSets(np.zeros_like(sets.offsets), members), np.full((step_offsets[-1], 2), NO_LABEL)
    )
    salt = draw_salt(rng)
    for span in spans(sets.volume_offsets(graph)):
        _perturb(graph, sets, step_offsets, how, salt, state, out, span.start, span.stop)
    return out._replace(sets=out.sets.part(slice(0, sets.n_sets)))


@helper
def _add_chance(state: _SetState, number: int, change: int) -> None:
    state.chances[number] += change
    state.tree[0] += change
    cell = number + 1
    while cell < len(state.tree):
        state.tree[cell] += change
        cell += cell & -cell


@helper
def _pick_member(state: _SetState, chance: float) -> int:
    remaining, number, stride = int(chance * state.tree[0]), 0, 1
    while 2 * stride < len(state.tree):
        stride *= 2
    while stride:
        if number + stride < len(state.tree) and state.tree[number + stride] <= remaining:
            number += stride
            remaining -= state.tree[number]
        stride //= 2
    return number


@helper
def _member_number(state: _SetState, node: int) -> int:
    number = number_of(state.table, node)
    return number if number >= 0 and state.present[number] else -1


@helper
def _toggle(graph: CSRGraph, state: _SetState, number: int, along_edges: bool) -> None:
    joins = state.present[number] = not state.present[number]
    chance = 0 if along_edges else 1
    if along_edges:
        for arc in arcs_of(graph, state.nodes[number]):
            neighbour = _member_number(state, graph.indices[arc])
            if neighbour >= 0:
                _add_chance(state, neighbour, -1 if joins else 1)
            chance += neighbour < 0
    _add_chance(state, number, chance * joins - state.chances[number])


@helper
def _admit(graph: CSRGraph, state: _SetState, node: int, n_known: int, along_edges: bool) -> int:
    number = number_or_add(state.table, node, n_known)
    if number == n_known:
        state.nodes[number], state.present[number], state.chances[number] = node, False, 0
    _toggle(graph, state, number, along_edges)
    return max(n_known, number + 1)


@helper
def _pick_outsider(
    graph: CSRGraph, state: _SetState, member: int, along_edges: bool, salt: int, step: int
) -> int:
    attempt = 1
    while True:
        chance = uniform(salt, step, attempt)
        if along_edges:
            node = graph.indices[graph.indptr[member] + int(chance * degree_of(graph, member))]
        else:
            node = uint32(chance * (len(graph.indptr) - 1))
        if _member_number(state, node) < 0:
            return node
        attempt += 1


@helper
def _list_outsiders(state: _SetState, n_nodes: int) -> int:
    count = 0
    for node in range(n_nodes):
        if _member_number(state, uint32(node)) < 0:
            state.outsiders[count] = node
            count += 1
    return count


@kernel
def _perturb(
    graph: CSRGraph,
    sets: NodeSets,
    step_offsets: Counts,
    how: Perturbation,
    salt: int,
    memory: _SetState,
    out: Perturbed,
    start: int,
    stop: int,
) -> None:
    n_nodes = len(graph.indptr) - 1
    for index in range(start, stop):
        size = sets.offsets[index + 1] - sets.offsets[index]
        capacity = size + step_offsets[index + 1] - step_offsets[index]
        table, tree = cleared(memory.table, capacity), memory.tree[: capacity + 1]
        state = _SetState(
            table, memory.nodes, memory.present, memory.chances, tree, memory.outsiders
        )
        for cell in range(capacity + 1):
            tree[cell] = 0
        n_known = int64(0)
        for position in range(sets.offsets[index], sets.offsets[index + 1]):
            n_known = _admit(graph, state, sets.members[position], n_known, how.along_edges)
        n_listed = 0 if how.along_edges or 2 * size < n_nodes else _list_outsiders(state, n_nodes)

        for step in range(step_offsets[index], step_offsets[index + 1]):
            if tree[0] == 0 or size == n_nodes or (size == 1 and not how.adds):
                break
            number = _pick_member(state, uniform(salt, step, 0))
            member = state.nodes[number]
            if n_listed:
                place = int(uniform(salt, step, 1) * n_listed)
                outsider, state.outsiders[place] = state.outsiders[place], member
            else:
                outsider = _pick_outsider(graph, state, member, how.along_edges, salt, step)
            out.steps[step, 0], out.steps[step, 1] = member, outsider
            if how.removes:
                _toggle(graph, state, number, how.along_edges)
            if how.adds:
                n_known = _admit(graph, state, outsider, n_known, how.along_edges)
            size += int(how.adds) - int(how.removes)

        used = out.sets.offsets[index]
        for number in range(n_known):
            if state.present[number]:
                out.sets.members[used] = state.nodes[number]
                used += 1
        out.sets.offsets[index + 1] = used
