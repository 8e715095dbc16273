"""Whatever an error or a warning advises can be done, and then the message does not come back."""

import re
import warnings
from ast import literal_eval

import networkx as nx
import numpy as np
import pytest

import nx_commscores as cs
from nx_commscores.exceptions import CommunityWarning

from .public import (
    FUNCTIONS,
    GRAPH_PARAMETERS,
    GROUPS,
    call,
    each_function,
    each_kind,
    takes,
    three_groups,
    weighted,
)

ARGUMENT = re.compile(r"\b(\w+)=('\w+'|None|True|False|\d+|nx_commscores\.\w+)")
EXPRESSION = re.compile(
    r"nx_commscores\.prepare\(G[^)]*\)|G\.to_undirected\(\)|A \+ A\.T|D\.max\(\) - D"
    r"|A\.mean\(axis=\d\)|nx_commscores\.track_communities\([^.]*(?:\.\w+\([^)]*\))?\)"
)


def changed(weight, kind=nx.Graph, name="weight"):
    G = kind(three_groups().edges)
    nx.set_edge_attributes(G, nx.get_edge_attributes(three_groups(), "weight"), name)
    G.add_edge(1, 6, **{name: weight})
    return G


POINTS = np.arange(15) // 5 * 10 + np.arange(15) % 5
AWKWARD = {
    "weighted": changed(1.0),
    "counts": changed(1.0, name="count"),
    "negative": changed(-1.0),
    "NaN": changed(np.nan),
    "directed": changed(1.0, nx.DiGraph),
    "directed counts": changed(1.0, nx.DiGraph, "count"),
    "directed matrix": nx.to_numpy_array(changed(1.0, nx.DiGraph), range(15)),
    "igraph": each_kind(changed(-1.0))["igraph"],
    "frame": each_kind(changed(1.0))["pandas"].rename(columns={"weight": "count"}),
    "distances": np.abs(POINTS[:, None] - POINTS),
    "stack": np.dstack([nx.to_numpy_array(three_groups())] * 4),
}
ALSO_UNNAMED = "weighted", "counts", "directed"


def messages(function, G, options):
    """Return the texts of the warnings and of the error that a call gives, and if it failed."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            call(function, G, GROUPS, **options)
        except (ValueError, TypeError, nx.NetworkXException) as error:
            return [str(error)], True
    assert all(issubclass(one.category, CommunityWarning) for one in caught)
    return [str(one.message) for one in caught], False


def follow(message, function, G, options):
    """Yield the call that each piece of advice in a message leads to."""
    names = {"nx_commscores": cs, "np": np} | dict.fromkeys("GAD", G)
    for expression in EXPRESSION.findall(message):
        if "track_communities" in expression:
            assert len(eval(expression, names)) == 15 * 4
        else:
            yield function, eval(expression, names), options
    for sentence in EXPRESSION.sub("", message).split(". "):
        for name, value in ARGUMENT.findall(sentence):
            value = eval(value, names) if "." in value else literal_eval(value)
            _, _, addressed = sentence.partition(f"{name}={value!r} to ")
            others = [
                FUNCTIONS[word] for word in re.findall(r"\w+", addressed) if word in FUNCTIONS
            ]
            for other in others:
                yield other, G, weighted(other) | {name: value}
            if not others and not sentence.startswith(name):
                yield function, G, options | {name: value}


@each_function(*GRAPH_PARAMETERS)
@pytest.mark.filterwarnings("always")
def test_advice_can_be_followed(function):
    named = dict.fromkeys(takes(function, "weight", "weights"), "weight")
    seen = set()
    for case, G in AWKWARD.items():
        for options in [{}, named] if named and case in ALSO_UNNAMED else [named]:
            texts, has_failed = messages(function, G, options)
            for message in set(texts) - seen:
                seen.add(message)
                steps = list(follow(message, function, G, options))
                assert steps or not has_failed, (case, message)
                for step in steps:
                    later, fails_again = messages(*step)
                    assert message not in later, (case, message)
                    # A call may have a second fault, but then that has a way out too.
                    if fails_again:
                        further = follow(later[0], *step)
                        assert any(not messages(*one)[1] for one in further), (case, later)


@pytest.mark.parametrize("name", cs.exceptions.__all__)
def test_exceptions_keep_their_built_in_bases(name):
    kind = getattr(cs.exceptions, name)
    if name.endswith("Warning"):
        assert {CommunityWarning, UserWarning} <= set(kind.__mro__)
    elif name in ("NotAPartition", "ConflictError"):
        assert issubclass(kind, nx.NetworkXError if name == "NotAPartition" else ValueError)
    else:
        assert {ValueError, TypeError} <= set(kind.__mro__)
