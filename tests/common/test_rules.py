"""Every public function reads its input as its rules say, and the manual's table shows them."""

import re
from collections import defaultdict
from contextlib import nullcontext
from functools import cache
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import nx_commscores as cs
from nx_commscores._convert.rules import RULES, Direction, MinusOne, Negative, OwnWeights
from nx_commscores.exceptions import BadWeightError, IgnoredWeightsWarning, NoWeightsError

from .public import (
    COMMUNITY_PARAMETERS,
    FUNCTIONS,
    GRAPH_PARAMETERS,
    GROUPS,
    call,
    each_function,
    each_kind,
    plain,
    rules_of,
    takes,
    three_groups,
    weighted,
)

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

G = three_groups()
LABELS = np.arange(15) // 5
FULL = np.where(LABELS[:, None] == LABELS, 0.8, 0.1) - 0.8 * np.eye(15)
UNWEIGHTED = OwnWeights.REFUSED, OwnWeights.NO_ARGUMENT, OwnWeights.NO_EDGES


def answer(function, graph, given=GROUPS, **options):
    return plain(call(function, graph, given, **options), 15)


@cache
def usual_answer(function):
    return answer(function, G, **weighted(function))


def test_the_rules_cover_the_functions_that_read_graphs_or_communities():
    read = GRAPH_PARAMETERS + COMMUNITY_PARAMETERS
    assert RULES.keys() == {one.__name__ for one in FUNCTIONS.values() if takes(one, *read)}


def test_the_manual_shows_the_rules():
    rows = defaultdict(list)
    for name, rules in RULES.items():
        cells = [rules.weights.value, rules.negative.value, rules.direction.value]
        cells += ["count" if rules.counts_loops else "ignored", rules.minus_one.value]
        if rules.weights in UNWEIGHTED:
            cells[1] = ""
        if rules.weights is OwnWeights.NO_EDGES:
            cells[2:4] = "", ""
        rows[" | ".join(cells)].append(f"`{name}`")
    table = "".join(f"| {', '.join(names)} | {cells} |\n" for cells, names in rows.items())
    manual = Path(__file__).parents[2] / "docs" / "inputs.md"
    section = manual.read_text(encoding="utf-8").partition("## How each function reads a graph")[2]
    shown = section.partition("---|\n")[2].partition("\n\n")[0]
    assert cells_by_name(shown) == cells_by_name(table), f"It should be:\n{table}"


def cells_by_name(table):
    rows = (line.removeprefix("| ").partition(" | ") for line in table.splitlines())
    return sorted((name, cells) for names, _, cells in rows for name in names.split(", "))


@each_function(*GRAPH_PARAMETERS)
@pytest.mark.parametrize("graph", [G, FULL], ids=["sparse", "full"])
def test_weights_that_are_left_out(function, graph):
    weights, is_full = rules_of(function).weights, graph is FULL
    are_used = weights in (OwnWeights.USED, OwnWeights.GUESSED)
    are_used |= weights is OwnWeights.IF_FULL and is_full
    has_argument = weights not in (OwnWeights.NO_ARGUMENT, OwnWeights.NO_EDGES)
    assert bool(takes(function, "weight", "weights")) == has_argument
    warns = (has_argument and not are_used) or (weights is OwnWeights.NO_ARGUMENT and is_full)
    with pytest.warns(IgnoredWeightsWarning) if warns else nullcontext([]) as caught:
        found = answer(function, graph)
    assert [one.filename.endswith("public.py") for one in caught] == [True] * warns
    if has_argument and function is not cs.constant_communities:
        named = weighted(function, "weight" if are_used else None)
        assert found == answer(function, graph, **named)
    if weights is OwnWeights.REFUSED:
        with pytest.raises(NoWeightsError):
            call(function, graph, GROUPS, **dict.fromkeys(weighted(function), "weight"))


@each_function("weight", "weights")
def test_negative_weights(function):
    rules, signed = rules_of(function), G.copy()
    signed.add_weighted_edges_from([(1, 6, -9.0), (3, 12, -2.0), (8, 13, -4.0)])
    options = weighted(function)
    if rules.weights in UNWEIGHTED:
        bare = nx.to_numpy_array(signed, weight=None)
        assert answer(function, signed, **options) == answer(function, bare, **options)
    elif rules.negative is Negative.REFUSED:
        with pytest.raises(BadWeightError, match="negative"):
            call(function, signed, GROUPS, **options)
    elif rules.negative is Negative.KEPT:
        assert call(function, signed, GROUPS).number_of_edges() == signed.number_of_edges()
    else:
        warns = rules.negative is Negative.NO_EDGE_WITH_WARNING
        with pytest.warns(IgnoredWeightsWarning) if warns else nullcontext():
            assert answer(function, signed, **options) == usual_answer(function)


@each_function(*GRAPH_PARAMETERS)
def test_direction(function):
    direction, options = rules_of(function).direction, weighted(function)
    arcs = nx.empty_graph(15, nx.DiGraph)
    for u, v, weight in G.edges(data="weight"):
        arcs.add_weighted_edges_from([(u, v, weight)] if u % 2 else [(u, v, weight / 4)])
        arcs.add_weighted_edges_from([] if u % 2 else [(v, u, weight * 3 / 4)])
    if direction is Direction.REFUSED:
        with pytest.raises(nx.NetworkXNotImplemented):
            call(function, arcs, GROUPS, **options)
        return
    found, undirected = answer(function, arcs, **options), usual_answer(function)
    if direction is Direction.IGNORED:
        assert found == undirected
    elif isinstance(found, str):  # A score tells them apart, where a partition may not.
        assert found != undirected


def with_loops(*values):
    looped = G.copy()
    looped.add_weighted_edges_from((node, node, value) for node, value in enumerate(values))
    return looped


@each_function(*GRAPH_PARAMETERS)
def test_loops(function):
    options, expected = weighted(function), usual_answer(function)
    if not rules_of(function).counts_loops:
        assert answer(function, with_loops(50, -1, np.inf, np.nan), **options) == expected
    elif function is cs.prepare or isinstance(expected, str):
        assert answer(function, with_loops(50), **options) != expected
    else:
        assert answer(function, with_loops(np.inf, np.nan), **options) == expected


@pytest.mark.parametrize("function", [cs.modularity, cs.ceil_score])
def test_a_loop_that_is_not_finite_weighs_nothing_in_any_kind_of_graph(function):
    for graph in each_kind(with_loops(np.inf, np.nan, -np.inf)).values():
        assert answer(function, graph, weight="weight") == usual_answer(function)


@each_function(*COMMUNITY_PARAMETERS)
def test_the_label_minus_one(function):
    minus_one, options = rules_of(function).minus_one, weighted(function)
    for name in takes(function, *COMMUNITY_PARAMETERS):

        def answer_to(labels, name=name):
            given = [labels] if name == "levels" else labels
            return answer(function, G, **options, **{name: given})

        found = answer_to(LABELS - 1)
        if minus_one is MinusOne.LABEL:
            shifted = np.where(LABELS == 0, -2, LABELS - 1)
            assert repr(found) == re.sub(r"-2(?=[],])", "-1", repr(answer_to(shifted))), name
        elif (function, name) == (cs.compare_partitions, "found"):
            assert found == answer_to(np.where(LABELS == 0, np.arange(15) + 2, LABELS - 1))
        else:
            assert found == answer_to(dict(enumerate(LABELS[5:] - 1, start=5))), name
        if minus_one is MinusOne.NONE_UNLESS_SIGNS:
            assert answer_to(np.where(LABELS == 0, -1, 1)) == answer_to(np.minimum(LABELS, 1))
