"""Every public function takes every kind of graph, and the results of the others."""

from copy import deepcopy
from functools import cache
from itertools import product

import networkx as nx
import pytest

import nx_commscores as cs
from nx_commscores.exceptions import NotAPartition

from .public import (
    COMMUNITY_PARAMETERS,
    FUNCTIONS,
    GRAPH_PARAMETERS,
    GROUPS,
    call,
    contents,
    each_function,
    each_kind,
    plain,
    takes,
    three_groups,
    weighted,
)

KINDS = each_kind(three_groups())
# Any other function's result counts as communities.
GIVE_NO_COMMUNITIES = {
    *("ceil_score", "description_length", "inclusion", "modularity", "permanence"),
    *("weighted_modularity", "permanence_assortativity", "perturbation_z_scores"),
    *("node_farness", "node_inclusion", "node_permanence", "community_initiators"),
    *("community_scores", "community_table", "rank_communities", "running_goodness"),
    *("compare_covers", "compare_methods", "compare_partitions", "matched_f1"),
    *("community_events", "prepare", "sweep_curve"),
}
PARTS = {
    "community_hierarchy": lambda levels: levels[-1],
    "local_community": lambda members: [members],
    "track_communities": lambda tracked: tracked[tracked["time"] == 1],
}


def options_for(function):
    return weighted(function) if takes(function, *GRAPH_PARAMETERS) else {}


@cache
def result_for(function, kind):
    G, given = KINDS[kind], deepcopy(GROUPS)
    before = contents(G)
    result = call(function, G, given, **options_for(function))
    assert (contents(G), given) == (before, GROUPS), kind
    return result


@each_function()
def test_every_kind_of_graph_gives_one_answer_and_stays_as_it_was(function):
    answers = {kind: plain(result_for(function, kind), 15) for kind in KINDS}
    assert answers == dict.fromkeys(KINDS, answers["networkx"])


@cache
def results_of_each_form():
    """One result of each form that any function gives for any kind of graph, with its sets."""
    forms = {}
    for (name, function), (kind, G) in product(FUNCTIONS.items(), KINDS.items()):
        if function.__name__ in GIVE_NO_COMMUNITIES or name.startswith("plot."):
            continue
        result = result_for(function, kind)
        result = PARTS.get(function.__name__, lambda whole: whole)(result)
        sets = cs.to_sets(G, result)
        assert min(map(len, sets)) > 0, name
        is_partition = nx.community.is_partition(KINDS["networkx"], sets)
        item = type(result[0]) if isinstance(result, list) else None
        form = type(result), item, is_partition, tuple(getattr(result, "columns", ()))
        forms.setdefault(form, (name, kind, result, sets))
    return list(forms.values())


@each_function(*COMMUNITY_PARAMETERS)
def test_every_result_is_taken_as_communities(function):
    def answer(kind, parameter, communities):
        given = {parameter: [communities] if parameter == "levels" else communities}
        return plain(call(function, KINDS[kind], GROUPS, **options_for(function), **given), 15)

    @cache
    def answer_to_sets(parameter, sets):
        return answer("networkx", parameter, list(map(set, sets)))

    for parameter in takes(function, *COMMUNITY_PARAMETERS):
        for name, kind, result, sets in results_of_each_form():
            try:
                expected = answer_to_sets(parameter, tuple(map(frozenset, sets)))
            except NotAPartition:
                assert not nx.community.is_partition(KINDS["networkx"], sets), name
            else:
                assert answer(kind, parameter, result) == expected, (name, kind, parameter)


@each_function(*GRAPH_PARAMETERS)
@pytest.mark.parametrize("n_nodes", [0, 1])
@pytest.mark.filterwarnings("ignore::nx_commscores.exceptions.NoCommunitiesWarning")
def test_empty_and_one_node_graphs(function, n_nodes):
    answers = []
    for G in each_kind(nx.empty_graph(n_nodes)).values():
        arguments = function, G, [{0}] * n_nodes
        if takes(function, "node") and not n_nodes:
            with pytest.raises(nx.NodeNotFound):
                call(*arguments)
        elif function is cs.perturbation_z_scores:
            with pytest.raises(ValueError, match="at least two communities"):
                call(*arguments)
        else:
            answers.append(plain(call(*arguments), n_nodes))
    assert answers == answers[:1] * len(answers)
    assert "nan" not in repr(answers)
