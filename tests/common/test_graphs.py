"""Every public function takes every kind of graph, and the results of the others."""

from copy import deepcopy
from functools import cache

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


@each_function()
def test_every_kind_of_graph_gives_one_answer_and_stays_as_it_was(function):
    answers = {}
    for kind, G in KINDS.items():
        given, before = deepcopy(GROUPS), contents(G)
        answers[kind] = plain(call(function, G, given, **options_for(function)), 15)
        assert (contents(G), given) == (before, GROUPS), kind
    assert answers == dict.fromkeys(KINDS, answers["networkx"])


@cache
def results_of_each_form(kind):
    """One result of each form that any function gives for this kind of graph, with its sets."""
    G, forms = KINDS[kind], {}
    for name, function in FUNCTIONS.items():
        if function.__name__ in GIVE_NO_COMMUNITIES or name.startswith("plot."):
            continue
        result = call(function, G, GROUPS, **options_for(function))
        result = PARTS.get(function.__name__, lambda whole: whole)(result)
        sets = cs.to_sets(G, result)
        assert min(map(len, sets)) > 0, name
        is_partition = nx.community.is_partition(KINDS["networkx"], sets)
        form = type(result), is_partition, tuple(getattr(result, "columns", ()))
        forms.setdefault(form, (name, result, sets, is_partition))
    return list(forms.values())


@each_function(*COMMUNITY_PARAMETERS)
def test_every_result_is_taken_as_communities(function):
    options, seen = options_for(function), set()
    for kind in "networkx", "igraph", "dense", "pandas", "polars":
        for name, result, sets, is_partition in results_of_each_form(kind):
            if (form := (type(result), name)) in seen:
                continue
            seen.add(form)
            for parameter in takes(function, *COMMUNITY_PARAMETERS):

                def answer(communities, G=KINDS[kind], parameter=parameter):
                    given = {parameter: [communities] if parameter == "levels" else communities}
                    return plain(call(function, G, GROUPS, **options, **given), 15)

                try:
                    expected = answer(sets)
                except (NotAPartition, ValueError):
                    assert not is_partition, (kind, name)
                    continue
                assert answer(result) == expected, (kind, name, parameter)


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
